"""Steps of a scikit-learn pipeline that take windows, shaped (windows, samples, channels)."""

from collections.abc import Callable, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

from actiweek import signal
from actiweek._errors import ArgumentError

Floats = NDArray[np.float32]


def as_windows(windows: ArrayLike) -> Floats:
    array = np.asarray(windows, dtype=np.float32)
    if array.ndim != 3 or 0 in array.shape:
        raise ArgumentError(f"windows must be shaped (windows, samples, channels), not {array.shape}")
    return array


def _end_to_end(windows: Floats) -> Floats:
    """Windows as one signal, on which a rolling kernel with a step of one window gives a row for each."""
    return windows.reshape(-1, windows.shape[2])


def on_windows(tags: Any) -> Any:
    """scikit-learn's tags of an estimator, changed to say that it takes windows."""
    tags.input_tags.two_d_array, tags.input_tags.three_d_array = False, True
    return tags


class WindowTransformer(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """A step whose result for a window depends on that window alone. It needs `fit` only for its names."""

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Note the samples and channels of a window as `window_shape_`, for the features' names.

        Parameters
        ----------
        X : array-like of shape (windows, samples, channels)
            The training windows.
        y : None, default=None
            It is ignored, and is there for scikit-learn's pipelines.

        Returns
        -------
        object
            The step itself.
        """
        if X is not None:
            self.window_shape_ = as_windows(X).shape[1:]
        return self

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> NDArray[np.object_]:
        """Give the names of the columns, or of the channels if the step gives windows.

        Parameters
        ----------
        input_features : list of str, default=None
            The names of the channels that go in. None means "x", "y", "z", "channel_3" and so on.

        Returns
        -------
        ndarray of str
            The names, in the order of the output. They are known after `fit`.
        """
        if not hasattr(self, "window_shape_"):
            raise NotFittedError(f"call fit first: the names of {self} depend on the windows' shape")
        count = self.window_shape_[1]
        usual = [*"xyz"[:count], *(f"channel_{place}" for place in range(3, count))]
        channels = usual if input_features is None else [str(name) for name in np.ravel(input_features)]
        if len(channels) != count:
            raise ArgumentError(f"input_features must name the {count} channels, not {len(channels)}")
        return np.array(self._names(channels), object)

    def transform(self, X: ArrayLike) -> Floats:
        """Apply the step to each window.

        Parameters
        ----------
        X : array-like of shape (windows, samples, channels)
            The windows.

        Returns
        -------
        ndarray of float32
            A row of features or a new window for each, as the class says.
        """
        return self._transform(as_windows(X)).astype(np.float32, copy=False)

    def _transform(self, windows: Floats) -> NDArray[Any]:
        raise NotImplementedError

    def _names(self, channels: list[str]) -> list[str]:
        return channels

    def __sklearn_is_fitted__(self) -> bool:
        return True

    def __sklearn_tags__(self) -> Any:
        tags = on_windows(super().__sklearn_tags__())
        tags.requires_fit, tags.transformer_tags.preserves_dtype = False, ["float32"]
        return tags


class ChannelTransformer(WindowTransformer):
    """A step that gives windows again. No frame can hold those, so they stay arrays under `set_output`."""

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(auto_wrap_output_keys=None, **options)

    def set_output(self, *, transform: str | None = None) -> Self:
        """Change nothing, so that a pipeline's ``set_output`` reaches its later steps.

        Parameters
        ----------
        transform : str, default=None
            It is ignored, since no frame can hold windows.

        Returns
        -------
        object
            The step itself.
        """
        return self


class Flatten(WindowTransformer):
    """Turn each window into one row, sample after sample.

    Examples
    --------
    >>> from actiweek.models import Flatten
    >>> Flatten().transform([[[1, 2, 3], [4, 5, 6]]])
    array([[1., 2., 3., 4., 5., 6.]], dtype=float32)
    """

    def _transform(self, windows: Floats) -> Floats:
        return windows.reshape(len(windows), -1)

    def _names(self, channels: list[str]) -> list[str]:
        return [f"{channel}_{sample}" for sample in range(self.window_shape_[0]) for channel in channels]


class AddMagnitude(ChannelTransformer):
    """Add the length of the first three channels to each window, as a further channel.

    Examples
    --------
    >>> from actiweek.models import AddMagnitude
    >>> AddMagnitude().transform([[[3, 0, 4], [0, 0, 1]]]).tolist()
    [[[3.0, 0.0, 4.0, 5.0], [0.0, 0.0, 1.0, 1.0]]]
    """

    def _transform(self, windows: Floats) -> Floats:
        return np.concatenate([windows, np.linalg.norm(windows[:, :, :3], axis=2, keepdims=True)], axis=2)

    def _names(self, channels: list[str]) -> list[str]:
        return [*channels, "magnitude"]


def _deviation(center: Any) -> Callable[[Floats], NDArray[Any]]:
    def deviation(windows: Floats) -> NDArray[Any]:
        samples = windows.shape[1]
        return signal.rolling_mad(_end_to_end(windows), samples, step=samples, center=center)

    return deviation


_STATISTICS: dict[str, Callable[[Floats], NDArray[Any]]] = {
    "mean": lambda windows: windows.mean(axis=1),
    "sd": lambda windows: windows.std(axis=1),
    "min": lambda windows: windows.min(axis=1),
    "max": lambda windows: windows.max(axis=1),
    "range": lambda windows: np.ptp(windows, axis=1),
    "zero_crossing_rate": lambda windows: np.diff(windows < 0, axis=1).mean(axis=1),
    "mean_deviation": _deviation("mean"),
    "median_deviation": _deviation("median"),
}


class WindowStatistics(WindowTransformer):
    """Summarise each channel of each window.

    There is a column per statistic and channel, the channel changing fastest.

    Parameters
    ----------
    statistics : list of str, default=("mean", "sd")
        Any of "mean", "sd", "min", "max", "range", "zero_crossing_rate" (the share of neighbouring samples
        that differ in sign), "mean_deviation" and "median_deviation" (the amplitude deviations of
        `actiweek.signal.rolling_mad`).
    channels : list of int, default=None
        The positions, from 0, of the channels to summarise. None takes all.

    Examples
    --------
    >>> from actiweek.models import WindowStatistics
    >>> windows = [[[0, 0, 1], [1, 0, 1]]]
    >>> step = WindowStatistics(channels=[0, 2]).fit(windows)
    >>> step.get_feature_names_out().tolist()
    ['x_mean', 'z_mean', 'x_sd', 'z_sd']
    >>> step.transform(windows).tolist()
    [[0.5, 1.0, 0.5, 0.0]]
    """

    def __init__(
        self, *, statistics: Sequence[str] = ("mean", "sd"), channels: Sequence[int] | None = None
    ) -> None:
        self.statistics = statistics
        self.channels = channels

    def _transform(self, windows: Floats) -> NDArray[Any]:
        if not len(self.statistics) or not set(self.statistics) <= _STATISTICS.keys():
            raise ArgumentError(f"statistics must be a list of {', '.join(_STATISTICS)}: {self.statistics!r}")
        if self.channels is not None:
            try:
                windows = windows[:, :, list(self.channels)]
            except (IndexError, TypeError):
                raise ArgumentError(
                    f"channels must list positions from 0 to {windows.shape[2] - 1}: {self.channels!r}"
                ) from None
        return np.hstack([_STATISTICS[name](windows) for name in self.statistics])

    def _names(self, channels: list[str]) -> list[str]:
        chosen = channels if self.channels is None else [channels[place] for place in self.channels]
        return [f"{channel}_{name}" for name in self.statistics for channel in chosen]


class PeakFrequencies(WindowTransformer):
    """Give the strongest frequencies of each channel of each window, in Hz.

    The columns go channel after channel, and strongest first. They are those of
    `actiweek.signal.peak_frequencies`.

    Parameters
    ----------
    rate_hz : float, default=20
        The sampling rate of the windows, in Hz.
    n_peaks : int, default=20
        How many frequencies to give for each channel.

    References
    ----------
    van Hoek, Windmeijer, Luiten, Bolte and Schouten (2022). Comparing activity trackers to investigate
    physical activity: balancing quality, costs, and usability. Statistics Netherlands.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek.models import PeakFrequencies
    >>> window = np.sin(2 * np.pi * np.outer(np.arange(100) / 20, [1, 2, 3]))  # 1, 2 and 3 Hz
    >>> PeakFrequencies(n_peaks=1).transform([window]).tolist()
    [[1.0, 2.0, 3.0]]
    """

    def __init__(self, *, rate_hz: float = 20, n_peaks: int = 20) -> None:
        self.rate_hz = rate_hz
        self.n_peaks = n_peaks

    def _transform(self, windows: Floats) -> NDArray[Any]:
        samples = windows.shape[1]
        peaks = signal.peak_frequencies(_end_to_end(windows), self.rate_hz, samples, samples, self.n_peaks)
        return peaks.reshape(len(windows), -1)

    def _names(self, channels: list[str]) -> list[str]:
        return [f"{channel}_peak_{rank + 1}_hz" for channel in channels for rank in range(int(self.n_peaks))]


def gravity(windows: Floats, *, alpha: float = 0.9, settle_samples: int = 0) -> Floats:
    """The mean, from `settle_samples` on, of `g[k] = alpha * g[k-1] + (1 - alpha) * a[k]` begun at zero."""
    samples = windows.shape[1]
    if not 0 <= settle_samples < samples:
        raise ArgumentError(f"settle_samples must be below the window's {samples}, not {settle_samples}")
    # The filter is linear, so its mean is one weighted sum of the samples.
    position = np.arange(samples)
    weights = alpha ** np.maximum(settle_samples - position, 0) - alpha ** (samples - position)
    return np.asarray((weights / (samples - settle_samples)).astype(np.float32) @ windows)


class RemoveGravity(ChannelTransformer):
    """Subtract from each window the mean of its low-passed self.

    The filter starts at zero, so with the paper's algorithm a tenth of gravity stays in a window of 90
    samples. The authors' later code leaves the first second out of the mean.

    Parameters
    ----------
    alpha : float, default=0.9
        The share of its last value that the filter keeps at each sample.
    settle_samples : int, default=0
        The samples at the start that are left out of the mean. 30 gives the authors' later code.

    References
    ----------
    Nakandala et al. (2021). Application of convolutional neural network algorithms for advancing sedentary
    and activity bout classification.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek.models import RemoveGravity
    >>> still = np.ones((1, 90, 1))
    >>> [round(float(RemoveGravity(settle_samples=n).transform(still).mean()), 2) for n in (0, 30)]
    [0.1, 0.01]
    """

    def __init__(self, *, alpha: float = 0.9, settle_samples: int = 0) -> None:
        self.alpha = alpha
        self.settle_samples = settle_samples

    def _transform(self, windows: Floats) -> Floats:
        return windows - gravity(windows, alpha=self.alpha, settle_samples=self.settle_samples)[:, None]


class StandardizeChannels(ChannelTransformer):
    """Give each channel a mean of 0 and a standard deviation of 1, over all training windows together.

    Attributes
    ----------
    mean_, scale_ : ndarray of shape (channels,)
        Each channel's mean and standard deviation. A constant channel has the scale 1.

    Examples
    --------
    >>> from actiweek.models import StandardizeChannels
    >>> windows = [[[1, 60], [3, 120]]]
    >>> StandardizeChannels().fit(windows).transform(windows).tolist()
    [[[-1.0, -1.0], [1.0, 1.0]]]
    """

    def fit(self, X: ArrayLike, y: object = None) -> Self:
        """Learn each channel's `mean_` and `scale_`.

        Parameters
        ----------
        X : array-like of shape (windows, samples, channels)
            The training windows.
        y : None, default=None
            It is ignored, and is there for scikit-learn's pipelines.

        Returns
        -------
        object
            The step itself.
        """
        samples = _end_to_end(as_windows(X))
        self.mean_ = samples.mean(axis=0, dtype=np.float64)
        spread = np.array([channel.std(dtype=np.float64) for channel in samples.T])
        self.scale_ = np.where(spread > 0, spread, 1.0)
        return super().fit(X)

    def _transform(self, windows: Floats) -> Floats:
        check_is_fitted(self)
        if windows.shape[2] != len(self.mean_):
            raise ArgumentError(f"the step was fitted on {len(self.mean_)} channels, not {windows.shape[2]}")
        return np.asarray((windows - self.mean_.astype(np.float32)) / self.scale_.astype(np.float32))

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "mean_")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.requires_fit = True
        return tags
