"""The field's usual measures per epoch, straight from a recording."""

from collections.abc import Iterable, Iterator, Sequence
from os import PathLike

import numpy as np
import polars as pl

from actiweek._errors import ArgumentError
from actiweek._intervals import DAY_S, run_edges
from actiweek._native.signal import Counts
from actiweek.io import Recording, read
from actiweek.signal import _array_checks as check
from actiweek.signal._counts import count_seconds, counting_rate_hz
from actiweek.signal._grid import ResampledSignal, resample_recording
from actiweek.signal._kernels import peak_frequencies, rolling_mad
from actiweek.signal._samples import Floats

MEASURES = ("enmo", "mad", "counts", "peaks")
CHUNK_SAMPLES = 2**18


def epochs(
    recording: Recording | str | PathLike[str],
    *,
    seconds: int = 60,
    measures: str | Sequence[str] = ("enmo", "mad"),
    n_peaks: int = 3,
    calibrate: bool = True,
) -> pl.DataFrame:
    """Summarise a recording per epoch, as ENMO, MAD, ActiGraph counts or peak frequencies.

    Parameters
    ----------
    recording : Recording, str or path
        Raw acceleration, or whatever `read` takes.
    seconds : int, default=60
        The length of an epoch, in seconds.
    measures : str or list of str, default=("enmo", "mad")
        Any of these:

        - "enmo" gives `enmo_mg`, the vector's magnitude less 1 g, with negative values taken as 0.
        - "mad" gives `mad_mg`, the mean amplitude deviation of the vector's magnitude.
        - "counts" gives ActiGraph's `counts_x`, `counts_y` and `counts_z`, and their magnitude `counts_vm`.
        - "peaks" gives `peak_1_hz` and up, the strongest FFT bins of the magnitude. They are null where it is
          flat.
    n_peaks : int, default=3
        How many frequencies "peaks" gives.
    calibrate : bool, default=True
        Whether to calibrate to gravity where the data allow. Counts are never calibrated, as in ActiLife.

    Returns
    -------
    polars.DataFrame
        A row per whole epoch, from the first recorded second on. `time` is its start on the recording's
        clock, and the measures follow in the order asked for. They are null in an epoch that touches a gap.

    References
    ----------
    van Hees et al. (2014). Autocalibration of accelerometer data for free-living physical activity assessment
    using local gravity and temperature. Journal of Applied Physiology.

    Vähä-Ypyä et al. (2015). Validation of cut-points for evaluating the intensity of physical activity with
    accelerometry-based mean amplitude deviation (MAD). PLOS ONE 10, e0134813.

    Neishabouri et al. (2022). Quantification of acceleration as activity counts in ActiGraph wearable.
    Scientific Reports 12, 11958.

    Examples
    --------
    >>> import numpy as np
    >>> import actiweek
    >>> x_g = 1 + 0.5 * np.sin(np.arange(15_000) / 2)  # ten made-up minutes of shaking, at 25 Hz
    >>> xyz = np.outer(x_g, [1, 0, 0])
    >>> recording = actiweek.Recording.from_arrays(xyz, rate_hz=25, start="2024-03-04 09:00")
    >>> minutes = actiweek.epochs(recording, seconds=60)
    >>> minutes.columns, minutes.height
    (['time', 'enmo_mg', 'mad_mg'], 10)
    >>> round(minutes["enmo_mg"].median(), -1), round(minutes["mad_mg"].median(), -1)
    (160.0, 320.0)
    """
    seconds, measures = check.whole("seconds", seconds, DAY_S), _checked(measures)
    if not isinstance(recording, Recording | str | PathLike):
        raise ArgumentError(
            f"epochs takes a path or a Recording, not {type(recording).__name__}; see Recording.from_arrays"
        )
    recording = recording if isinstance(recording, Recording) else read(recording)
    rate_hz = round(recording.rate_hz)
    if "peaks" in measures:
        n_peaks = check.peaks(n_peaks, seconds * rate_hz)

    def counting_signal() -> ResampledSignal:
        return resample_recording(recording, rate_hz=counting_rate_hz(recording.rate_hz), calibrate=False)

    columns = {"counts": _counts(counting_signal(), seconds)} if "counts" in measures else {}
    signal = resample_recording(recording, rate_hz=rate_hz, calibrate=calibrate)
    if "enmo" in measures:
        columns["enmo"] = [pl.Series("enmo_mg", _by_epoch(signal.enmo_mg, signal, seconds).mean(axis=1))]
    if "mad" in measures:
        columns["mad"] = _mad(signal, seconds)
    if "peaks" in measures:
        columns["peaks"] = _peaks(signal, seconds, n_peaks)
    starts_s = signal.start_s + np.array(_starts_s(signal, seconds), np.int64)
    time = pl.Series("time", starts_s * 1_000_000).cast(recording._schema()["time"])
    return pl.DataFrame([time, *(column for measure in measures for column in columns[measure])]).fill_nan(
        None
    )


