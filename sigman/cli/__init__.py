"""The command line."""

from sigman.cli.app import main

__all__ = ["main"]
