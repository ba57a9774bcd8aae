"""Intensity and activity type from a thigh sensor, after van Hoek et al. (2022).

van Hoek, Windmeijer, Luiten, Bolte and Schouten (2022). Comparing activity trackers to investigate physical
activity: balancing quality, costs, and usability. Statistics Netherlands discussion paper.

The classifiers see the device's own axes, so they hold only for the mounting that they were trained on.

Notes
-----
Where the paper leaves something open, or this code departs from it:

- Algorithm 1's thresholds are in activPAL counts. Any recording is first put in that form: 20 Hz,
  uncalibrated, 63 counts to the g, rounded, and clipped at 2 g.
- The text first takes each second's median; the pseudocode has no such step. Only with it do the published
  thresholds come near Figure 3.4, so `energy.method = "van_hoek"` takes it, as does `second_medians=True`.
- The text calls the xyz deviation a geometric mean of the axes; Equation 3.2 and the algorithm take it from
  the vector's length, as is done here. That length is measured from 0 g, not from the device's code 0.
- The networks' input is said to be "re-sampled at a frequency of 10 seconds" and cut into slices of 100.
  The confusion matrices count about 60 slices per person in five minutes, so a slice here is 5 s at 20 Hz.
- The CNN's kernel and pooling sizes are not in the text: 3 and 2. Of the best setting's three layer sizes,
  its two layers take the first two. The grid's "258" filters are read as 256.
- The LSTM's size is not given: 64 units a layer, with Keras' defaults and the CNN's dropout and stopping.
- The "20 peak frequencies" are each axis's 20 strongest FFT bins, with the mean removed.
- A slice's class goes to the second at its middle, not its last, so that changes do not show late.
- The classifiers see calibrated data; the authors regret that theirs did not.
- A study's further classes, such as lying, are kept. Light and heavy cycling are joined, as in the paper's
  comparison of models, unless `own_labels` is set.
"""

from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray
from sklearn.ensemble import RandomForestClassifier
from sklearn.pipeline import Pipeline, make_union

from actiweek._checks import check_number
from actiweek._vocabulary import STANDING_LABELS
from actiweek.io import Recording
from actiweek.methods._labels import CYCLING, STAIRS, label_map
from actiweek.methods._van_hoek_intensity import (
    LEVELS,
    PUBLISHED,
    RATE_HZ,
    Center,
    DeviationThresholds,
    count_minutes,
    deviations,
)
from actiweek.models._estimators.keras_networks import ConvolutionalNetwork, KerasNetwork, RecurrentNetwork
from actiweek.models._estimators.transformers import (
    PeakFrequencies,
    StandardizeChannels,
    WindowStatistics,
)
from actiweek.models._windows.segmentation import Framing, Windows
from actiweek.models._windows.window_classifier import WindowClassifier
from actiweek.signal._grid import ResampledSignal, resample_recording

__all__ = ["CNN_GRID", "amplitude_deviation", "cnn", "forest", "intensity_minutes", "lstm", "ukk_minutes"]

CNN_GRID: dict[str, list[Any]] = {
    "estimator__network__activation": ["relu", "elu"],
    "estimator__network__batch_size": [16, 64],
    "estimator__network__dropout": [0.4, 0.5, 0.6],
    "estimator__network__epochs": [5, 10, 20],
    "estimator__network__filters": [(64, 128), (64, 128, 256), (64, 64), (64, 64, 64)],
    "estimator__network__optimizer": ["adam", "rmsprop"],
}
"""The paper's 288 settings, for `GridSearchCV(cnn(), CNN_GRID, cv=GroupKFold(5))`."""

_UKK_RATE_HZ, _UKK_EPOCH_S = 100, 5
_UKK_FROM_MG = {"vigorous": 414, "moderate": 91, "light": 16.7, "sedentary": 0}


