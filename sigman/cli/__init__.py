"""The command line."""

from sigman.cli.entry import main

__all__ = ["main"]
