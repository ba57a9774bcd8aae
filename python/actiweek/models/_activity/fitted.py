"""The fitted activity model: from rows of features to probabilities, and on to a state per second."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from actiweek._errors import ReadError
from actiweek._native import models as native
from actiweek._vocabulary import STAIRS_ONE_WAY
from actiweek.models._activity.lying_or_sitting import RECLINING_NAMES, split_lying_and_sitting
from actiweek.models._activity.odd_surroundings import OddShift
from actiweek.models._activity.own_walking import StairsShift, against_own_walking
from actiweek.models._classifier import Hints
from actiweek.models._features import FEATURE_NAMES, MOVEMENT_NAMES, movement_g
from actiweek.models._file import Arrays, part, prefixed
from actiweek.models._mlp import Mlp
from actiweek.models._seconds import Describer

_ODD_AS = ("standing", "walking")
_CUES = 4
_RULE_NAMES = (*MOVEMENT_NAMES, *RECLINING_NAMES)
"""The features that the rules after the network go by."""


class Decoded(NamedTuple):
    """The state of each second, and the three things that the confidence in its label goes by."""

    states: NDArray[np.int16]
    smoothed_log_odds: NDArray[np.float32]
    alone_log_odds: NDArray[np.float32]
    oddness: NDArray[np.float32]
    """The log-odds that the movement is none of the states, where that is likely; elsewhere 0."""


@dataclass(frozen=True, eq=False)
class FittedModel:
    """The parameters that training gives, as a model file stores them. Format 1 has only the first six."""

    states: tuple[str, ...]
    """What the network tells apart."""
    labels: tuple[str, ...]
    """The label of each state: both directions on stairs may share one."""
    network: Mlp
    reclining: Mlp | None
    """The regression that tells lying from sitting; None at the hip, or without both states."""
    transitions: NDArray[np.float32]
    calibration: NDArray[np.float32]
    """For the log-odds of being right, a row per state: a constant, and a weight per cue of `Decoded`."""
    odd_movement_g: tuple[float, float] | None = None
    """If given, the network has one more output, for none of the states. That counts as standing up to the
    first of these strengths, and as walking from the second."""
    brisk_standing_g: tuple[float, float] | None = None
    """Between these strengths, standing gives way to walking: a few firm steps are no shuffling."""
    stairs_shift: StairsShift | None = None
    follows_bouts: bool = False
    odd_shift: OddShift | None = None

    @classmethod
    def from_stored(cls, description: Mapping[str, Any], arrays: Arrays) -> Self:
        states, labels = zip(*description["states"].items(), strict=True)
        network, reclining = Mlp(part("network", arrays)), part("reclining", arrays)
        transitions = np.array(arrays["transitions"], np.float32).reshape(len(states), len(states))
        calibration = np.array(description["calibration"], np.float32)
        if calibration.ndim == 1:  # format 1 has one row for all states, and no odd movement
            calibration = np.tile(np.append(calibration, np.float32(0)), (len(states), 1))
        odd, shift = description.get("odd_movement_g"), description.get("stairs_shift")
        brisk = description.get("brisk_standing_g")
        needed = {*(("lying", "sitting") if reclining else ()), *(_ODD_AS if odd or brisk else ())}
        fits = (network.inputs, network.outputs) == (len(FEATURE_NAMES), len(states) + bool(odd))
        if not fits or not needed <= set(states) or (shift and "walking" not in states):
            raise ReadError("its network does not fit its features and labels; copy or train it again")
        return cls(
            states,
            tuple(map(str, labels)),
            network,
            Mlp(reclining) if reclining else None,
            transitions,
            calibration.reshape(len(states), _CUES),
            (float(odd[0]), float(odd[1])) if odd else None,
            (float(brisk[0]), float(brisk[1])) if brisk else None,
            StairsShift(*map(float, shift)) if shift else None,
            bool(description.get("follows_bouts")),
            OddShift(*map(float, description["odd_shift"])) if odd and description.get("odd_shift") else None,
        )

    def to_stored(self) -> tuple[dict[str, Any], Arrays]:
        description = {
            "states": dict(zip(self.states, self.labels, strict=True)),
            "calibration": self.calibration.astype(float).round(4).tolist(),
            "odd_movement_g": self.odd_movement_g,
            "brisk_standing_g": self.brisk_standing_g,
            "stairs_shift": self.stairs_shift,
            "follows_bouts": self.follows_bouts,
            "odd_shift": self.odd_shift,
        }
        arrays = prefixed("network", self.network.arrays) | {"transitions": self.transitions}
        return description, arrays | prefixed("reclining", self.reclining.arrays if self.reclining else {})

    def probabilities(self, describer: Describer, seconds: NDArray[np.intp]) -> NDArray[np.float32]:
        """For each of these rising seconds, the probability of each state before smoothing.

        A model that knows odd movement adds two columns: that which counts as standing, and as walking.
        """
        probabilities, rows = describer.predict(seconds, self.network, _RULE_NAMES)
        moved_g = movement_g(rows, _RULE_NAMES)
        if self.reclining:
            lying, sitting = self.states.index("lying"), self.states.index("sitting")
            split_lying_and_sitting(probabilities, rows, _RULE_NAMES, self.reclining, lying, sitting)
        if self.brisk_standing_g:
            standing, walking = map(self.states.index, _ODD_AS)
            steps = probabilities[:, standing] * np.interp(moved_g, self.brisk_standing_g, (0, 1))
            probabilities[:, standing] -= steps
            probabilities[:, walking] += steps
        if self.odd_movement_g is None:
            return probabilities
        brisk = probabilities[:, -1] * np.interp(moved_g, self.odd_movement_g, (0, 1))
        probabilities[:, -1] -= brisk
        return np.concatenate([probabilities.T, [brisk]], dtype=np.float32).T

    def decode(self, probabilities: NDArray[np.float32], rows: NDArray[np.int32], hints: Hints) -> Decoded:
        """Smooth over time. `rows` points each second into `probabilities`."""
        likelihoods = probabilities[:, : len(self.states)].copy(order="F")
        if self.stairs_shift:
            stairs = [at for at, state in enumerate(self.states) if state in ("stairs", *STAIRS_ONE_WAY)]
            against_own_walking(likelihoods, rows, self.stairs_shift, self.states.index("walking"), stairs)
        odd_share = np.zeros(len(probabilities) + 1, np.float32)
        for state, odd in zip(_ODD_AS, probabilities.T[len(self.states) :], strict=False):
            likelihoods[:, self.states.index(state)] += odd
            odd_share[:-1] += odd
        priors = [
            (state, np.ascontiguousarray(hints[label], np.float32))
            for state, label in enumerate(self.labels)
            if label in hints
        ]
        groups = [self.labels.index(label) for label in self.labels]
        likelihoods = np.ascontiguousarray(likelihoods)
        states, smoothed, alone = native.smooth(likelihoods, rows, self.transitions, groups, priors)
        oddness = np.maximum(log_odds(odd_share), 0)
        return Decoded(states, log_odds(smoothed), log_odds(alone), oddness.take(rows))

    def confidence(self, decoded: Decoded) -> NDArray[np.float32]:
        """The chance that each second's label is right."""
        weights = np.ascontiguousarray(self.calibration, np.float32)
        return native.regress_by_state(decoded.states, decoded[1:], weights)


def log_odds(probabilities: NDArray[np.float32]) -> NDArray[np.float32]:
    return native.log_odds(probabilities, margin=1e-4)
