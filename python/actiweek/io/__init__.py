"""Read recordings of raw acceleration, whatever the device.

Begin with `read`, which tells the format from the file's content and gives a `Recording`. `scan` queries the
same samples as a Polars LazyFrame, without loading them. `TableLayout` states what a table of samples does
not say itself, such as its unit. `Recording.from_arrays` and `Recording.from_polars` take samples that you
have in memory.
"""

from actiweek.io._layout import TableLayout
from actiweek.io._read import read
from actiweek.io._recording import Recording
from actiweek.io._scan import scan

__all__ = ["Recording", "TableLayout", "read", "scan"]