def amplitude_deviation(
    recording: Recording, *, epoch_s: float = 6, step_s: float = 1, center: Center = "median"
) -> pl.DataFrame:
    """Give the amplitude deviation of each axis and of the vector's length, per epoch.

    These are the paper's Equations 3.1 and 3.2, on uncalibrated samples at 20 Hz.

    Parameters
    ----------
    recording : actiweek.Recording
        Raw acceleration.
    epoch_s : float, default=6
        The length of an epoch, in seconds.
    step_s : float, default=1
        The seconds from the start of one epoch to that of the next.
    center : {"median", "mean"}, default="median"
        Whether a deviation is the median distance from the median, or the mean distance from the mean.

    Returns
    -------
    polars.DataFrame
        A row per epoch without a gap: `time` (its first second), `mad_x_mg`, `mad_y_mg`, `mad_z_mg` and
        `mad_xyz_mg`.

    References
    ----------
    van Hoek, Windmeijer, Luiten, Bolte and Schouten (2022). Comparing activity trackers to investigate
    physical activity: balancing quality, costs, and usability. Statistics Netherlands.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording
    >>> from actiweek.methods import van_hoek
    >>> x_g = 1 + np.repeat([0, 0.4], 1200) * np.sin(np.arange(2400) / 2)  # a still minute, then a moving one
    >>> recording = Recording.from_arrays(np.outer(x_g, [1, 0, 0]), rate_hz=20, start="2024-03-04 09:00")
    >>> deviations = van_hoek.amplitude_deviation(recording, step_s=90)
    >>> [round(mad_mg, -2) for mad_mg in deviations["mad_xyz_mg"]]
    [0.0, 300.0]
    """
    signal = resample_recording(recording, rate_hz=RATE_HZ, calibrate=False)
    windows = Windows(signal, signal.recorded, Framing(RATE_HZ, epoch_s, step_s))
    columns = [f"mad_{axis}_mg" for axis in ("x", "y", "z", "xyz")]
    deviations_mg = pl.DataFrame(1000 * deviations(windows, center), columns, orient="row")
    return deviations_mg.insert_column(0, _times(signal, windows.first_s))


def intensity_minutes(
    recording: Recording,
    *,
    epoch_s: float = PUBLISHED.epoch_s,
    center: Center = "median",
    low_counts: float = PUBLISHED.low_counts,
    high_counts: float = PUBLISHED.high_counts,
    low_seconds: int = PUBLISHED.low_seconds,
    high_seconds: int = PUBLISHED.high_seconds,
    second_medians: bool = False,
) -> pl.DataFrame:
    """Judge each clock minute's intensity as low, moderate or high, by the paper's Algorithm 1.

    The thresholds are in activPAL's counts, of which 63 make 1 g. The authors set them on one person.

    Parameters
    ----------
    recording : actiweek.Recording
        Raw acceleration from the thigh.
    epoch_s : float, default=6
        The seconds over which each second's deviation is taken.
    center : {"median", "mean"}, default="median"
        Whether a deviation is the median distance from the median, or the mean distance from the mean.
    low_counts : float, default=1
        A second is low when every axis deviates by less than this.
    high_counts : float, default=6
        A second is high when the vector's length deviates by more than this.
    low_seconds : int, default=40
        A minute is "low" when more than this many of its seconds are.
    high_seconds : int, default=50
        Any other minute is "high" when more than this many of its seconds are, and else "moderate".
    second_medians : bool, default=False
        Whether the deviations are those of each second's median. That comes near the paper's results, and is
        what the setting ``energy.method = "van_hoek"`` uses. Otherwise they are those of the samples, as the
        pseudocode is printed, which takes much sitting for moderate and most walking for high.

    Returns
    -------
    polars.DataFrame
        A row per clock minute: `time`, the seconds `low_s` and `high_s`, and `intensity`. A minute that is
        not whole has nulls.

    References
    ----------
    van Hoek, Windmeijer, Luiten, Bolte and Schouten (2022). Comparing activity trackers to investigate
    physical activity: balancing quality, costs, and usability. Statistics Netherlands.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording
    >>> from actiweek.methods import van_hoek
    >>> x_g = 1 + np.repeat([0, 0.4], 1200) * np.sin(np.arange(2400) / 2)  # a still minute, then a moving one
    >>> recording = Recording.from_arrays(np.outer(x_g, [1, 0, 0]), rate_hz=20, start="2024-03-04 09:00")
    >>> van_hoek.intensity_minutes(recording)["intensity"].to_list()
    ['low', 'high']
    """
    signal = resample_recording(recording, rate_hz=RATE_HZ, calibrate=False)
    rule = DeviationThresholds(epoch_s, low_counts, high_counts, low_seconds, high_seconds)
    minutes = count_minutes(signal, signal.recorded, rule, center, second_medians=second_medians)
    times = _times(signal, np.arange(len(minutes.levels)) * 60 - signal.start_s % 60)
    values = pl.DataFrame(
        {"low_s": minutes.low_s, "high_s": minutes.high_s, "intensity": np.array(LEVELS)[minutes.levels]},
        schema_overrides={"low_s": pl.Int32, "high_s": pl.Int32},
    )
    return values.select(times, pl.when(pl.Series(minutes.known_s == 60)).then(pl.all()))


