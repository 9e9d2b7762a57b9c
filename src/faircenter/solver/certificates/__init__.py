"""Bounds written down so that `faircenter.verify` can check them. docs/proofs.md has the format."""
