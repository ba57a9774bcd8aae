from collections.abc import Sequence
from pathlib import Path
from typing import Literal, Self, final

import numpy as np
from numpy.typing import NDArray

from .text import Layout

MAX_SPAN_DAYS: int

@final
class Source:
    """An opened recording; no sample has been read yet."""

    @property
    def device(self) -> str: ...
    @property
    def format(self) -> str: ...
    @property
    def serial(self) -> str | None: ...
    @property
    def rate_hz(self) -> float: ...
    @property
    def clock(self) -> Literal["local", "utc", "offset"]: ...
    @property
    def first_offset_s(self) -> int | None: ...
    @property
    def clock_setup(self) -> tuple[int | None, float | None, bool]: ...
    def batches(self) -> Batches: ...
    def picked(self, start_s: float, period_s: float, ticks: int) -> Source:
        """The latest sample at each tick of an even clock; before the first sample, that one."""

    def coverage(self) -> Coverage: ...

@final
class Batches:
    """The stored samples: microseconds since 1970, and x, y and z in g."""

    def __iter__(self) -> Self: ...
    def __next__(self) -> tuple[NDArray[np.int64], list[NDArray[np.float32]]]: ...
    @property
    def warnings(self) -> list[str]:
        """The damage that was met; empty until the last batch is taken."""

@final
class Coverage:
    """What one pass over a recording found. Times are seconds since 1970 on its clock."""

    samples: int
    first_s: float
    last_s: float
    gaps: int
    missing_s: float
    idle_s: float
    true_rate_hz: float | None
    warnings: list[str]
    notes: list[str]

@final
class Arrays:
    """A copy of x, y and z that can be pickled. `time_s` has each sample's time, or the first's alone."""

    def __new__(
        cls,
        axes_g: Sequence[NDArray[np.float32]],
        time_s: NDArray[np.float64] | float,
        rate_hz: float,
        is_utc: bool,
        first_offset_s: int | None,
    ) -> Self: ...
    def source(self) -> Source: ...

def open_device(path: Path) -> Source | None:
    """Recognise a device's own file or folder by its content; None if it may be a table."""

def open_text(path: Path, layout: Layout) -> Source:
    """Open a table of samples as text."""

def is_part_of_folder(path: Path) -> bool:
    """Whether the file is a Movisens folder's index, or one of the signals that this lists."""

def zipped_bytes(path: Path, limit: int) -> bytes | None:
    """At most `limit` bytes of the one table in a zip; None for a workbook, or a zip of several."""

def is_recording_folder(path: Path) -> bool:
    """Whether the folder as a whole is one recording, as a Hexoskin export is."""

def typical_rate_hz(times_s: NDArray[np.float64]) -> float | None:
    """The rate that most steps between the times show; None if they never rise."""

def unix_units_per_s(number: float) -> float | None:
    """How many units of a Unix time make a second; None if `number` is too small to be a Unix time."""
