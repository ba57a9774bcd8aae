"""The command line: a file per command, which parses and prints and imports its work only when called."""

from actiweek.cli._app import main

__all__ = ["main"]
