"""Each kernel reads `x`, (samples, channels) and contiguous, and fills the flat `out` channel by channel."""

from typing import Any, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

_Floats: TypeAlias = NDArray[np.floating[Any]]

def resample(x: _Floats, out: _Floats, up: int, down: int) -> None: ...
def butterworth(
    x: _Floats,
    out: _Floats,
    rate_hz: float,
    low_hz: float | None,
    high_hz: float | None,
    order: int,
    zero_phase: bool,
) -> None: ...
def rolling_median(x: _Floats, out: _Floats, window: int, step: int) -> None: ...
def rolling_mad(x: _Floats, out: _Floats, window: int, step: int, around_mean: bool) -> None: ...
def peak_frequencies(
    x: _Floats, out: _Floats, rate_hz: float, window: int, step: int, peaks: int
) -> None: ...
def vector_instructions() -> str:
    """The path in use: "avx2", "neon" or "portable"."""

@final
class Counts:
    """ActiGraph counts of one axis, chunk by chunk."""

    def __new__(cls, rate_hz: int) -> Counts: ...
    def push(self, samples_g: NDArray[np.float64]) -> NDArray[np.uint32]:
        """The counts of the seconds that these finite samples complete."""
