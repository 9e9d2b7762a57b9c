"""From a planned run, under supervision, to its record."""
