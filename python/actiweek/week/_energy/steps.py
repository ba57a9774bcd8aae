"""Cadence and steps, in the seconds that the classifier calls a gait."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from actiweek._native import gait
from actiweek._vocabulary import STEPPING, Location
from actiweek.signal._grid import ResampledSignal

# The kernel's codes.
GAITS = {"walking": 1, "stairs": 2, "running": 3, "cycling": 4}

# Less movement is a pause that the classifier smoothed over, or a cyclist who coasts. A twentieth of the
# walking of people over 70 stays under 0.17 g on the thigh and 0.07 g on the back.
_AT_REST_G = {"thigh": 0.06, "hip": 0.02}
_USUAL_CADENCE_SPM = {"walking": 90.0, "stairs": 90.0, "running": 155.0, "cycling": 130.0}
_ENOUGH_CLEAR_S = 10


@dataclass(frozen=True)
class Motion:
    """The seconds with a gait: their place in the recording, and a value for each."""

    seconds: NDArray[np.intp]
    gaits: NDArray[np.uint8]
    cadence_spm: NDArray[np.float32]
    movement_g: NDArray[np.float32]

    @cached_property
    def stepping(self) -> NDArray[np.bool_]:
        return np.asarray(np.logical_or.reduce([self.gaits == GAITS[name] for name in STEPPING]))

    def whole_steps(self) -> NDArray[np.float64]:
        """The steps that fall in each second; a part of a step is carried to the next."""
        taken = np.cumsum(self.cadence_spm * self.stepping, dtype=np.float64) / 60
        return np.diff(np.rint(taken), prepend=0)


def measure_motion(signal: ResampledSignal, gaits: NDArray[np.uint8], location: Location) -> Motion:
    """Give each second with a code in `GAITS` a cadence, which is 0 where the leg is at rest."""
    seconds = np.flatnonzero((gaits > 0) & signal.recorded)
    cadence_spm, movement_g = gait.measure(signal.grid, gaits, hip=location == "hip")
    at_rest = movement_g < _AT_REST_G[location]
    cadence_spm = _filled(np.where(at_rest, np.float32(np.nan), cadence_spm), seconds, gaits[seconds])
    return Motion(seconds, gaits[seconds], np.where(at_rest, np.float32(0), cadence_spm), movement_g)


def _filled(
    cadence_spm: NDArray[np.float32], seconds: NDArray[np.intp], gaits: NDArray[np.uint8]
) -> NDArray[np.float32]:
    """Seconds without a clear rhythm take their bout's mean cadence.

    A bout with no rhythm at all is a few steps, and those are slow: it takes the person's lower quartile.
    """
    clear = np.isfinite(cadence_spm)
    bout = np.cumsum((np.diff(seconds, prepend=-2) > 1) | (np.diff(gaits, prepend=0) != 0))
    clear_s = np.bincount(bout, clear)
    bout_mean = np.bincount(bout, np.where(clear, cadence_spm, 0)) / clear_s.clip(1)
    slow = np.zeros(len(GAITS) + 1)
    for name, code in GAITS.items():
        own = cadence_spm[clear & (gaits == code)]
        slow[code] = np.sort(own)[len(own) // 4] if len(own) >= _ENOUGH_CLEAR_S else _USUAL_CADENCE_SPM[name]
    stand_in = np.where(clear_s[bout] > 0, bout_mean[bout], slow[gaits])
    return np.where(clear, cadence_spm, stand_in).astype(np.float32)
