"""Learns the activity network from labelled recordings and varied copies of them."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from actiweek._errors import ArgumentError
from actiweek._vocabulary import Location
from actiweek.models._classifier import Mounting
from actiweek.models._features import FEATURE_NAMES, features, mirror_signs
from actiweek.models._labelled import STAIRS_DOWN, STAIRS_UP, Labelled
from actiweek.models._mounting import find_mountings
from actiweek.models._network import Network
from actiweek.models._perceptron import train_network
from actiweek.models._variation import Example, varied

MOST_STATES = 64
_HIDDEN = (96, 48)
_ROWS_PER_ROOT_SECOND = 35
"""From each copy of a data set, a class of n seconds gives this times the root of n rows: rare ones count."""
_WOBBLE_DEG = {"thigh": (10, 3, 3), "hip": (25, 2, 2)}
"""How far the axes that are found may be off: the SD of turns about up, forward and side."""
_BACK_TO_FRONT = {"thigh": 0.0, "hip": 0.05}


@dataclass(frozen=True, eq=False)
class Lesson:
    """What one recording has to teach: rows of features, and the state of each."""

    labelled: Labelled
    rows: NDArray[np.float16]
    states: NDArray[np.str_]


def prepare_lessons(
    labelled: Sequence[Labelled],
    *,
    state_of: Callable[[str], str | None],
    compass: Network,
    location: Location,
    copies: int,
    seed: int,
) -> list[Lesson]:
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for item in labelled:
        totals[item.dataset].update(_renamed(item.labels, state_of).tolist())

    def draw(item: Labelled) -> Iterator[tuple[NDArray[np.float32], NDArray[np.str_]]]:
        rng = np.random.default_rng([seed, zlib.crc32(item.key.encode())])
        original = Example.of(item)
        for copy in range(copies + 1):
            example = varied(original, rng) if copy else original
            states = _renamed(example.labels, state_of)
            names, codes = np.unique(states, return_inverse=True)
            shares = [_ROWS_PER_ROOT_SECOND / np.sqrt(totals[item.dataset][name] + 1) for name in names]
            chosen = np.flatnonzero((states != "") & (rng.random(len(states)) < np.take(shares, codes)))
            for mounting in find_mountings(example.seconds, compass, location).mountings:
                at = chosen[(chosen >= mounting.first_s) & (chosen < mounting.last_s)]
                rows = features(example.seconds, _wobbled(mounting, location, rng) if copy else mounting, at)
                rows[rng.random(len(rows)) < 0.5] *= mirror_signs(FEATURE_NAMES)
                yield rows, states[at]

    drawn = ((item, list(zip(*draw(item), strict=True))) for item in labelled)
    return [
        Lesson(item, np.concatenate(parts[0], dtype=np.float16), np.concatenate(parts[1]))
        for item, parts in drawn
        if parts
    ]


def learn_states(lessons: Sequence[Lesson], *, seed: int) -> tuple[Network, tuple[str, ...]]:
    """The network, and the state that each of its outputs stands for."""
    said = np.concatenate([lesson.states for lesson in lessons] or [np.array([], str)])
    states = np.unique(said).tolist()
    if not 2 <= len(states) <= MOST_STATES:
        raise ArgumentError(
            f"training needs from 2 to {MOST_STATES} different labels on recorded seconds, "
            f"and there are {len(states)}; check the labels and their times"
        )
    if {STAIRS_UP, STAIRS_DOWN, "stairs"} <= set(states):
        states.remove("stairs")
        undirected = said == "stairs"
        said[undirected] = np.random.default_rng(seed).choice([STAIRS_UP, STAIRS_DOWN], undirected.sum())
    rows = np.concatenate([lesson.rows for lesson in lessons], dtype=np.float32)
    return train_network(rows, np.searchsorted(states, said), hidden=_HIDDEN, seed=seed), tuple(states)


def _renamed(labels: NDArray[np.str_], state_of: Callable[[str], str | None]) -> NDArray[np.str_]:
    names, codes = np.unique(labels, return_inverse=True)
    return np.array([(name and state_of(name)) or "" for name in names.tolist()], str)[codes]


def _wobbled(mounting: Mounting, location: Location, rng: np.random.Generator) -> Mounting:
    turns_deg = rng.normal(0, _WOBBLE_DEG[location])
    turns_deg[0] += 180 * (rng.random() < _BACK_TO_FRONT[location])
    turn = Rotation.from_rotvec(turns_deg, degrees=True).as_matrix()
    return replace(mounting, rotation=(turn @ mounting.rotation).astype(np.float32))
