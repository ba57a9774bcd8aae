"""Reading recordings, and the tables that people type."""

from actiweek.io._recording import Recording

__all__ = ["Recording"]
