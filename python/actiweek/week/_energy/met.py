"""What each activity costs: equations fitted to calorimetry, and Compendium values where there was none."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from actiweek._native.per_second import lengths
from actiweek._vocabulary import Location
from actiweek.week._energy.steps import GAITS, Motion

EQUATIONS_FILE = Path(__file__).with_name("met_equations.json")

# The 2024 Compendium (Herrmann 2024), with its codes.
RESTING_MET = {"lying": 1.0, "sitting": 1.3}  # 07011, 09040
IN_BED_MET = 1.0  # 07030
_ABOUT_THE_HOUSE_MET = 2.3  # 17150
_STAIRS_DOWN_MET = 3.5  # 17070

# The movement of standing still, and of shuffling about.
_STANDING_SD_G = {"thigh": (0.02, 0.25), "hip": (0.02, 0.15)}
# Odd movement has no calorimetry. However hard it looks it stays moderate, and never counts double.
_HARD_MOVEMENT_SD_G, _HARD_MOVEMENT_MET = {"thigh": 0.9, "hip": 0.6}, 5.5

Inputs = Mapping[str, NDArray[np.float32] | float]


@dataclass(frozen=True)
class Equation:
    """ln(MET) is linear in its inputs. Inputs and answer are held to a range, which bounds extrapolation."""

    activity: str
    intercept: float
    slopes: Mapping[str, float]
    ranges: Mapping[str, Sequence[float]]

    def met(self, inputs: Inputs) -> NDArray[np.float64]:
        terms = (slope * self._held(name, inputs[name]) for name, slope in self.slopes.items())
        return self._held("met", np.exp(self.intercept + sum(terms)))

    def _held(self, name: str, values: ArrayLike) -> NDArray[np.float64]:
        low, high = self.ranges[name]
        return np.clip(np.asarray(values, np.float64), low, high)


@cache
def shipped_equations() -> Sequence[Equation]:
    """As `tools/training/fit_met.py` wrote them: for each activity, those with the most inputs come first."""
    stored = json.loads(EQUATIONS_FILE.read_text(encoding="utf-8"))
    return [Equation(**equation) for equation in stored["equations"]]


def fitted_met(activity: str, inputs: Inputs) -> NDArray[np.float64]:
    """By the activity's best equation for which all inputs are known."""
    usable = (e for e in shipped_equations() if e.activity == activity and e.slopes.keys() <= inputs.keys())
    return next(usable).met(inputs)


def standing_met(sds_g: NDArray[np.float32], location: Location) -> NDArray[np.float64]:
    """From the measured cost of standing still up to that of walking about the house, by movement."""
    movement_g = lengths(sds_g)
    still_met = float(fitted_met("standing", {}))
    return np.asarray(np.interp(movement_g, _STANDING_SD_G[location], (still_met, _ABOUT_THE_HOUSE_MET)))


def odd_movement_met(sds_g: NDArray[np.float32], location: Location) -> NDArray[np.float64]:
    """For chores, games and exercises: as standing, and on by movement to the top of the moderate band."""
    movement_g = lengths(sds_g)
    steps_g = (*_STANDING_SD_G[location], _HARD_MOVEMENT_SD_G[location])
    mets = (float(fitted_met("standing", {})), _ABOUT_THE_HOUSE_MET, _HARD_MOVEMENT_MET)
    return np.asarray(np.interp(movement_g, steps_g, mets))


def moving_met(
    motion: Motion, share_down: NDArray[np.float32], location: Location, weight_kg: float | None
) -> NDArray[np.float64]:
    """A MET for each second of `motion`. On stairs, `share_down` is 1 down, 0 up, or 0.5 if unknown."""
    met = np.empty(len(motion.seconds))
    for activity, code in GAITS.items():
        own = motion.gaits == code
        inputs: dict[str, NDArray[np.float32] | float] = {"cadence_spm": motion.cadence_spm[own]}
        if location == "thigh":
            inputs["thigh_movement_g"] = motion.movement_g[own]
        if weight_kg is not None:
            inputs["weight_kg"] = weight_kg
        met[own] = fitted_met("stairs_up" if activity == "stairs" else activity, inputs)
    stairs = motion.gaits == GAITS["stairs"]
    met[stairs] += share_down[stairs] * (_STAIRS_DOWN_MET - met[stairs])
    at_rest_met = np.where(motion.stepping, fitted_met("standing", {}), _ABOUT_THE_HOUSE_MET)
    return np.where(motion.cadence_spm > 0, met, at_rest_met)


ACTIVPAL_RESTING_MET = {"lying": 1.25, "sitting": 1.25, "standing": 1.4}


def activpal_met(motion: Motion) -> NDArray[np.floating]:
    """activPAL's equation: from standing's MET to 4 at 120 steps a minute. Pedalling is stepping."""
    standing = ACTIVPAL_RESTING_MET["standing"]
    return standing + (4 - standing) * motion.cadence_spm / 120
