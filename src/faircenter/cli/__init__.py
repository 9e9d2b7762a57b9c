"""The `faircenter` command."""

from faircenter.cli.command import main

__all__ = ["main"]
