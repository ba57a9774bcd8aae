"""A whole run: from a call, through the workers, to the tables and the report."""

from actiweek._run._report import redraw
from actiweek._run._run import run

__all__ = ["redraw", "run"]
