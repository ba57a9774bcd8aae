"""Trains the activity network on labelled recordings and augmented copies of them."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from actiweek._errors import ArgumentError
from actiweek._vocabulary import SEDENTARY, STAIRS_ONE_WAY, Location
from actiweek.models._activity.augmentation import SIMULATED, LabelledSeconds, augment
from actiweek.models._activity.fit_mlp import train_network, train_regression
from actiweek.models._activity.fitted import FittedModel
from actiweek.models._activity.lying_or_sitting import cues
from actiweek.models._activity.recipe import ODD, RECIPES, Recipe
from actiweek.models._classifier import Mounting
from actiweek.models._features import FEATURE_NAMES, mirror_signs, movement_g
from actiweek.models._labelled import Labelled
from actiweek.models._mlp import Mlp
from actiweek.models._orientation.estimate import find_mountings

MOST_STATES = 64
LYING_OR_SITTING = "lying or sitting"
_EITHER = {"stairs": STAIRS_ONE_WAY, LYING_OR_SITTING: SEDENTARY}
"""Rows that are one of two states, where both are known."""
_HIDDEN = (96, 48)
_ROWS_PER_ROOT_SECOND = 30
"""From each copy of a data set, a class of n seconds gives this times the root of n rows: rare ones count."""
_PASSES = 3
_ODD_LABELS = ("other", "jumping", SIMULATED)
_SLIGHT_G, _ODD_G = 0.05, 0.12
"""Odd movement is left out below the first. Below the second it is standing, if the sensor is upright."""
_UPRIGHT = 0.85
_SECONDS_PER_ODD_SPELL, _MOST_ODD_SPELLS, _SIMULATED_SHARE = 200, 14, 0.45
_INTO_CYCLING = 0.1
"""Cycling is a sustained rhythm: its counted starts and ends are made this much rarer."""
_TRANSITION_POWER = 0.6
"""Counted transitions are softened: windows overlap, and protocols change activity too seldom."""
_LONGEST_CHANGE_S = 10


_Rows = tuple[NDArray[np.float32], NDArray[np.str_]]


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """The rows of features drawn from one recording and its augmented copies, and the state of each row."""

    labelled: Labelled
    rows: NDArray[np.float16]
    states: NDArray[np.str_]
    sequence: NDArray[np.str_]
    """The state of every second, in order."""


def prepare_training_sets(
    labelled: Sequence[Labelled],
    *,
    state_of: Callable[[str], str | None],
    axes_network: Mlp,
    location: Location,
    learns_odd_movement: bool,
    copies: int,
    seed: int,
) -> list[TrainingSet]:
    """Draw rows of features from each recording and from `copies` augmented copies of it.

    `state_of` gives the state that a label is trained as, or None to leave the label out.
    """
    recipe = RECIPES[location]

    def state_or_odd(label: str) -> str | None:
        return ODD if learns_odd_movement and label in _ODD_LABELS else state_of(label)

    def states_of(example: LabelledSeconds) -> NDArray[np.str_]:
        states = _renamed(example.labels, state_or_odd)
        states[(states == ODD) & (example.seconds.strength_g < _SLIGHT_G)] = ""
        return states

    def mountings_of(example: LabelledSeconds) -> tuple[Mounting, ...]:
        return find_mountings(
            example.seconds, axes_network, location, follows_bouts=location == "thigh"
        ).bouts

    originals = [LabelledSeconds.of(item) for item in labelled]
    totals: dict[str, Counter[str]] = defaultdict(Counter)
    for item, original in zip(labelled, originals, strict=True):
        totals[item.dataset].update(states_of(original).tolist())

    def draw(item: Labelled, original: LabelledSeconds) -> Iterator[_Rows]:
        rng = np.random.default_rng([seed, zlib.crc32(item.key.encode())])
        as_worn = mountings_of(original)
        spells = min(int(np.count_nonzero(original.labels)) // _SECONDS_PER_ODD_SPELL, _MOST_ODD_SPELLS)
        for copy in range(copies + 1):
            example: LabelledSeconds | None = original
            if copy:
                example = augment(original, as_worn, location, rng, odd_spells=spells * learns_odd_movement)
            if example is None:
                continue
            states = states_of(example)
            names, codes = np.unique(states, return_inverse=True)
            shares = [_ROWS_PER_ROOT_SECOND / np.sqrt(totals[item.dataset][name] + 1) for name in names]
            chances = np.where(example.labels == SIMULATED, _SIMULATED_SHARE, np.take(shares, codes))
            chosen = np.flatnonzero((states != "") & (rng.random(len(states)) < chances))
            for mounting in mountings_of(example) if copy else as_worn:
                within = chosen[(chosen >= mounting.first_s) & (chosen < mounting.last_s)]
                turned = list(_with_axes_errors(mounting, recipe, rng)) if copy else [mounting]
                for first, axes in enumerate(turned):
                    at = within[first :: len(turned)]
                    rows = example.seconds.describer(axes)(at)
                    rows[rng.random(len(rows)) < 0.5] *= mirror_signs(FEATURE_NAMES)
                    yield _without_gentle_odd_movement(rows, states[at], "standing" in totals[item.dataset])

    drawn = (
        (item, list(zip(*draw(item, original), strict=True)))
        for item, original in zip(labelled, originals, strict=True)
    )
    return [
        TrainingSet(
            item,
            np.concatenate(parts[0], dtype=np.float16),
            np.concatenate(parts[1]),
            _renamed(item.labels, state_of),
        )
        for item, parts in drawn
        if parts
    ]


def _without_gentle_odd_movement(
    rows: NDArray[np.float32], states: NDArray[np.str_], knows_standing: bool
) -> _Rows:
    gentle = (states == ODD) & (movement_g(rows) < _ODD_G)
    stands = gentle & (rows[:, FEATURE_NAMES.index("now up")] > _UPRIGHT) & knows_standing
    return rows[~gentle | stands], np.where(stands, "standing", states)[~gentle | stands]


def fit_model(
    training_sets: Sequence[TrainingSet],
    *,
    label_of: Callable[[str], str | None],
    location: Location,
    seed: int,
) -> FittedModel:
    """Fit the network, the regression for lying or sitting, and the transitions between states."""
    row_states = np.concatenate(
        [training_set.states for training_set in training_sets] or [np.array([], str)]
    )
    names, codes = np.unique(row_states, return_inverse=True)
    either = {name: parts for name, parts in _EITHER.items() if set(parts) <= set(names)}
    states = [name for name in names.tolist() if name != ODD and name not in either]
    if not 2 <= len(states) <= MOST_STATES:
        raise ArgumentError(
            f"training needs from 2 to {MOST_STATES} different labels on recorded seconds, "
            f"and there are {len(states)}; check the labels and their times"
        )
    recipe = RECIPES[location]
    knows_odd = {ODD, "standing", "walking"} <= set(names)
    outputs = [*states, ODD] if knows_odd else states
    targets = np.array([np.isin(outputs, either.get(name, name)) for name in names.tolist()])[codes]
    weights = np.array([recipe.row_weights.get(name, 1) for name in names.tolist()], np.float32)[codes]
    rows = np.concatenate([training_set.rows for training_set in training_sets])
    learnt = slice(None) if knows_odd else row_states != ODD
    network = train_network(
        rows[learnt],
        targets[learnt],
        hidden=_HIDDEN,
        passes=_PASSES,
        dropout=recipe.dropout,
        weights=weights[learnt],
        seed=seed,
    )
    reclining = None
    if location == "thigh" and set(SEDENTARY) <= set(states):
        sedentary = np.isin(names, SEDENTARY)[codes]
        reclining = train_regression(cues(rows[sedentary]), row_states[sedentary] == "lying")
    labels = tuple(label_of(state) or state for state in states)
    has_stairs = "walking" in states and bool({"stairs", *STAIRS_ONE_WAY} & set(states))
    return FittedModel(
        tuple(states),
        labels,
        _with_priors(network, [recipe.log_priors.get(output, 0) for output in outputs]),
        reclining,
        _transitions(training_sets, states),
        np.array([recipe.calibration.get(label, recipe.calibration[""]) for label in labels], np.float32),
        recipe.odd_movement_g if knows_odd else None,
        recipe.brisk_standing_g if knows_odd else None,
        recipe.stairs_shift if has_stairs else None,
        follows_bouts=location == "thigh",
        odd_shift=recipe.odd_shift if knows_odd else None,
    )


def _with_priors(network: Mlp, log_priors: Sequence[float]) -> Mlp:
    last = f"biases{len(_HIDDEN)}"
    return Mlp(network.arrays | {last: network.arrays[last] + np.array(log_priors, np.float32)})


def _transitions(training_sets: Sequence[TrainingSet], states: list[str]) -> NDArray[np.float32]:
    """The chance of each change of state per second; symmetric, so that smoothing favours no state."""
    counts = np.zeros((len(states), len(states)))
    for training_set in training_sets:
        known = np.flatnonzero(np.isin(training_set.sequence, states))
        codes, follows = (
            np.searchsorted(states, training_set.sequence[known]),
            np.diff(known) <= _LONGEST_CHANGE_S,
        )
        np.add.at(counts, (codes[:-1][follows], codes[1:][follows]), 1)
    seconds = counts.sum(axis=1) + 1
    changes = ((counts + counts.T + 1) / np.add.outer(seconds, seconds)) ** _TRANSITION_POWER
    rarer = np.where(np.equal(states, "cycling"), _INTO_CYCLING, 1)
    changes *= np.outer(rarer, rarer)
    np.fill_diagonal(changes, 0)
    changes /= max(1, 2 * changes.sum(axis=1).max())
    return np.asarray(changes + np.diag(1 - changes.sum(axis=1)), np.float32)


def _renamed(labels: NDArray[np.str_], state_of: Callable[[str], str | None]) -> NDArray[np.str_]:
    names, codes = np.unique(labels, return_inverse=True)
    return np.array([(name and state_of(name)) or "" for name in names.tolist()], str)[codes]


def _with_axes_errors(mounting: Mounting, recipe: Recipe, rng: np.random.Generator) -> Iterator[Mounting]:
    for sds_deg in recipe.axes_errors_deg:
        turns_deg = rng.normal(0, sds_deg)
        turns_deg[0] += 180 * (rng.random() < recipe.back_to_front)
        turn = Rotation.from_rotvec(turns_deg, degrees=True).as_matrix()
        yield replace(mounting, rotation=(turn @ mounting.rotation).astype(np.float32))
