"""A second opinion on what an upright wearer does, by a small network that sees both sensors.

A thigh can take a slow walk for stairs, or hard cycling for running; the trunk moves quite differently in
each. The network is not told the thigh's answers, beyond when it walks, so it suits any thigh model.
`tools/training/trunk_gait.py` makes it.
"""

from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import Flags
from actiweek._vocabulary import STAIRS_DOWN, STAIRS_UP
from actiweek.models._classifier import Classification
from actiweek.models._features import MOTION_NAMES
from actiweek.models._file import read_model
from actiweek.models._mlp import Mlp
from actiweek.models._seconds import UsableSeconds, unit
from actiweek.signal._grid import ResampledSignal

Rows = NDArray[np.float32]

FILE = Path(__file__).with_name("gait.model")
LABELS = ("standing", "walking", "running", "cycling", "stairs")
STATES = (*LABELS[:-1], STAIRS_UP, STAIRS_DOWN)

_FLOOR_G, _FLOOR_CHANCE = 0.02, 0.003
_CHUNK_S, _ODD_REACH_S = 8192, 30


def _ignores_facing(name: str) -> bool:
    """Which way the trunk's sensor faces is unknown, so only features that stay the same are used."""
    is_even = name.count("forward") % 2 == name.count("side") % 2 == 0
    return (
        name.startswith(("wide", "stride", "rhythm")) and "swing" not in name and (is_even or " sd " in name)
    )


def _is_brief_and_even(name: str) -> bool:
    """A flight of stairs may last two seconds, and the sensor may be on either thigh."""
    return name.startswith(("previous", "own", "next", "narrow")) and (
        name.count("side") % 2 == 0 or " sd " in name
    )


_TRUNK_COLUMNS = [at for at, name in enumerate(MOTION_NAMES) if _ignores_facing(name)]
_THIGH_COLUMNS = [at for at, name in enumerate(MOTION_NAMES) if _is_brief_and_even(name)]


@dataclass(frozen=True)
class GaitThresholds:
    """Ours, set on HARTH, HAR70+ and DSADS with folds by person."""

    min_moving_g: float = 0.04
    """A thigh with a smaller SD stands still, and is believed."""
    min_walking_s: int = 30
    thigh_weight: float = 0.7
    """Of the thigh's log-probabilities, which are added to the network's."""
    against_costly: float = 0.3
    against_costly_if_odd: float = 8.0
    """In log-odds, against making standing or walking into more: always, and where the thigh finds only odd
    movement in the minute around. The network has seen no chores or games."""
    min_agreement: float = 0.6
    """If the network knows less of the thigh's walking for that, this trunk is unlike those it learnt."""


GAIT = GaitThresholds()


class PairedSeconds(NamedTuple):
    """Where it is `usable`, each of the thigh's seconds is the trunk's second in `places`."""

    thigh: ResampledSignal
    trunk: ResampledSignal
    places: NDArray[np.intp]
    usable: Flags
    tilt_deg: NDArray[np.float32]


@cache
def shipped_network() -> Mlp:
    return Mlp(read_model(FILE).arrays)


def settle_gait(activity: Classification, pair: PairedSeconds) -> Classification:
    """Weigh both opinions. A classifier other than actiweek's own kind keeps its answers."""
    if not (activity.mountings and set(LABELS) <= set(activity.labels)):
        return activity
    seconds, rows = describe_gait(activity, pair)
    if not len(seconds):
        return activity
    states = shipped_network().predict(rows)
    chances = np.column_stack([states[:, :-2], states[:, -2:].sum(axis=1)])
    scores = _around(np.log(chances + _FLOOR_CHANCE), seconds, 1)
    codes_of = np.array([activity.labels.index(label) for label in LABELS], np.int16)
    said = activity.codes[seconds, None] == codes_of
    walking = LABELS.index("walking")
    if np.mean(scores[said[:, walking]].argmax(axis=1) == walking) < GAIT.min_agreement:
        return activity
    sure = activity.confidence[seconds, None].clip(1 / len(LABELS), 1)
    scores += GAIT.thigh_weight * np.log(np.where(said, sure, (1 - sure) / (len(LABELS) - 1)).clip(0.01))
    handicap = GAIT.against_costly + GAIT.against_costly_if_odd * _odd_share(activity, seconds) ** 2
    scores[:, walking + 1 :] -= said[:, : walking + 1].any(axis=1, keepdims=True) * handicap
    odds = np.exp(scores)

    codes, confidence = activity.codes.copy(), activity.confidence.copy()
    codes[seconds], confidence[seconds] = codes_of[odds.argmax(axis=1)], odds.max(axis=1) / odds.sum(axis=1)
    is_changed = codes[seconds] != activity.codes[seconds]
    # The thigh's doubt may be that this is none of the activities, which the network cannot tell.
    confidence[seconds] = np.where(is_changed, confidence[seconds], (confidence[seconds] + sure[:, 0]) / 2)
    descending = None if activity.descending is None else activity.descending.copy()
    if descending is not None:
        up, down = _around(states[:, -2:], seconds, 2).T
        descending[seconds[is_changed]] = ((down > up) & (codes[seconds] == codes_of[-1]))[is_changed]
    return replace(activity, codes=codes, confidence=confidence, descending=descending)


