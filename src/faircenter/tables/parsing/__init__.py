"""From a grid to a table of typed columns."""
