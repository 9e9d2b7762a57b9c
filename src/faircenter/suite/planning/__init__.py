"""From the config to runs, and the jobs that hold them."""
