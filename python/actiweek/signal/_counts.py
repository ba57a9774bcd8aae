"""ActiGraph's activity counts."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from actiweek._native.signal import Counts
from actiweek.signal import _array_checks as check
from actiweek.signal._expressions import apply_resizing
from actiweek.signal._kernels import resample
from actiweek.signal._samples import Floats, Samples, refuse_gaps

ACTIGRAPH_RATES_HZ = range(30, 101, 10)
CHUNK_SAMPLES = 2**17


def counts(x: Samples, rate_hz: float, *, epoch_s: int = 60) -> Samples:
    """Turn raw acceleration into ActiGraph's activity counts, with its normal filter.

    At 30, 40 and so on up to 100 Hz, the counts equal ActiLife's. Any other rate is first resampled to 30 Hz,
    which gives close but not equal counts.

    Parameters
    ----------
    x : array-like, Polars expression, Series or DataFrame
        Evenly spaced samples. An array has the shape (samples,) or (samples, channels). They are acceleration
        in g, and a NaN is refused.
    rate_hz : float
        The sampling rate of `x`, in Hz.
    epoch_s : int, default=60
        The length of an epoch, in seconds.

    Returns
    -------
    ndarray, Polars expression, Series or DataFrame
        The same kind as `x`, as int32, with a row per whole epoch. The channels keep their order; ActiLife's
        axis 1 is y, and its axis 2 is x.

    References
    ----------
    Neishabouri et al. (2022). Quantification of acceleration as activity counts in ActiGraph wearable.
    Scientific Reports 12, 11958.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import signal
    >>> x_g = 0.5 * np.sin(2 * np.pi * np.arange(3600) / 30)  # two minutes of a 1 Hz swing, at 30 Hz
    >>> signal.counts(x_g, 30)
    array([10277, 10320], dtype=int32)
    """
    rate_hz, epoch_s = check.positive("rate_hz", rate_hz), check.whole("epoch_s", epoch_s)
    counted_hz = counting_rate_hz(rate_hz)

    def kernel(x: Floats) -> NDArray[np.int32]:
        refuse_gaps(x)
        if counted_hz != rate_hz:
            x = resample(x, rate_hz, counted_hz)
        epochs = len(x) // counted_hz // epoch_s
        out = np.empty((epochs, x.shape[1]), np.int32)
        for channel, samples_g in enumerate(x.T):
            per_second = count_seconds(Counts(counted_hz), samples_g)
            out[:, channel] = per_second[: epochs * epoch_s].reshape(epochs, epoch_s).sum(axis=1)
        return out

    return apply_resizing(kernel, x)


def counting_rate_hz(rate_hz: float) -> int:
    return int(rate_hz) if rate_hz in ACTIGRAPH_RATES_HZ else ACTIGRAPH_RATES_HZ[0]


def count_seconds(counter: Counts, samples_g: NDArray[Any]) -> NDArray[np.uint32]:
    chunks = np.array_split(samples_g, len(samples_g) // CHUNK_SAMPLES + 1)
    return np.concatenate([counter.push(np.ascontiguousarray(chunk, np.float64)) for chunk in chunks])
