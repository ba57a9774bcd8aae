"""From the network's answer for each second to bouts, by a hidden Markov model."""

from dataclasses import asdict, dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from actiweek._native import models as native
from actiweek.models._classifier import Hints


@dataclass(frozen=True)
class Smoother:
    states: tuple[str, ...]
    labels: tuple[str, ...]
    """The label of each state: both directions on stairs may share one."""
    transitions: tuple[tuple[float, ...], ...]
    tempering: float

    @classmethod
    def usual(cls, states: tuple[str, ...], labels: tuple[str, ...]) -> Self:
        count = len(states)
        transitions = np.where(np.eye(count), 0.95, 0.05 / (count - 1))
        return cls(states, labels, tuple(map(tuple, transitions.tolist())), 0.6)

    @classmethod
    def from_dict(cls, stored: dict[str, Any]) -> Self:
        return cls(
            tuple(stored["states"]), tuple(stored["labels"]), stored["transitions"], stored["tempering"]
        )

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    def smooth(
        self, probabilities: NDArray[np.float32], rows: NDArray[np.int32], hints: Hints
    ) -> tuple[NDArray[np.int16], NDArray[np.float32]]:
        priors = [
            (state, np.ascontiguousarray(hints[label], np.float32))
            for state, label in enumerate(self.labels)
            if label in hints
        ]
        groups = [self.labels.index(label) for label in self.labels]
        transitions = np.array(self.transitions, np.float32)
        return native.smooth(probabilities**self.tempering, rows, transitions, groups, priors)
