"""The 41 hip features of Ellis et al. (2014), which Nakandala et al. (2021) call engineered."""

from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from actiweek._errors import ArgumentError
from actiweek.models._estimators.transformers import Floats, WindowTransformer, gravity

Columns = list[NDArray[Any]]

_WHOLE_HERTZ = 15
_GAIT_BAND_HZ = (0.3, 3.0)
_LOWEST_PEAK_HZ = 0.1
_ROUNDING_G = 1e-6  # a spread below this is rounding error, not movement


class EllisFeatures(WindowTransformer):
    """Describe each window of a hip sensor by 41 features.

    Gravity is tracked per axis, averaged after the first second, and taken out. Windows must last more than
    one second.

    Parameters
    ----------
    rate_hz : int, default=30
        The sampling rate of the windows, in Hz. It must be at least 28.

    Notes
    -----
    Below, v is the length of the vector without gravity. Spectra are magnitudes over their maximum.

    =======  ==================================================================================
    Columns  Features
    =======  ==================================================================================
    0-7      Of v: mean, SD, SD over mean, median, minimum, maximum, lower and upper quartile
    8        The lag of v's strongest autocorrelation, in samples per second of window
    9-11     The correlations of axes 1-2, 1-3 and 2-3; 0 when an axis is constant
    12-17    The means, then the SDs, of roll, pitch and yaw
    18-20    The roll, pitch and yaw of gravity
    21-24    The frequency and height of v's spectral peak from 0.1 Hz up, then within 0.3-3 Hz
    25       The spectral entropy
    26-40    The magnitude at 0, 1, ..., 14 Hz, as the mean over frames of one second
    =======  ==================================================================================

    References
    ----------
    Ellis, Kerr, Godbole, Lanckriet, Wing and Marshall (2014). A random forest classifier for the prediction
    of energy expenditure and type of physical activity from wrist and hip accelerometers. Physiological
    Measurement 35, 2191-2203.

    Nakandala et al. (2021). Application of convolutional neural network algorithms for advancing sedentary
    and activity bout classification.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek.models import EllisFeatures
    >>> windows = np.random.default_rng(0).normal(size=(5, 90, 3))  # five windows of 3 s
    >>> EllisFeatures().fit_transform(windows).shape
    (5, 41)
    """

    def __init__(self, *, rate_hz: int = 30) -> None:
        self.rate_hz = rate_hz

    def _transform(self, windows: Floats) -> NDArray[Any]:
        rate_hz = int(self.rate_hz)
        if rate_hz != self.rate_hz or rate_hz < 2 * (_WHOLE_HERTZ - 1) or windows.shape[1] <= rate_hz:
            raise ArgumentError(
                "the Ellis features need a whole rate of at least 28 Hz and windows longer than a second, "
                f"not {windows.shape[1]} samples at {self.rate_hz} Hz"
            )
        axes = windows[:, :, :3]
        down = gravity(axes, settle_samples=rate_hz)
        body = (axes - down[:, None]).astype(np.float64)
        length = np.linalg.norm(body, axis=2)
        angles = _angles(body)
        return np.column_stack(
            [
                *_distribution(length),
                _strongest_lag(length) * rate_hz / length.shape[1],
                *_correlations(body),
                *(angle.mean(axis=1) for angle in angles),
                *(angle.std(axis=1, ddof=1) for angle in angles),
                *_angles(down),
                *_spectral(length, rate_hz),
            ]
        )

    def _names(self, channels: list[str]) -> list[str]:
        angles = ("roll", "pitch", "yaw")
        return [
            *(f"v_{name}" for name in ("mean", "sd", "cv", "median", "min", "max", "q25", "q75", "lag")),
            *(f"{a}_{b}_correlation" for a, b in combinations(channels[:3], 2)),
            *(f"{angle}_{name}" for name in ("mean", "sd", "gravity") for angle in angles),
            *(
                f"v_{name}"
                for name in ("peak_hz", "peak_height", "gait_peak_hz", "gait_peak_height", "entropy")
            ),
            *(f"v_at_{hertz}_hz" for hertz in range(_WHOLE_HERTZ)),
        ]


def _ratio(above: NDArray[Any], below: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(np.divide(above, below, out=np.zeros(above.shape), where=below > 0))


def _centred(values: NDArray[Any]) -> NDArray[Any]:
    centred = values - values.mean(axis=1, keepdims=True)
    return np.asarray(centred * (centred.std(axis=1, keepdims=True) > _ROUNDING_G))


def _distribution(length: NDArray[Any]) -> Columns:
    mean, spread = length.mean(axis=1), length.std(axis=1, ddof=1)
    return [mean, spread, _ratio(spread, mean), *np.percentile(length, [50, 0, 100, 25, 75], axis=1)]


def _strongest_lag(length: NDArray[Any]) -> NDArray[Any]:
    samples = length.shape[1]
    power = np.abs(np.fft.rfft(_centred(length), 2 * samples)) ** 2
    return np.asarray(1 + np.abs(np.fft.irfft(power)[:, 1:samples]).argmax(axis=1))


def _correlations(body: NDArray[Any]) -> Columns:
    centred = _centred(body)
    products = centred.transpose(0, 2, 1) @ centred
    return [
        _ratio(products[:, a, b], np.sqrt(products[:, a, a] * products[:, b, b]))
        for a, b in ((0, 1), (0, 2), (1, 2))
    ]


def _angles(vectors: NDArray[Any]) -> Columns:
    first, second, third = np.moveaxis(vectors, -1, 0)
    return [np.arctan2(second, first), np.arctan2(first, third), np.arctan2(second, third)]


def _spectrum(values: NDArray[Any]) -> NDArray[Any]:
    magnitudes = np.abs(np.fft.rfft(values))
    magnitudes[magnitudes < _ROUNDING_G] = 0
    return _ratio(magnitudes, magnitudes.max(axis=-1, keepdims=True))


def _spectral(length: NDArray[Any], rate_hz: int) -> Columns:
    spectrum = _spectrum(length)
    frequencies_hz = np.fft.rfftfreq(length.shape[1], 1 / rate_hz)
    columns: Columns = []
    for low_hz, high_hz in ((_LOWEST_PEAK_HZ, np.inf), _GAIT_BAND_HZ):
        band = (frequencies_hz >= low_hz - 1e-9) & (frequencies_hz <= high_hz + 1e-9)
        columns += [frequencies_hz[band][spectrum[:, band].argmax(axis=1)], spectrum[:, band].max(axis=1)]
    entropy = -(spectrum * np.log(np.where(spectrum > 0, spectrum, 1))).sum(axis=1)
    frames = length[:, : length.shape[1] // rate_hz * rate_hz].reshape(len(length), -1, rate_hz)
    return [*columns, entropy, *_spectrum(frames).mean(axis=1)[:, :_WHOLE_HERTZ].T]
