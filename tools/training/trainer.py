"""Trains the shipped models on all people, or on some of them for cross-validation."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np
from actiweek._vocabulary import LOCATIONS, STAIRS_ONE_WAY, STEPPING, Location
from actiweek.models._activity.classifier import ActivityClassifier
from actiweek.models._activity.training import LYING_OR_SITTING, TrainingSet
from actiweek.models._features import FEATURE_NAMES, MOTION_NAMES, movement_g
from actiweek.models._file import ModelFile
from actiweek.models._labelled import Labelled
from actiweek.models._mlp import Mlp

from tools.training.datasets import (
    ON_THE_WRIST,
    SETS,
    WITH_A_MODEL,
    belts,
    credits_for,
    is_pocket,
    may_train,
    read_sets,
)
from tools.training.orientation import BriskWindows, draw_windows, train_axes_network, train_location_check

Choice = Callable[[Labelled], bool]

_COPIES = {"thigh": 4, "hip": 6}
_MOVING_G = 0.08


class Trainer:
    """Computes the features once, for as many models as are asked for."""

    def __init__(self, data: Path) -> None:
        self.data = data
        self.labelled = {location: read_sets(data, location) for location in SETS}
        self._training_sets: dict[Location, list[TrainingSet]] = {}

    def model(self, location: Location, learns_from: Choice | None = None) -> ActivityClassifier:
        """A model whose two networks are trained on the recordings that `learns_from` accepts, or on all."""
        axes_network, training_sets = self._axes_networks[location], self._training_sets_at(location)
        if learns_from:
            axes_network = train_axes_network(
                [each for each in self._windows if learns_from(each.labelled)], location
            )
            training_sets = [
                training_set for training_set in training_sets if learns_from(training_set.labelled)
            ]
        model = untrained(location, axes_network)._fit(training_sets)
        model._credits = credits_for(self.data, [training_set.labelled for training_set in training_sets])
        return model

    def location_check(self, learns_from: Choice | None = None) -> ModelFile:
        windows = [each for each in self._windows if not learns_from or learns_from(each.labelled)]
        training = {"credits": credits_for(self.data, [each.labelled for each in windows])}
        description = {"labels": LOCATIONS, "training": training, "features": MOTION_NAMES}
        return ModelFile("location", description, train_location_check(windows).arrays)

    @cached_property
    def _learnt(self) -> dict[Location, list[Labelled]]:
        learnt = {location: may_train(labelled) for location, labelled in self.labelled.items()}
        return {
            "thigh": [item for item in learnt["thigh"] if item.key not in ON_THE_WRIST],
            "hip": learnt["hip"] + belts(learnt["hip"], learnt["thigh"]),
            "wrist": learnt["wrist"] + [item for item in learnt["thigh"] if item.key in ON_THE_WRIST],
        }

    @cached_property
    def _windows(self) -> list[BriskWindows]:
        return [each for location in SETS for each in draw_windows(self._learnt[location], location)]

    @cached_property
    def _axes_networks(self) -> dict[Location, Mlp]:
        return {location: train_axes_network(self._windows, location) for location in WITH_A_MODEL}

    def _training_sets_at(self, location: Location) -> list[TrainingSet]:
        if location not in self._training_sets:
            drawn = untrained(location, self._axes_networks[location])._training_sets(self._learnt[location])
            self._training_sets[location] = [
                _credible(each) if is_pocket(each.labelled) else each for each in drawn
            ]
        return self._training_sets[location]


def _credible(pocket: TrainingSet) -> TrainingSet:
    """Without the rows that belie their trial's one label: pauses, and a phone whose axes were not found.

    A phone slides about a seated thigh, so it must not teach what tells sitting from lying.
    """
    up, states = pocket.rows[:, FEATURE_NAMES.index("now up")], pocket.states
    belied = np.isin(states, [*STEPPING, *STAIRS_ONE_WAY]) & (
        (movement_g(pocket.rows) < _MOVING_G) | (up < 0.3)
    )
    belied |= (states == "standing") & (up < 0.75)
    belied |= (states == "sitting") & ((up > 0.75) | (up < -0.3))
    states = np.where(states == "sitting", LYING_OR_SITTING, states)
    return replace(pocket, rows=pocket.rows[~belied], states=states[~belied])


def untrained(location: Location, axes_network: Mlp) -> ActivityClassifier:
    model = ActivityClassifier(location=location, only_activities=True, copies=_COPIES[location])
    model.name, model._axes_network = location, axes_network
    return model
