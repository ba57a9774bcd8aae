"""The public recordings that the shipped models are trained and scored on."""

import json
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np
from actiweek import Recording
from actiweek._vocabulary import Location
from actiweek.models._labelled import Labelled, read_labelled
from actiweek.models._seconds import unit

from tools.training.calorimetry_trials import Trial, read_trials
from tools.training.simulated_belt import BELT, simulated_belt

SETS: dict[Location, tuple[str, ...]] = {
    "thigh": (
        "dsads-thigh",
        "dsads-leftthigh",
        "har70-thigh",
        "harth-thigh",
        "lendt-thigh",
        "mex-thigh",
        "motionsense-pocket",
        "oxstep-pocket",
        "selfback-thigh",
        "wisdm-pocket",
    ),
    "hip": ("dsads-chest", "hapt-waist", "har70-back", "harth-back", "lmu-waist", "sisfall-waist"),
    "wrist": ("selfback-wrist",),
}
WITH_A_MODEL: tuple[Location, ...] = ("thigh", "hip")
FOR_SCORING_ONLY = ("hapt-waist", "mex-thigh", "sisfall-waist")
"""Their licences forbid commercial use or are unknown, so no shipped model may learn from them."""
ON_THE_WRIST = tuple(f"wisdm-pocket/{person}" for person in (1637, 1638, 1639, 1640))
"""Published as from the phone, but they shake by up to 0.5 g in brushing teeth and by over 1 g in clapping,
as only an arm does. They are learnt as wrists, and still scored as published."""
SLADE, SLADE_TRIALS = "slade-thigh", "slade-trials"
"""The calorimetry trials: all of a person's in one recording, and each in one of its own."""

_SLADE_CREDIT = {"citation": "Slade, Kochenderfer, Delp, Collins 2021, Nat Commun 12:4312", "licence": "MIT"}
_RATE_HZ, _TRIAL_S, _REST_S = 50, 80, 40
_THIGH_UP, _THIGH_FORWARD = np.array([0.0, 1, 0]), np.array([1.0, 0, 0])


def read_sets(data: Path, location: Location) -> list[Labelled]:
    labelled = [item for name in SETS[location] for item in read_labelled(data / "labelled" / name)]
    return labelled + list(_slade_recordings(data)) if location == "thigh" else labelled


def may_train(labelled: Sequence[Labelled]) -> list[Labelled]:
    return [item for item in labelled if item.dataset not in FOR_SCORING_ONLY]


def study_of(item: Labelled) -> str:
    return item.dataset.partition("-")[0]


def is_pocket(item: Labelled) -> bool:
    return item.dataset.endswith("-pocket")


def is_belt(item: Labelled) -> bool:
    return item.dataset.endswith(f"-{BELT}")


def belts(trunks: Sequence[Labelled], thighs: Sequence[Labelled]) -> list[Labelled]:
    """A simulated belt for each person whose trunk and right thigh were measured together."""
    by_key = {item.key: item for item in thighs}
    pairs = ((trunk, by_key.get(f"{study_of(trunk)}-thigh/{trunk.person}")) for trunk in trunks)
    return [belt for trunk, thigh in pairs if thigh and (belt := simulated_belt(trunk, thigh))]


def credits_for(data: Path, labelled: Sequence[Labelled]) -> dict[str, dict[str, str]]:
    known = json.loads((data / "labelled" / "datasets.json").read_text(encoding="utf-8"))
    known |= {SLADE: _SLADE_CREDIT, SLADE_TRIALS: _SLADE_CREDIT}
    known |= {item.dataset: known[f"{study_of(item)}-thigh"] for item in labelled if is_belt(item)}
    names = sorted({item.dataset for item in labelled})
    return {name: {key: known[name][key] for key in ("citation", "licence")} for name in names}


def _slade_recordings(data: Path) -> Iterator[Labelled]:
    """The only slow stair climbing there is. A trial alone also shows how to do without level walking."""
    rng = np.random.default_rng(0)
    moving = (trial for trial in read_trials(data / "energy") if trial.strides is not None)
    for _, group in groupby(moving, lambda trial: trial.subject):
        trials = list(group)
        yield _after_rest(trials, SLADE, rng)
        yield from (_after_rest([trial], SLADE_TRIALS, rng) for trial in trials)


def _after_rest(trials: Sequence[Trial], dataset: str, rng: np.random.Generator) -> Labelled:
    """Repeated strides after simulated sitting and standing, which are left without a label."""
    postures = unit(np.stack([_THIGH_FORWARD, _THIGH_UP]) + rng.normal(0.05, 0.08, (2, 3)))
    rest = np.repeat(postures, _REST_S * _RATE_HZ, axis=0)
    time_s = np.arange(_TRIAL_S * _RATE_HZ) / _RATE_HZ
    xyz = np.concatenate(
        [rest + rng.normal(0, 0.005, rest.shape), *(trial.strides(time_s) for trial in trials)]
    )
    labels = np.repeat(["", *(trial.activity for trial in trials)], [2 * _REST_S] + [_TRIAL_S] * len(trials))
    return Labelled(trials[0].subject, dataset, Recording.from_arrays(xyz, rate_hz=_RATE_HZ), labels, 0)
