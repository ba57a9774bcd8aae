"""Trains the two networks that need no mounting: the axes network and the location check."""

import zlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from actiweek._vocabulary import LOCATIONS, STEPPING, Location
from actiweek.models._activity.augmentation import LabelledSeconds, augment
from actiweek.models._activity.fit_mlp import train_network
from actiweek.models._activity.location_check import is_rhythmic
from actiweek.models._features import MOTION_NAMES, mirror_signs
from actiweek.models._labelled import Labelled, activity_of
from actiweek.models._mlp import Mlp
from actiweek.models._orientation.gait_axes import brisk_seconds

from tools.training.datasets import SLADE_TRIALS, is_pocket
from tools.training.true_axes import true_axes

_COPIES = {"thigh": 2, "hip": 3, "wrist": 6}
_POCKET_WEIGHT, _CLASS_SHARES = 2.0, (0.37, 0.28, 0.27, 0.08)
_ROWS_PER_ROOT_SECOND = 6
_CARRIED_STEP = 8
_AXES_DROPOUT = {"thigh": 0.0, "hip": 0.05}
_MIRRORED_TARGETS = np.float32([1, 1, -1, 1, 1, -1, 1])


class BriskWindows(NamedTuple):
    """Brisk windows of one recording, and what the axes network should answer for each."""

    labelled: Labelled
    location: Location
    rows: np.ndarray
    is_gait: np.ndarray
    targets: np.ndarray
    """NaN for what is unknown, as most of the axes are in a pocket."""


def draw_windows(labelled: Sequence[Labelled], location: Location) -> Iterator[BriskWindows]:
    for item in labelled:
        if item.dataset == SLADE_TRIALS:
            continue
        rng = np.random.default_rng(zlib.crc32(item.key.encode()))
        original = LabelledSeconds.of(item)
        axes = None if is_pocket(item) else true_axes(original, item.dataset, location)
        yield BriskWindows(item, location, *_draw(original, axes, rng))
        for _ in range(_COPIES[location]):
            if copy := augment(original, (), location, rng):
                yield BriskWindows(item, location, *_draw(copy, axes, rng))


def train_axes_network(windows: Sequence[BriskWindows], location: Location) -> Mlp:
    parts = []
    for each in windows:
        if each.location == location:
            parts.append((each.rows, each.targets))
        elif location == "thigh" and each.location == "wrist":
            # A thigh sensor that is carried in the hand must give no estimate. The hip is too like a pocket.
            parts.append((each.rows[::_CARRIED_STEP], np.zeros_like(each.targets[::_CARRIED_STEP])))
    rows, targets = map(np.concatenate, zip(*parts, strict=True))
    return train_network(rows, targets, hidden=(64, 32), passes=6, dropout=_AXES_DROPOUT[location])


def train_location_check(windows: Sequence[BriskWindows]) -> Mlp:
    """A classifier of the three locations, with a pocket as the thigh, and of rhythms that are no gait."""
    parts = []
    for each in windows:
        kept = is_rhythmic(each.rows)
        places = np.where(each.is_gait[kept], LOCATIONS.index(each.location), len(LOCATIONS))
        weight = _POCKET_WEIGHT if is_pocket(each.labelled) and each.location == "thigh" else 1.0
        parts.append((each.rows[kept], places, np.full(len(places), weight)))
    rows, places, weights = map(np.concatenate, zip(*parts, strict=True))
    weights *= len(rows) * np.take(_CLASS_SHARES, places) / np.bincount(places, weights)[places]
    targets = places[:, None] == np.arange(len(_CLASS_SHARES))
    return train_network(rows, targets, hidden=(48, 16), passes=3, dropout=0.25, weights=np.float32(weights))


def _draw(
    example: LabelledSeconds, axes: np.ndarray | None, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    at = brisk_seconds(example.seconds, len(example.labels))
    at = at[~np.isin(example.labels[at], ["", "transition"])]
    names, codes, counts = np.unique(example.labels[at], return_inverse=True, return_counts=True)
    shares = _ROWS_PER_ROOT_SECOND * np.where(names == "walking", 2, 1) / np.sqrt(counts)
    kept = rng.random(len(at)) < shares[codes]
    is_gait = np.array([activity_of(name) in (*STEPPING, "cycling") for name in names], bool)[codes[kept]]
    rows, own_axes = example.seconds.unmounted(at[kept])
    mirrored = rng.random(len(rows)) < 0.5
    rows[mirrored] *= mirror_signs(MOTION_NAMES)
    walks = names[codes[kept]] == "walking"
    if axes is None:
        # Up is near a window's own mean in any gait, and in level walking it is that mean.
        across = np.where(walks, 0, np.nan)
        targets = np.column_stack(
            [np.ones(len(rows)), across, across, np.full((len(rows), 3), np.nan), walks]
        )
    else:
        targets = np.column_stack([own_axes @ axes[0], own_axes @ axes[1], walks])
    targets[~is_gait] = 0
    targets[mirrored] *= _MIRRORED_TARGETS
    return rows, is_gait, targets.astype(np.float32)