def ukk_minutes(recording: Recording) -> pl.DataFrame:
    """Judge each clock minute's intensity by the rule of the UKK hip monitor.

    The mean amplitude deviation of the vector's length, at 100 Hz in epochs of 5 s, is averaged over the
    minute. It is "light" from 16.7 mg, "moderate" from 91 and "vigorous" from 414, and below that
    "sedentary".

    Parameters
    ----------
    recording : actiweek.Recording
        Raw acceleration from the hip.

    Returns
    -------
    polars.DataFrame
        A row per clock minute: `time`, `mad_mg` and `intensity`. A minute that is not whole has nulls.

    References
    ----------
    van Hoek, Windmeijer, Luiten, Bolte and Schouten (2022). Comparing activity trackers to investigate
    physical activity: balancing quality, costs, and usability. Statistics Netherlands.

    Vähä-Ypyä et al. (2015). Validation of cut-points for evaluating the intensity of physical activity with
    accelerometry-based mean amplitude deviation (MAD). PLOS ONE 10, e0134813.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording
    >>> from actiweek.methods import van_hoek
    >>> x_g = 1 + np.repeat([0, 0.4], 1200) * np.sin(np.arange(2400) / 2)  # a still minute, then a moving one
    >>> recording = Recording.from_arrays(np.outer(x_g, [1, 0, 0]), rate_hz=20, start="2024-03-04 09:00")
    >>> van_hoek.ukk_minutes(recording)["intensity"].to_list()
    ['sedentary', 'moderate']
    """
    signal = resample_recording(recording, rate_hz=_UKK_RATE_HZ, calibrate=False)
    # Only whole clock minutes count, which also makes the epochs keep to the clock.
    minute = (signal.start_s % 60 + np.arange(signal.seconds)) // 60
    is_whole = (np.bincount(minute, signal.recorded) == 60)[minute]
    windows = Windows(signal, is_whole, Framing(_UKK_RATE_HZ, _UKK_EPOCH_S, _UKK_EPOCH_S))
    per_second_mg = 1000 * windows.to_seconds(deviations(windows, "mean")[:, 3], np.nan)
    levels = (pl.when(pl.col("mad_mg") >= mg).then(pl.lit(name)) for name, mg in _UKK_FROM_MG.items())
    return _minute_sums(signal, mad_mg=per_second_mg / 60).with_columns(intensity=pl.coalesce(levels))


def forest(*, own_labels: bool = False, max_windows: int | None = 50_000) -> WindowClassifier:
    """Make the paper's random forest, for a thigh sensor.

    It has 100 trees on each axis's mean and 20 peak frequencies, in windows of 20 s, one every second.

    Parameters
    ----------
    own_labels : bool, default=False
        Whether to keep each of the study's labels as a class. Otherwise they are joined into the method's
        classes.
    max_windows : int or None, default=50_000
        Train on a random share of the windows when the recordings hold more than this. None takes all.

    Returns
    -------
    actiweek.models.WindowClassifier
        The classifier, untrained. Train it with `fit_recordings`.

    References
    ----------
    van Hoek, Windmeijer, Luiten, Bolte and Schouten (2022). Comparing activity trackers to investigate
    physical activity: balancing quality, costs, and usability. Statistics Netherlands.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording, lab
    >>> xyz = np.repeat([[0.0, 0, 1], [1, 0, 0]], 1200, axis=0)  # made up: a minute level, a minute upright
    >>> xyz[1200:, 0] += 0.8 * np.sin(np.arange(1200) / 2)
    >>> recording, labels = Recording.from_arrays(xyz, rate_hz=20), np.repeat(["sitting", "walking"], 60)
    >>> people = [lab.Labelled(id, "example", recording, labels, start_s=0) for id in ("A", "B", "C")]

    >>> from actiweek.methods import van_hoek
    >>> van_hoek.forest().fit_recordings(people).labels
    ('sitting', 'walking')
    """
    features = make_union(PeakFrequencies(rate_hz=RATE_HZ), WindowStatistics(statistics=("mean",)))
    steps = [("features", features), ("forest", RandomForestClassifier(100, random_state=0))]
    return _classifier("forest", steps, own_labels, window_s=20, step_s=1, max_windows=max_windows)


