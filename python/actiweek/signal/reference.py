"""Pure-NumPy references for the kernels: the same arguments and values, by other routes.

They are there to be read, and to check the functions of the same names in `actiweek.signal` against.
They are vectorised, in batches that fit the cache.
"""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from actiweek.signal import _array_checks as check
from actiweek.signal._expressions import apply_filter, apply_resizing, apply_rolling
from actiweek.signal._samples import Floats, Samples, refuse_gaps

__all__ = ["butterworth", "peak_frequencies", "resample", "rolling_mad", "rolling_median"]

_BATCH_VALUES = 2**17
_SINC_LOBES = 10
_KAISER_BETA = 5.0
_FORGOTTEN = 1e-18


def resample(x: Samples, rate_hz: float, to_hz: float) -> Samples:
    """Do what `actiweek.signal.resample` does, in NumPy.

    It takes a dot product per output, one phase of the filter at a time.

    Parameters
    ----------
    x : array-like, Polars expression, Series or DataFrame
        Evenly spaced samples. An array has the shape (samples,) or (samples, channels). A NaN is refused.
    rate_hz : float
        The sampling rate of `x`, in Hz.
    to_hz : float
        The new rate, in Hz.

    Returns
    -------
    ndarray, Polars expression, Series or DataFrame
        The same kind as `x`, with ``ceil(samples * to_hz / rate_hz)`` rows. Row k stands ``k / to_hz``
        seconds after the first sample.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import signal
    >>> x = np.sin(np.arange(1000) / 10)
    >>> np.allclose(signal.reference.resample(x, 100, 20), signal.resample(x, 100, 20))
    True
    """
    up, down = check.ratio(rate_hz, to_hz)
    lobe = max(up, down)
    reach = _SINC_LOBES * lobe // up + 1
    distances = np.arange(-_SINC_LOBES * lobe, _SINC_LOBES * lobe + 1)
    low_pass = np.pad(np.sinc(distances / lobe) * np.kaiser(len(distances), _KAISER_BETA), 2 * up)

    def kernel(x: Floats) -> Floats:
        refuse_gaps(x)
        if up == down or not x.size:
            return np.resize(x, (-(-len(x) * up // down), x.shape[1]))
        out = np.empty((x.shape[1], -(-len(x) * up // down)), x.dtype)
        for samples, resampled in zip(x.T, out, strict=True):
            around = sliding_window_view(np.pad(samples, reach, mode="edge"), 2 * reach + 1)
            for first in range(min(up, len(resampled))):
                centre, phase = divmod(first * down, up)
                taps = low_pass[len(low_pass) // 2 + np.arange(-reach, reach + 1) * up - phase]
                resampled[first::up] = np.einsum(
                    "ij,j->i", around[centre::down], (taps / taps.sum()).astype(x.dtype)
                )
        return out.T

    return apply_resizing(kernel, x)


def butterworth(
    x: Samples,
    rate_hz: float,
    low_hz: float | None = None,
    high_hz: float | None = None,
    order: int = 4,
    zero_phase: bool = False,
) -> Samples:
    """Do what `actiweek.signal.butterworth` does, in NumPy.

    NumPy cannot recurse, so this filters by FFT, in blocks.

    Parameters
    ----------
    x : array-like, Polars expression, Series or DataFrame
        Evenly spaced samples. An array has the shape (samples,) or (samples, channels). A NaN is refused,
        except in an expression, where each stretch between nulls and NaNs is filtered on its own.
    rate_hz : float
        The sampling rate of `x`, in Hz.
    low_hz, high_hz : float, default=None
        The edges of the pass band, in Hz. `low_hz` alone gives a high-pass filter, and `high_hz` alone a
        low-pass. At least one is needed.
    order : int, default=4
        The order, as in SciPy's ``butter``: a band-pass has twice as many poles.
    zero_phase : bool, default=False
        Whether to filter forward and then backward, which delays nothing and squares the response. Otherwise
        the filter runs forward, from rest.

    Returns
    -------
    ndarray, Polars expression, Series or DataFrame
        The filtered samples, of the same kind and shape as `x`.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import signal
    >>> x = np.sin(np.arange(1000) / 10)
    >>> np.allclose(signal.reference.butterworth(x, 100, high_hz=5), signal.butterworth(x, 100, high_hz=5))
    True
    """
    design = _Butterworth(*check.band(rate_hz, low_hz, high_hz, order))

    def from_steady(samples: Floats) -> Floats:
        return design.from_rest(samples - samples[0]) + (samples[0] if low_hz is None else 0)

    def both_ways(samples: Floats) -> Floats:
        padding = min(3 * (len(design.poles) + 1), len(samples) - 1)
        padded = np.pad(samples, padding, mode="reflect", reflect_type="odd")
        return from_steady(from_steady(padded)[::-1])[::-1][padding : padding + len(samples)]

    def kernel(x: Floats) -> Floats:
        refuse_gaps(x)
        out = np.empty(x.shape, x.dtype, order="F")
        for channel in range(x.shape[1] if len(x) else 0):
            out[:, channel] = (both_ways if zero_phase else design.from_rest)(
                x[:, channel].astype(np.float64)
            )
        return out

    return apply_filter(kernel, x)


def rolling_median(x: Samples, window: int, step: int = 1) -> Samples:
    """Do what `actiweek.signal.rolling_median` does, in NumPy.

    Parameters
    ----------
    x : array-like, Polars expression, Series or DataFrame
        Evenly spaced samples. An array has the shape (samples,) or (samples, channels).
    window : int
        The length of a window, in samples.
    step : int, default=1
        The samples from the start of one window to that of the next.

    Returns
    -------
    ndarray, Polars expression, Series or DataFrame
        The same kind as `x`, with a row per whole window: row k covers ``x[k * step : k * step + window]``. A
        window that holds a NaN gives NaN. An expression keeps its length, as Polars' own do: a window's
        result stands in its last row, and is null if the window holds a null.

    Examples
    --------
    >>> from actiweek.signal import reference
    >>> reference.rolling_median([1.0, 9.0, 2.0, 3.0, 4.0], 3)
    array([2., 3., 3.])
    """
    window, step = check.windows(window, step)
    return apply_rolling(lambda x: _per_window(_median, x, window, step), x, window, step)


def rolling_mad(
    x: Samples, window: int, step: int = 1, center: Literal["median", "mean"] = "median"
) -> Samples:
    """Do what `actiweek.signal.rolling_mad` does, in NumPy.

    Parameters
    ----------
    x : array-like, Polars expression, Series or DataFrame
        Evenly spaced samples. An array has the shape (samples,) or (samples, channels).
    window : int
        The length of a window, in samples.
    step : int, default=1
        The samples from the start of one window to that of the next.
    center : {"median", "mean"}, default="median"
        "median" gives the median distance from the median (van Hoek et al. 2022). "mean" gives the mean
        distance from the mean, which Vähä-Ypyä et al. (2015) take of the vector's magnitude.

    Returns
    -------
    ndarray, Polars expression, Series or DataFrame
        The same kind as `x`, with a row per whole window: row k covers ``x[k * step : k * step + window]``. A
        window that holds a NaN gives NaN. An expression keeps its length, as Polars' own do: a window's
        result stands in its last row, and is null if the window holds a null.

    Examples
    --------
    >>> from actiweek.signal import reference
    >>> reference.rolling_mad([1.0, 1.0, 1.0, 1.0, 0.5, 1.5, 0.5, 1.5], 4, step=4, center="mean")
    array([0. , 0.5])
    """
    window, step = check.windows(window, step)
    middle = _mean if check.is_mean(center) else _median
    return apply_rolling(
        lambda x: _per_window(lambda w: middle(np.abs(w - middle(w)[:, None])), x, window, step),
        x,
        window,
        step,
    )


def peak_frequencies(x: Samples, rate_hz: float, window: int, step: int, n_peaks: int = 20) -> Samples:
    """Do what `actiweek.signal.peak_frequencies` does, in NumPy.

    Parameters
    ----------
    x : array-like, Polars expression, Series or DataFrame
        Evenly spaced samples. An array has the shape (samples,) or (samples, channels).
    rate_hz : float
        The sampling rate of `x`, in Hz.
    window : int
        The length of a window, in samples.
    step : int
        The samples from the start of one window to that of the next.
    n_peaks : int, default=20
        How many frequencies to give for each window.

    Returns
    -------
    ndarray, Polars expression, Series or DataFrame
        Frequencies in Hz, strongest first, and NaN for a window that holds one. An array has the shape
        (windows, n_peaks) or (windows, channels, n_peaks). Polars gets an Array column per channel, and an
        expression keeps its length, as for `rolling_median`.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek.signal import reference
    >>> x_g = np.sin(2 * np.pi * 2 * np.arange(100) / 20)
    >>> reference.peak_frequencies(x_g, 20, window=100, step=100, n_peaks=1)
    array([[2.]])
    """
    rate_hz, (window, step) = check.positive("rate_hz", rate_hz), check.windows(window, step)
    n_peaks = check.peaks(n_peaks, window)

    def strongest(windows: Floats) -> Floats:
        # Any offset changes bin 0 only; taking off the first sample leaves a flat window exactly zero.
        spectra = np.fft.rfft(windows - windows[:, :1])
        finite = np.isfinite(spectra[:, :1])
        spectra[:, 0] = 0
        return np.where(
            finite, _largest(spectra.real**2 + spectra.imag**2, n_peaks) * rate_hz / window, np.nan
        )

    return apply_rolling(lambda x: _per_window(strongest, x, window, step, n_peaks), x, window, step)


def _per_window(
    measure: Callable[[Floats], Floats], x: Floats, window: int, step: int, *shape: int
) -> Floats:
    out = np.empty((x.shape[1], len(range(0, len(x) - window + 1, step)), *shape), x.dtype)
    batch = max(_BATCH_VALUES // window, 1)
    for channel in range(len(out) if out.size else 0):
        windows = sliding_window_view(np.ascontiguousarray(x[:, channel]), window)[::step]
        with np.errstate(invalid="ignore"):
            for first in range(0, len(windows), batch):
                out[channel, first : first + batch] = measure(windows[first : first + batch])
    return out.swapaxes(0, 1)


def _median(windows: Floats) -> Floats:
    """Each row's median, by a sort: that is several times faster than `np.median`, and puts NaN last."""
    ranked, length = np.sort(windows), windows.shape[1]
    return np.where(
        np.isnan(ranked[:, -1]), np.nan, ranked[:, (length - 1) // 2] / 2 + ranked[:, length // 2] / 2
    )


def _mean(windows: Floats) -> Floats:
    means: Floats = windows.mean(axis=1)
    return means


def _largest(powers: Floats, count: int) -> NDArray[Any]:
    """The places of each row's largest values, largest first, and the earlier first among equals."""
    if powers.dtype != np.float32:
        return np.argsort(-powers, kind="stable")[:, :count]
    # Sorting the place along inside each key is much faster than an argsort.
    keys = (~powers.view(np.uint32)).astype(np.uint64) << 32 | np.arange(powers.shape[1], dtype=np.uint64)
    return np.sort(np.partition(keys, count - 1)[:, :count]).astype(np.uint32)


class _Butterworth:
    """The analogue filter, on the frequency axis of the bilinear transform."""

    def __init__(self, rate_hz: float, low_hz: float | None, high_hz: float | None, order: int) -> None:
        low, high = (np.tan(np.pi * (hz or 0) / rate_hz) for hz in (low_hz, high_hz))
        prototype = np.exp(1j * np.pi * (order + 1 + 2 * np.arange(order)) / (2 * order))
        if low and high:
            centres = prototype * (high - low) / 2
            offsets = np.sqrt(centres**2 - low * high)
            self.poles = np.concatenate([centres + offsets, centres - offsets])
        else:
            self.poles = prototype * (low or high)
        self.gain = (high - low) ** order if high else 1.0
        self.zeros_at_dc = order if low else 0
        decay = np.abs((1 + self.poles) / (1 - self.poles)).max()
        self.memory = int(np.log(_FORGOTTEN) / np.log(max(decay, _FORGOTTEN))) + 4 * len(self.poles)

    def from_rest(self, samples: Floats) -> Floats:
        size = 1 << (self.memory + min(len(samples), max(3 * self.memory, 2000))).bit_length()
        fresh = size - self.memory
        # Written in sines and cosines, since the tangent is infinite at half the rate.
        angles = np.pi * np.fft.rfftfreq(size)
        sines, cosines = 1j * np.sin(angles), np.cos(angles)
        response = self.gain * sines**self.zeros_at_dc * cosines ** (len(self.poles) - self.zeros_at_dc)
        for pole in self.poles:
            response /= sines - pole * cosines
        blocks = sliding_window_view(np.pad(samples, (self.memory, -len(samples) % fresh)), size)[::fresh]
        batches = np.array_split(blocks, min(len(blocks), blocks.size // _BATCH_VALUES + 1))
        filtered = [np.fft.irfft(np.fft.rfft(batch) * response)[:, self.memory :] for batch in batches]
        return np.concatenate(filtered).reshape(-1)[: len(samples)]
