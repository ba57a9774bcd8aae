"""Steps and MET per second: the activity first, then what that activity costs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import DTypeLike, NDArray

from actiweek._errors import ArgumentError
from actiweek._vocabulary import ACTIVITIES, STAIRS_ONE_WAY, Location
from actiweek.io._study.participant_table import Participant
from actiweek.methods._van_hoek_intensity import LEVELS, count_minutes
from actiweek.models._classifier import Classification
from actiweek.signal._grid import ResampledSignal
from actiweek.week._energy import met as equations
from actiweek.week._energy.cut_points import met_by_cut_points, published_cut_points_mg
from actiweek.week._energy.levels import INTENSITY_CLASSES, nominal_mets
from actiweek.week._energy.steps import GAITS, Motion, measure_motion
from actiweek.week._guidelines import ADULT_FROM_AGE, is_under
from actiweek.week._rules import EnergyRules

_GAITS = GAITS | dict.fromkeys(STAIRS_ONE_WAY, GAITS["stairs"])
_NO_STEPS = dict.fromkeys([*ACTIVITIES, *STAIRS_ONE_WAY], 0.0)
_MOST_ACTIVE_SITTING = 0.2
_NOMINAL = "each MET only stands for an intensity, and is no measure of energy, so met_h is null"


@dataclass(frozen=True)
class Energy:
    """A value per second, NaN where it is unknown. Only stepping seconds have a cadence."""

    met: NDArray[np.float32]
    steps: NDArray[np.float32]
    cadence_spm: NDArray[np.float32]
    warnings: list[str]
    notes: list[str] = field(default_factory=list)
    other_mets: Mapping[str, NDArray[np.float32]] = field(default_factory=dict)
    """For other definitions: `activpal_met` on the thigh, and `second_met` from cut-points per second."""


@dataclass(frozen=True)
class _ActivityCodes:
    """Runs of seconds, each with its place in `activities`, or -1 if it has none or is off the body."""

    codes: NDArray[np.int16]
    lengths_s: NDArray[np.intp]
    activities: Sequence[str]

    @classmethod
    def of(cls, codes: NDArray[np.int16], activities: Sequence[str]) -> Self:
        """From a code per second."""
        is_first = np.ones(len(codes), np.bool_)
        is_first[1:] = codes[1:] != codes[:-1]
        firsts = np.flatnonzero(is_first)
        return cls(codes[firsts], np.diff(firsts, append=len(codes)), activities)

    def per_second(self, values: Mapping[str, float], default: float, dtype: DTypeLike) -> NDArray[Any]:
        table = np.array([*(values.get(a, default) for a in self.activities), default], dtype)
        return np.repeat(table[self.codes], self.lengths_s)

    def look_up(self, values: Mapping[str, float], default: float = np.nan) -> NDArray[np.float32]:
        return self.per_second(values, default, np.float32)

    def among(self, *activities: str) -> NDArray[np.bool_]:
        return self.per_second(dict.fromkeys(activities, True), False, np.bool_)


def estimate_energy(
    signal: ResampledSignal,
    classification: Classification | None,
    *,
    worn: NDArray[np.bool_],
    person: Participant,
    location: Location,
    rules: EnergyRules,
) -> Energy:
    """Estimate MET, steps and cadence. Without a classification, as on the wrist, there is only a MET."""
    method = rules.method_at(location)
    worn = worn & signal.recorded
    warnings, notes = [], []
    if is_under(person.age, ADULT_FROM_AGE):
        warnings.append("METs and cut-points were made for adults, so a child's intensities are rough")
    others = {}
    if method in ("enmo", "mad"):
        others["second_met"] = _by_cut_points(signal, worn, location, replace(rules, epoch_s=1))
    if classification is None:
        met = _by_cut_points(signal, worn, location, rules)
        unknown = np.full(signal.seconds, np.nan, np.float32)
        return Energy(met, unknown, unknown, warnings, other_mets=others)

    codes = np.where(worn, classification.codes, np.int16(-1))
    labelled = _ActivityCodes.of(codes, classification.labels)
    seconds = replace(labelled, activities=[rules.activity_for(label) for label in classification.labels])
    cadence_spm = np.full(signal.seconds, np.nan, np.float32)
    steps = seconds.look_up({} if location == "wrist" else _NO_STEPS)
    if location != "wrist":
        motion = measure_motion(signal, seconds.per_second(_GAITS, 0, np.uint8), location)
        steps[motion.seconds] = motion.whole_steps()
        cadence_spm[motion.seconds] = np.where(motion.stepping, motion.cadence_spm.round(1), np.nan)
    if location == "thigh":
        others["activpal_met"] = seconds.look_up(equations.ACTIVPAL_RESTING_MET)
        others["activpal_met"][motion.seconds] = equations.activpal_met(motion).round(2)

    if method in ("enmo", "mad"):
        met = _by_cut_points(signal, worn, location, rules)
    elif method == "van_hoek":
        met = _by_van_hoek(signal, worn, rules)
        notes.append(f"van Hoek's rule takes much standing for moderate activity; {_NOMINAL}")
        warnings += _active_sitting(met[seconds.among("sitting")], rules)
    elif method == "activpal":
        met = others["activpal_met"].copy()
    else:
        weight_kg = person.weight_kg if rules.use_weight else None
        if rules.use_weight and weight_kg is None:
            warnings.append("energy.use_weight is set, but this person has no weight_kg, so METs go without")
        met = _by_model(signal, seconds, motion, classification.descending, location, weight_kg)
        if classification.odd_movement is not None:
            odd = np.flatnonzero(classification.odd_movement & seconds.among("standing", "walking"))
            met[odd] = equations.odd_movement_met(signal.sds_g[odd], location).round(2)
        if by_class := INTENSITY_CLASSES.intersection(seconds.activities):
            np.copyto(met, seconds.look_up(nominal_mets(rules)), where=seconds.among(*by_class))
            notes.append(f"the model's classes are intensities; {_NOMINAL}")
        if classification.own_met is not None:
            try:
                own = classification.own_met(person)
                np.copyto(met, own, where=worn & np.isfinite(own))
            except ArgumentError as error:
                met[:] = np.nan
                return Energy(met, steps, cadence_spm, [*warnings, f"no METs and no verdict: {error}"])
    if rules.mets:
        fixed = labelled.look_up(rules.mets)
        for values in (met, others.get("second_met", met)):
            np.copyto(values, fixed, where=np.isfinite(fixed))
    warnings += _unknown_labels(labelled, met, steps, location)
    return Energy(met, steps, cadence_spm, warnings, notes, others)


def lying_in_bed_met(
    classification: Classification | None, location: Location, rules: EnergyRules
) -> float | None:
    """What a second in bed costs; None if that does not follow from its label."""
    method = rules.method_at(location)
    if classification is None:
        return None
    if "lying" in rules.mets:
        return rules.mets["lying"]
    if method in ("enmo", "mad", "van_hoek") or (method == "model" and classification.own_met):
        return None
    return equations.ACTIVPAL_RESTING_MET["lying"] if method == "activpal" else equations.IN_BED_MET


def _by_cut_points(
    signal: ResampledSignal, worn: NDArray[np.bool_], location: Location, rules: EnergyRules
) -> NDArray[np.float32]:
    method = rules.method_at(location)
    return met_by_cut_points(
        signal.mad_mg if method == "mad" else signal.enmo_mg,
        worn,
        start_s=signal.start_s,
        epoch_s=rules.epoch_s,
        cut_points_mg=rules.cut_points_mg
        or published_cut_points_mg(method, location, signal.recording.device),
    )


def _by_van_hoek(signal: ResampledSignal, worn: NDArray[np.bool_], rules: EnergyRules) -> NDArray[np.float32]:
    minutes = count_minutes(signal, worn, second_medians=True)
    mets = np.array([*map(nominal_mets(rules).get, LEVELS)], np.float32)
    return np.where(worn, mets[minutes.levels][minutes.of_seconds], np.float32("nan"))


def _active_sitting(met: NDArray[np.float32], rules: EnergyRules) -> list[str]:
    share = float(np.mean(met >= rules.moderate_met)) if len(met) else 0
    if share <= _MOST_ACTIVE_SITTING:
        return []
    return [
        f"van Hoek's rule takes {share:.0%} of sitting for moderate activity or more, against 8% in the "
        "paper, so active minutes are too high; travel and restless legs do that"
    ]


def _by_model(
    signal: ResampledSignal,
    seconds: _ActivityCodes,
    motion: Motion,
    descending: NDArray[np.bool_] | None,
    location: Location,
    weight_kg: float | None,
) -> NDArray[np.float32]:
    met = seconds.look_up(equations.RESTING_MET)
    standing = np.flatnonzero(seconds.among("standing"))
    met[standing] = equations.standing_met(signal.sds_g.take(standing, axis=0), location).round(2)

    moving = _ActivityCodes.of(
        np.repeat(seconds.codes, seconds.lengths_s)[motion.seconds], seconds.activities
    )
    share_down = moving.look_up({"stairs_up": 0, "stairs_down": 1}, 0.5)
    if descending is not None:
        np.copyto(share_down, descending[motion.seconds], where=moving.among("stairs"))
    met[motion.seconds] = equations.moving_met(motion, share_down, location, weight_kg).round(2)
    return met


def _unknown_labels(
    labelled: _ActivityCodes, met: NDArray[np.float32], steps: NDArray[np.float32], location: Location
) -> list[str]:
    def without(values: NDArray[np.float32]) -> str:
        lacks = np.logical_or.reduceat(np.isnan(values), np.cumsum(labelled.lengths_s) - labelled.lengths_s)
        codes = labelled.codes[lacks & (labelled.codes >= 0)]
        return ", ".join(repr(labelled.activities[code]) for code in np.unique(codes).tolist())

    warnings = []
    if labels := without(met):
        warnings.append(
            f"no MET is known for {labels}, so active minutes and the verdict are null where that occurs; "
            "name it in energy.mets or energy.treat_as in the settings"
        )
    if location != "wrist" and (labels := without(steps)):
        warnings.append(
            f"steps are not counted in {labels}, so they are null where that occurs; "
            "name it in energy.treat_as in the settings"
        )
    return warnings
