from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from .formats import Source

class Grid:
    """A recording on an even time grid. Each method returns a new array with a row per second."""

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

    def read(self, first_s: int, last_s: int) -> list[NDArray[np.float32]]:
        """The samples of x, y and z, up to but not including `last_s`."""

class Building:
    """A source that other threads are putting on the grid."""

    def __init__(self, source: Source, rate_hz: int) -> None: ...
    def finish(
        self, fit: Callable[[NDArray[np.float32]], tuple[Sequence[float], Sequence[float]] | None]
    ) -> tuple[Grid, list[str], list[str]]:
        """The grid, and the reader's warnings and notes. `fit` turns still means into scales and offsets."""
