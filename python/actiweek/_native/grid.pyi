from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .formats import Source

GRID_HZ: int

class Grid:
    """A recording on an even time grid. Its columns have a row per second, and its measures are read-only."""

    @property
    def rate_hz(self) -> int: ...
    @property
    def start_s(self) -> int: ...
    @property
    def seconds(self) -> int: ...
    def states(self) -> NDArray[np.uint8]:
        """0 missing, 1 measured, 2 idle."""

    def means_g(self) -> NDArray[np.float32]: ...
    def sds_g(self) -> NDArray[np.float32]: ...
    def enmo_mg(self) -> NDArray[np.float32]: ...
    def mad_mg(self) -> NDArray[np.float32]: ...
    def temperatures_c(self) -> NDArray[np.float32]:
        """Empty if the device has no thermometer."""

    def still_means_g(self, window_s: int, max_sd_g: float) -> NDArray[np.float32]:
        """The mean of each measured window in which every axis has a smaller SD, shaped (windows, 3)."""

    def zeroed(self) -> NDArray[np.bool_]:
        """Missing because the samples are 0,0,0."""

    def without(self, spans: Sequence[tuple[int, int]]) -> Grid:
        """A new grid in which the seconds from each first up to each end are missing."""

    def calibrated(self, scale: Sequence[float], offset_g: Sequence[float]) -> Grid:
        """A new grid of `raw * scale + offset_g`, which shares the stored samples with this one."""

    def read(self, first_s: int, last_s: int) -> list[NDArray[np.float32]]:
        """The samples of x, y and z, up to but not including `last_s`."""

class Resampling:
    """A source that other threads are putting on the grid."""

    def __init__(self, source: Source, rate_hz: int, *, spare_a_core: bool = False) -> None: ...
    def finish(self) -> tuple[Grid, list[str], list[str]]:
        """Wait for the grid, and return it with the reader's warnings and notes. Call it once only."""

class Excerpt:
    """`length_s` of the pieces' time, from `from_s` or else the first sample. They are in order of start."""

    def __init__(self, pieces: Sequence[Source], from_s: float | None, length_s: float) -> None: ...
    @property
    def source(self) -> Source: ...
    @property
    def resumes_s(self) -> float | None:
        """Once `source` has been read: when the data go on beyond the excerpt, if they do."""