def _odd_share(activity: Classification, seconds: NDArray[np.intp]) -> Rows:
    if activity.odd_movement is None:
        return np.zeros((len(seconds), 1), np.float32)
    return _around(activity.odd_movement[seconds, None].astype(np.float32), seconds, _ODD_REACH_S)


def describe_gait(activity: Classification, pair: PairedSeconds) -> tuple[NDArray[np.intp], Rows]:
    """The seconds of upright movement, and their features: as they are, and beside the wearer's walking."""
    thigh_sd_g = np.linalg.norm(pair.thigh.sds_g, axis=1)
    seconds = np.flatnonzero(pair.usable & activity.is_in(*LABELS) & (thigh_sd_g >= GAIT.min_moving_g))
    walks = activity.is_in("walking")[seconds]
    if walks.sum() < GAIT.min_walking_s:
        return seconds[:0], np.zeros((0, 0), np.float32)
    places = pair.places[seconds]
    sizes_g = [
        *(thigh_sd_g[seconds], np.linalg.norm(pair.trunk.sds_g[places], axis=1)),
        *(pair.thigh.mad_mg[seconds] / 1000, pair.trunk.mad_mg[places] / 1000),
    ]
    levels = np.log(np.column_stack(sizes_g) + _FLOOR_G)
    slopes = np.column_stack(
        [_thigh_slope(activity, pair.thigh, seconds), np.radians(pair.tilt_deg[seconds])]
    )
    rows = np.column_stack(
        [
            *(_around(levels, seconds, reach_s) for reach_s in (0, 1, 4)),
            *(_around(slopes, seconds, reach_s) for reach_s in (1, 4)),
            _trunk_motion(pair.trunk, places),
        ]
    )
    compared = np.hstack([rows, _thigh_motion(activity, pair.thigh, seconds)], dtype=np.float32)
    return seconds, np.hstack([rows, compared - np.median(compared[walks], axis=0)], dtype=np.float32)


def _thigh_motion(activity: Classification, thigh: ResampledSignal, seconds: NDArray[np.intp]) -> Rows:
    usable, rows = UsableSeconds.of(thigh), np.zeros((len(seconds), len(_THIGH_COLUMNS)), np.float32)
    for mounting in activity.mountings:
        describe = usable.describer(mounting)
        first, end = np.searchsorted(seconds, [mounting.first_s, mounting.last_s]).tolist()
        for at in range(first, end, _CHUNK_S):
            chunk = slice(at, min(at + _CHUNK_S, end))
            rows[chunk] = describe(seconds[chunk])[:, _THIGH_COLUMNS]
    return rows


def _thigh_slope(activity: Classification, thigh: ResampledSignal, seconds: NDArray[np.intp]) -> Rows:
    """The angle from upright, in radians."""
    slopes = np.zeros(len(seconds), np.float32)
    for mounting in activity.mountings:
        own = slice(*np.searchsorted(seconds, [mounting.first_s, mounting.last_s]))
        slopes[own] = np.arccos((unit(thigh.means_g[seconds[own]]) @ mounting.rotation[0]).clip(-1, 1))
    return slopes


def _trunk_motion(trunk: ResampledSignal, places: NDArray[np.intp]) -> Rows:
    rising, which = np.unique(places, return_inverse=True)
    usable = UsableSeconds.of(trunk)
    chunks = (rising[first : first + _CHUNK_S] for first in range(0, len(rising), _CHUNK_S))
    return np.concatenate([usable.unmounted(chunk)[0][:, _TRUNK_COLUMNS] for chunk in chunks])[which]


def _around(rows: NDArray[np.floating], seconds: NDArray[np.intp], reach_s: int) -> Rows:
    """The mean of the rows whose seconds lie within `reach_s` of each one's."""
    sums = np.cumsum(np.pad(rows, ((1, 0), (0, 0))), axis=0, dtype=np.float64)
    firsts, ends = np.searchsorted(seconds, [seconds - reach_s, seconds + reach_s + 1])
    return np.asarray((sums[ends] - sums[firsts]) / (ends - firsts)[:, None], np.float32)
