"""Trains the network that sees thigh and trunk together: python -m tools.training.trunk_gait DATA"""

import argparse
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from actiweek._vocabulary import STAIRS_UP
from actiweek.methods import load_model
from actiweek.models._activity.fit_mlp import train_network
from actiweek.models._file import ModelFile, write_model
from actiweek.models._labelled import Labelled, read_labelled, shifted
from actiweek.models._mlp import Mlp
from actiweek.signal._grid import resample_recording
from actiweek.week._trunk.gait import FILE, STATES, PairedSeconds, describe_gait
from actiweek.week._trunk.tilt import trunk_tilt_deg

from tools.training.datasets import credits_for
from tools.validation.perturbations import degraded, paced

PAIRS = {"harth-thigh": "harth-back", "har70-thigh": "har70-back", "dsads-thigh": "dsads-chest"}
_PACES = np.array([0.72, 0.85, 1.12])
_FIRST_STAIRS = STATES.index(STAIRS_UP)
_OTHERS_KEPT, _STAIRS_WEIGHT = 0.25, 0.5
"""Together, a second of stairs counts twice."""


class GaitExamples(NamedTuple):
    """One person's rows of features, each with its place in `STATES`."""

    thigh: Labelled
    rows: np.ndarray
    states: np.ndarray


def labelled_pairs(data: Path) -> Iterator[tuple[Labelled, Labelled]]:
    """Each thigh with its trunk. They share a clock."""
    for thighs, trunks in PAIRS.items():
        trunk_of = {item.person: item for item in read_labelled(data / "labelled" / trunks)}
        yield from ((item, trunk_of[item.person]) for item in read_labelled(data / "labelled" / thighs))


def gait_examples(thigh: Labelled, trunk: Labelled) -> GaitExamples:
    """As recorded, and at other paces: few of the labelled people take stairs slowly."""
    rng = np.random.default_rng(zlib.crc32(thigh.key.encode()))
    forms = [(thigh, trunk)]
    for pace, stored in zip(_PACES * rng.lognormal(0, 0.04, 3), (replace, degraded, replace), strict=True):
        own, other = (paced(item, pace, pace * rng.lognormal(0, 0.1)) for item in (thigh, trunk))
        forms.append((own, stored(other)))
    rows, states = map(np.concatenate, zip(*(_described(*form) for form in forms), strict=True))
    kept = (states >= _FIRST_STAIRS) | ((states >= 0) & (rng.random(len(states)) < _OTHERS_KEPT))
    return GaitExamples(thigh, rows[kept], states[kept])


def _described(thigh: Labelled, trunk: Labelled) -> tuple[np.ndarray, np.ndarray]:
    signal, other = resample_recording(thigh.recording), resample_recording(trunk.recording)
    activity = load_model("thigh")._classify(signal, worn=signal.recorded)
    labels = np.char.replace(thigh._labels_on(signal), "shuffling", "standing")
    states = np.array([STATES.index(label) if label in STATES else -1 for label in labels.tolist()])
    places = shifted(np.arange(other.seconds), other.start_s - signal.start_s, signal.seconds, -1)
    usable = signal.recorded & (places >= 0) & other.recorded[places]
    upright = activity.is_in("walking"), activity.is_in("standing")
    tilt_deg = trunk_tilt_deg(other.means_g[places], usable, usable, *upright)
    seconds, rows = describe_gait(
        activity, PairedSeconds(signal, other, places, np.isfinite(tilt_deg), tilt_deg)
    )
    return rows, states[seconds]


def train_gait_network(examples: Sequence[GaitExamples]) -> Mlp:
    rows, states = np.concatenate([e.rows for e in examples]), np.concatenate([e.states for e in examples])
    weights = np.where(states >= _FIRST_STAIRS, _STAIRS_WEIGHT, 1).astype(np.float32)
    targets = states[:, None] == np.arange(len(STATES))
    return train_network(rows, targets, hidden=(64, 32), passes=10, dropout=0.15, weights=weights)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    data = parser.parse_args().data
    pairs = list(labelled_pairs(data))
    network = train_gait_network([gait_examples(*pair) for pair in pairs])
    training = {"credits": credits_for(data, [item for pair in pairs for item in pair])}
    write_model(FILE, ModelFile("trunk gait", {"labels": STATES, "training": training}, network.arrays))