def cnn(
    *, heart_rate: bool = False, epochs: int = 20, own_labels: bool = False, max_windows: int | None = 50_000
) -> WindowClassifier:
    """Make the best convolutional network of the paper's search, for a thigh sensor.

    It takes windows of 5 s at 20 Hz. Training and using it need the extra `deep`.

    Parameters
    ----------
    heart_rate : bool, default=False
        Whether to add heart rate as a fourth channel. Every recording must then come with it.
    epochs : int, default=20
        The most passes over the training windows. Training stops after two without progress.
    own_labels : bool, default=False
        Whether to keep each of the study's labels as a class. Otherwise they are joined into the method's
        classes.
    max_windows : int or None, default=50_000
        Train on a random share of the windows when the recordings hold more than this. None takes all.

    Returns
    -------
    actiweek.models.WindowClassifier
        The classifier, untrained. Train it with `fit_recordings`.

    References
    ----------
    van Hoek, Windmeijer, Luiten, Bolte and Schouten (2022). Comparing activity trackers to investigate
    physical activity: balancing quality, costs, and usability. Statistics Netherlands.

    Examples
    --------
    >>> from actiweek.methods import van_hoek
    >>> model = van_hoek.cnn(epochs=5)
    >>> model.window_s, model.estimator["network"].filters
    (5, (64, 128))
    """
    network = ConvolutionalNetwork(
        filters=(64, 128),
        dropout=0.4,
        initial_sd=0.01,
        optimizer="rmsprop",
        learning_rate=1e-4,
        batch_size=16,
        epochs=epochs,
        patience=2,
    )
    return _on_slices("cnn", network, own_labels, heart_rate=heart_rate, max_windows=max_windows)


def lstm(
    *,
    layers: int = 1,
    heart_rate: bool = False,
    epochs: int = 20,
    own_labels: bool = False,
    max_windows: int | None = 50_000,
) -> WindowClassifier:
    """Make the paper's recurrent network (an LSTM), for a thigh sensor.

    It takes windows of 5 s at 20 Hz. Training and using it need the extra `deep`.

    Parameters
    ----------
    layers : {1, 2}, default=1
        The number of layers, each of 64 units.
    heart_rate : bool, default=False
        Whether to add heart rate as a fourth channel. Every recording must then come with it.
    epochs : int, default=20
        The most passes over the training windows. Training stops after two without progress.
    own_labels : bool, default=False
        Whether to keep each of the study's labels as a class. Otherwise they are joined into the method's
        classes.
    max_windows : int or None, default=50_000
        Train on a random share of the windows when the recordings hold more than this. None takes all.

    Returns
    -------
    actiweek.models.WindowClassifier
        The classifier, untrained. Train it with `fit_recordings`.

    References
    ----------
    van Hoek, Windmeijer, Luiten, Bolte and Schouten (2022). Comparing activity trackers to investigate
    physical activity: balancing quality, costs, and usability. Statistics Netherlands.

    Examples
    --------
    >>> from actiweek.methods import van_hoek
    >>> van_hoek.lstm(layers=2).estimator["network"].units
    (64, 64)
    """
    check_number("layers", layers, 1, 2, whole=True)
    network = RecurrentNetwork(units=(64,) * layers, epochs=epochs, patience=2)
    return _on_slices("lstm", network, own_labels, heart_rate=heart_rate, max_windows=max_windows)


def _on_slices(name: str, network: KerasNetwork, own_labels: bool, **options: Any) -> WindowClassifier:
    steps = [("standardize", StandardizeChannels()), ("network", network)]
    return _classifier(name, steps, own_labels, window_s=5, step_s=1.25, **options)


def _classifier(name: str, steps: list[Any], own_labels: bool, **options: Any) -> WindowClassifier:
    classes = label_map(own_labels, standing=STANDING_LABELS, stairs=STAIRS, cycling=CYCLING)
    return WindowClassifier(
        Pipeline(steps),
        rate_hz=RATE_HZ,
        name=f"van-hoek-{name}",
        location="thigh",
        label_map=classes,
        **options,
    )


def _times(signal: ResampledSignal, seconds: NDArray[np.intp]) -> pl.Series:
    microseconds = (signal.start_s + seconds.astype(np.int64)) * 1_000_000
    return pl.Series("time", microseconds).cast(signal.recording._schema()["time"])


def _minute_sums(signal: ResampledSignal, **per_second: NDArray[Any]) -> pl.DataFrame:
    time = _times(signal, np.arange(signal.seconds)).dt.truncate("1m")
    seconds = pl.DataFrame({"time": time, **per_second}, nan_to_null=True)
    sums = (pl.when(pl.col(name).count() == 60).then(pl.col(name).sum()) for name in per_second)
    return seconds.group_by("time", maintain_order=True).agg(sums)
