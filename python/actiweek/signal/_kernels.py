"""The five kernels, thin over Rust."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from actiweek._native import signal as native
from actiweek.signal import _array_checks as check
from actiweek.signal._expressions import apply_filter, apply_resizing, apply_rolling
from actiweek.signal._samples import Floats, Samples


def resample(x: Samples, rate_hz: float, to_hz: float) -> Samples:
    """Change the sampling rate, without aliasing and without delay.

    The filter is that of SciPy's ``resample_poly``, but the first and last samples are held beyond the edges,
    so that gravity does not sag there.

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
    >>> signal.resample(np.ones((1000, 3)), 100, 20).shape
    (200, 3)
    """
    up, down = check.ratio(rate_hz, to_hz)
    return apply_resizing(lambda x: _run(native.resample, x, (-(-len(x) * up // down),), up, down), x)


def butterworth(
    x: Samples,
    rate_hz: float,
    low_hz: float | None = None,
    high_hz: float | None = None,
    order: int = 4,
    zero_phase: bool = False,
) -> Samples:
    """Apply a low-pass, high-pass or band-pass Butterworth filter.

    The values are those of SciPy's ``sosfilt``, or with `zero_phase` of ``sosfiltfilt``.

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
    A low-pass filter keeps gravity, and takes out a shake of 10 Hz:

    >>> import numpy as np
    >>> from actiweek import signal
    >>> x_g = 1 + 0.5 * np.sin(2 * np.pi * 10 * np.arange(1000) / 100)
    >>> signal.butterworth(x_g, 100, high_hz=1, zero_phase=True)[500:504].round(2)
    array([1., 1., 1., 1.])

    An expression can filter each person on their own:

    >>> import polars as pl
    >>> frame = pl.DataFrame({"id": ["P01"] * 500 + ["P02"] * 500, "x": x_g})
    >>> frame.with_columns(signal.butterworth(pl.col("x"), 100, high_hz=1).over("id")).shape
    (1000, 2)
    """
    band = check.band(rate_hz, low_hz, high_hz, order)
    return apply_filter(lambda x: _run(native.butterworth, x, (len(x),), *band, bool(zero_phase)), x)


def rolling_median(x: Samples, window: int, step: int = 1) -> Samples:
    """Take the median of each window.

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
    >>> import polars as pl
    >>> from actiweek import signal
    >>> signal.rolling_median([1.0, 9.0, 2.0, 3.0, 4.0], 3)
    array([2., 3., 3.])
    >>> frame = pl.DataFrame({"x": [1.0, 9.0, 2.0, 3.0, 4.0]})
    >>> frame.select(signal.rolling_median(pl.col("x"), 3))["x"].to_list()
    [None, None, 2.0, 3.0, 3.0]
    """
    window, step = check.windows(window, step)
    return apply_rolling(
        lambda x: _run(native.rolling_median, x, (_count(x, window, step),), window, step), x, window, step
    )


def rolling_mad(
    x: Samples, window: int, step: int = 1, center: Literal["median", "mean"] = "median"
) -> Samples:
    """Take the median or mean amplitude deviation of each window, in the unit of the samples.

    The deviation is not scaled to a standard deviation.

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

    References
    ----------
    van Hoek, Windmeijer, Luiten, Bolte and Schouten (2022). Comparing activity trackers to investigate
    physical activity: balancing quality, costs, and usability. Statistics Netherlands.

    Vähä-Ypyä et al. (2015). Validation of cut-points for evaluating the intensity of physical activity with
    accelerometry-based mean amplitude deviation (MAD). PLOS ONE 10, e0134813.

    Examples
    --------
    >>> from actiweek import signal
    >>> x_g = [1.0, 1.0, 1.0, 1.0, 0.5, 1.5, 0.5, 1.5]
    >>> signal.rolling_mad(x_g, 4, step=4, center="mean")
    array([0. , 0.5])
    """
    (window, step), is_mean = check.windows(window, step), check.is_mean(center)
    return apply_rolling(
        lambda x: _run(native.rolling_mad, x, (_count(x, window, step),), window, step, is_mean),
        x,
        window,
        step,
    )


def peak_frequencies(x: Samples, rate_hz: float, window: int, step: int, n_peaks: int = 20) -> Samples:
    """Find the strongest frequencies of each window.

    They are the strongest bins of an FFT, with the mean removed and no taper. Of equal bins the lower comes
    first, so only a flat window starts with 0 Hz. Bins are not local maxima: the neighbours of a strong one
    often follow it.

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
    >>> from actiweek import signal
    >>> t_s = np.arange(200) / 20
    >>> x_g = np.sin(2 * np.pi * 2 * t_s) + 0.3 * np.sin(2 * np.pi * 5 * t_s)
    >>> signal.peak_frequencies(x_g, 20, window=100, step=100, n_peaks=2)
    array([[2., 5.],
           [2., 5.]])
    """
    rate_hz, (window, step) = check.positive("rate_hz", rate_hz), check.windows(window, step)
    n_peaks = check.peaks(n_peaks, window)
    settings = rate_hz, window, step, n_peaks
    return apply_rolling(
        lambda x: _run(native.peak_frequencies, x, (_count(x, window, step), n_peaks), *settings),
        x,
        window,
        step,
    )


def _count(x: Floats, window: int, step: int) -> int:
    return len(range(0, len(x) - window + 1, step))


def _run(kernel: Callable[..., None], x: Floats, shape: tuple[int, ...], *settings: object) -> Floats:
    """Run a Rust kernel on every channel of `x`; `shape` is that of one channel's result."""
    out = np.empty((x.shape[1], *shape), x.dtype)
    if out.size:
        kernel(x, out.reshape(-1), *settings)
    return out.swapaxes(0, 1)
