"""A sweep's problems, and its tables and figure of quality beside time."""