def _checked(measures: str | Sequence[str]) -> list[str]:
    names = list(measures) if isinstance(measures, Iterable) and not isinstance(measures, str) else [measures]
    if not names or any(name not in MEASURES for name in names):
        raise ArgumentError(f"measures must be one or more of {', '.join(MEASURES)}, not {measures!r}")
    return list(dict.fromkeys(names))


def _starts_s(signal: ResampledSignal, seconds: int) -> range:
    return range(int(signal.recorded.argmax()), signal.seconds - seconds + 1, seconds)


def _by_epoch(per_second: Floats, signal: ResampledSignal, seconds: int) -> Floats:
    starts_s = _starts_s(signal, seconds)
    whole_epochs = per_second[starts_s.start :][: len(starts_s) * seconds]
    return whole_epochs.reshape(len(starts_s), seconds, *per_second.shape[1:])


def _magnitudes_g(signal: ResampledSignal, seconds: int) -> Iterator[Floats]:
    """Whole epochs, a cache-sized run at a time; one empty run if there are none."""
    starts_s = _starts_s(signal, seconds)
    together = max(CHUNK_SAMPLES // (seconds * signal.rate_hz), 1)
    for first in range(0, max(len(starts_s), 1), together):
        run = starts_s[first : first + together]
        x, y, z = signal.grid.read(run.start, run.start + len(run) * seconds)
        yield np.sqrt(x * x + y * y + z * z)


def _mad(signal: ResampledSignal, seconds: int) -> list[pl.Series]:
    window = seconds * signal.rate_hz
    mads_g = [rolling_mad(run, window, window, "mean") for run in _magnitudes_g(signal, seconds)]
    return [pl.Series("mad_mg", 1000 * np.concatenate(mads_g))]


def _peaks(signal: ResampledSignal, seconds: int, n_peaks: int) -> list[pl.Series]:
    window, runs = seconds * signal.rate_hz, _magnitudes_g(signal, seconds)
    peaks_hz = np.concatenate(
        [peak_frequencies(run, signal.rate_hz, window, window, n_peaks) for run in runs]
    )
    peaks_hz[peaks_hz[:, 0] == 0] = np.nan
    return [pl.Series(f"peak_{rank}_hz", column) for rank, column in enumerate(peaks_hz.T, start=1)]


def _counts(signal: ResampledSignal, seconds: int) -> list[pl.Series]:
    per_second = np.full((signal.seconds, 3), np.nan)
    chunk_s = CHUNK_SAMPLES // signal.rate_hz
    for start_s, end_s in run_edges(signal.recorded):
        counters = [Counts(signal.rate_hz) for _ in "xyz"]
        for first_s in range(start_s, end_s, chunk_s):
            last_s = min(first_s + chunk_s, end_s)
            for axis, samples_g in enumerate(signal.grid.read(first_s, last_s)):
                per_second[first_s:last_s, axis] = count_seconds(counters[axis], samples_g)
    sums = _by_epoch(per_second, signal, seconds).sum(axis=1)
    axes = [
        pl.Series(f"counts_{axis}", column, nan_to_null=True)
        for axis, column in zip("xyz", sums.T, strict=True)
    ]
    return [*(axis.cast(pl.Int32) for axis in axes), pl.Series("counts_vm", np.linalg.norm(sums, axis=1))]
