"""The shape of one stride or pedal turn at the front of the thigh, sketched as corner points.

Each list alternates the place in the stride (0 to 1, from late swing) and the acceleration in g. The axes
are: up along the thigh, sideways, and out of the skin. On foot, the swing unloads the thigh, the foot lands
with a double jolt at about 0.1 to 0.2, and the push-off follows at about 0.75.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

POINTS = 256


class Stride(NamedTuple):
    up: list[float]
    side: list[float]
    out: list[float]
    pace: float
    """Steps or pedal strokes a minute, as a multiple of the person's walking cadence."""
    wobble_g: float
    """How much one stride differs from the next."""


# fmt: off
STRIDES = {
    "walking": Stride(
        [0.03, 0.3, 0.07, 0.5, 0.12, 1.8, 0.16, 0.8, 0.21, 1.8, 0.26, 0.5, 0.31, 1.3, 0.38, 0.95, 0.5, 0.95,
         0.65, 1.2, 0.72, 1.6, 0.81, 1.65, 0.9, 0.9],
        [0.05, 0.1, 0.12, -0.3, 0.2, -0.1, 0.25, 0.3, 0.3, -0.7, 0.35, -0.1, 0.75, -0.25, 0.85, -0.1],
        [0.0, -0.3, 0.06, 0.0, 0.12, 1.7, 0.18, 0.0, 0.22, 0.0, 0.26, -0.6, 0.35, -0.1, 0.55, 0.1, 0.71, 0.5,
         0.78, -0.4, 0.86, -0.25],
        pace=1.0, wobble_g=0.09,
    ),
    "stairs_up": Stride(
        [0.02, 0.3, 0.07, 0.35, 0.12, 1.7, 0.19, 0.9, 0.25, 1.1, 0.4, 0.95, 0.52, 1.0, 0.63, 1.5, 0.7, 1.3,
         0.76, 1.4, 0.86, 1.1, 0.95, 0.55],
        [0.1, -0.2, 0.16, 0.05, 0.26, -0.3, 0.55, -0.2, 0.66, -0.05, 0.73, -0.25, 0.85, 0.0],
        [0.0, 0.15, 0.11, 0.85, 0.19, 0.35, 0.45, 0.2, 0.6, 0.05, 0.71, 0.6, 0.78, -0.15, 0.86, 0.2],
        pace=0.85, wobble_g=0.06,
    ),
    "stairs_down": Stride(
        [0.02, 0.12, 0.11, 1.55, 0.17, 0.72, 0.31, 1.7, 0.4, 1.02, 0.6, 0.72, 0.7, 0.87, 0.8, 2.0, 0.9, 0.95],
        [0.03, 0.05, 0.12, -0.25, 0.21, 0.25, 0.3, -0.4, 0.37, -0.1, 0.42, -0.3, 0.7, -0.05, 0.83, -0.35],
        [0.0, 0.0, 0.13, 0.85, 0.24, 0.0, 0.3, 0.3, 0.39, -0.1, 0.54, 0.4, 0.64, 0.3, 0.75, 0.7, 0.86, 0.0],
        pace=0.97, wobble_g=0.14,
    ),
    "running": Stride(
        [0.08, 1.3, 0.13, 0.5, 0.18, 2.4, 0.22, 0.0, 0.27, 2.1, 0.36, 2.2, 0.54, 0.35, 0.62, 0.5, 0.7, 2.5,
         0.77, 3.0, 0.96, -0.7],
        [0.03, -0.6, 0.12, 0.1, 0.21, 0.1, 0.26, -0.6, 0.34, -1.0, 0.43, 0.4, 0.51, -0.7, 0.59, 0.3,
         0.69, -0.9, 0.75, -0.1, 0.83, -0.5, 0.96, 0.3],
        [0.0, -0.85, 0.08, 2.3, 0.15, -0.5, 0.22, -1.4, 0.3, -0.6, 0.51, 1.6, 0.63, 0.2, 0.76, 0.15,
         0.9, -0.65],
        pace=1.42, wobble_g=0.22,
    ),
    "cycling": Stride(
        [0.0, 0.05, 0.07, 0.2, 0.22, 1.1, 0.33, 1.4, 0.45, 1.25, 0.55, 1.1, 0.75, 1.05, 0.85, 0.7, 0.94, 0.2],
        [0.05, 0.05, 0.25, -0.25, 0.35, -0.15, 0.43, -0.3, 0.58, -0.25, 0.72, 0.0, 0.87, -0.3],
        [0.1, 0.3, 0.22, 0.5, 0.44, 1.4, 0.56, 0.65, 0.71, 0.9, 0.82, 0.7, 0.98, 0.0],
        pace=1.25, wobble_g=0.05,
    ),
}
# fmt: on


def stride_table(activity: str, highest_harmonic: float) -> NDArray[np.float32]:
    """One stride as (POINTS, 3), without the harmonics that the sampling rate cannot carry."""
    stride, places = STRIDES[activity], np.arange(POINTS) / POINTS
    axes = [np.interp(places, axis[::2], axis[1::2], period=1) for axis in stride[:3]]
    spectrum = np.fft.rfft(np.stack(axes, axis=1), axis=0)
    spectrum[int(highest_harmonic) + 1 :] = 0
    return np.fft.irfft(spectrum, POINTS, axis=0).astype(np.float32)
