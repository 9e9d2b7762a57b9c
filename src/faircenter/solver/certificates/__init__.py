"""Bounds written down so that `faircenter.verify` can check them. Its opening has the format."""
