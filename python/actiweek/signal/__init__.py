"""Fast kernels for evenly sampled signals.

Each takes an array of shape (samples,) or (samples, channels), a Polars Series or a frame of numbers, and
gives back the same kind. float32 and float64 are kept, integers become float32, and a null counts as NaN.
Windows and steps are in samples. `reference` has a pure-NumPy twin of each kernel.
"""

from typing import TYPE_CHECKING

from actiweek._lazy import lazy_exports
from actiweek.signal._counts import counts
from actiweek.signal._kernels import butterworth, peak_frequencies, resample, rolling_mad, rolling_median

if TYPE_CHECKING:
    from actiweek.signal import reference

__all__ = [
    "butterworth",
    "counts",
    "peak_frequencies",
    "reference",
    "resample",
    "rolling_mad",
    "rolling_median",
]

__getattr__ = lazy_exports(__name__, {"reference": ".reference"})
