"""A block of seconds as the results have them: with the nights, the corrections, and rest while in bed."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import Flags, Span
from actiweek._vocabulary import NON_WEAR
from actiweek.week._bed.postures import Night
from actiweek.week._bed.time_in_bed import in_bed_seconds
from actiweek.week._energy.met import ACTIVPAL_RESTING_MET
from actiweek.week._observation.observed import MEASURES, NO_ACTIVITY, Observed, Origin
from actiweek.week._review.corrections import PlacedCorrections, corrected_nights
from actiweek.week._rules import EnergyRules
from actiweek.week._sleep.scoring import Sleep, sleep_by_inactivity, sleep_by_index
from actiweek.week._sleep.wrist_rest import WristRest
from actiweek.week._summary.intensity import intensity_of
from actiweek.week._summary.second_rows import SecondRows
from actiweek.week._summary.stretches import LabelColumn


@dataclass(frozen=True, eq=False)
class Analysed:
    """Of the study period, only `kept` is this block's own: the rest is its margins."""

    observed: Observed
    kept: Span
    nights: list[Night]
    in_bed: Flags
    changed_s: NDArray[np.intp]
    """For each correction, the kept seconds that it changed."""
    wrist: WristRest | None = None
    sleep: Sleep | None = None

    @classmethod
    def of(cls, observed: Observed, nights: list[Night], kept: Span, rules: EnergyRules) -> Self:
        """`kept` counts from 1970. An export's own upright seconds stay out of bed."""
        wear = observed.wear
        own = kept.shifted(-observed.timeline.start_s)
        own = Span(max(own.first, wear.study.span.first), min(own.end, wear.study.span.end))
        can_rest = observed.is_from(Origin.SAMPLES) | observed.is_any_of(*rules.sedentary_labels)
        return cls(observed, own, nights, in_bed_seconds(nights, wear.worn & can_rest), np.zeros(0, np.intp))

    def corrected(self, corrections: PlacedCorrections) -> Self:
        """Seconds that are marked as worn were restored before they were classified."""
        if not corrections.rows:
            return self
        observed, before = self.observed, self.observed.wear
        marks = corrections.marks(len(self.in_bed))
        recorded = before.recorded & ~marks.excluded
        periods = (*before.periods, *corrections.periods())
        wear = replace(
            before, recorded=recorded, non_wear=(before.non_wear | marks.non_wear) & recorded, periods=periods
        )
        nights = corrected_nights(self.nights, marks, wear.worn)
        in_bed = in_bed_seconds(nights, wear.worn & (self.in_bed | marks.in_bed))

        was_off = before.non_wear if before.restored is None else before.non_wear | before.restored
        changed = (recorded != before.recorded) | (wear.non_wear != was_off) | (in_bed != self.in_bed)
        rows = marks.rows[slice(*self.kept)][changed[slice(*self.kept)]]
        changed_s = np.bincount(rows[rows >= 0], minlength=len(corrections.rows))
        measures = {
            name: np.where(recorded if name.endswith("_mg") else wear.worn, values, np.nan)
            for name, values in observed.measures.items()
        }
        codes = np.where(wear.worn, observed.codes, np.int16(NO_ACTIVITY))
        observed = replace(observed, wear=wear, codes=codes, measures=measures)
        return replace(self, observed=observed, nights=nights, in_bed=in_bed, changed_s=changed_s)

    def with_sleep(self, wrist: WristRest | None) -> Self:
        """Scores the corrected nights, and then lets go of the samples."""
        observed, sleep = self.observed, None
        if wrist:
            sleep = sleep_by_inactivity(observed, wrist, self.in_bed)
        elif observed.samples:
            sleep = sleep_by_index(observed, self.nights, self.in_bed)
        return replace(self, observed=replace(observed, samples=()), wrist=wrist, sleep=sleep)

    def at_rest_in_bed(self, rules: EnergyRules) -> Self:
        """A thigh looks the same seated as on the back, and turning over is no step: in bed, it is all lying.

        An export keeps the vendor's label and MET for its sitting and lying.
        """
        observed, labels = self.observed, self.observed.labels
        resting, is_sampled = observed.is_any_of(*rules.sedentary_labels), observed.is_from(Origin.SAMPLES)
        codes = observed.codes.copy()
        measures = {**observed.measures, "met": observed.measures["met"].copy()}
        sampled = self.in_bed & is_sampled & (codes != NO_ACTIVITY if "lying" in labels else resting)
        exported = self.in_bed & ~is_sampled & ~resting
        if "lying" in labels:
            codes[sampled | exported] = labels.index("lying")
        elif exported.any():
            codes[exported] = labels.index("sitting")
        for name, value in (("steps", 0), ("vendor_steps", 0), ("cadence_spm", np.nan)):
            if name in measures:
                measures[name] = measures[name].copy()
                measures[name][(sampled | exported) & np.isfinite(measures[name])] = value
        measures["met"][exported] = ACTIVPAL_RESTING_MET["lying"]
        if observed.lying_in_bed_met is not None:
            measures["met"][sampled] = observed.lying_in_bed_met
        return replace(self, observed=replace(observed, codes=codes, measures=measures))

    def to_rows(self, rules: EnergyRules) -> SecondRows:
        """The study period's seconds, margins included, with their intensity."""
        observed, wear = self.observed, self.observed.wear
        study = slice(*wear.study.span)
        codes = observed.codes[study] - np.int16(NO_ACTIVITY)
        codes[wear.non_wear[study]] = len(observed.labels) + 1
        stored = {name: observed.measures[name] for name in MEASURES if name in observed.measures}
        measures = {name: values[study].astype(np.float32, copy=False) for name, values in stored.items()}
        if (vendor_steps := observed.measures.get("vendor_steps")) is not None:
            measures["vendor_steps"] = vendor_steps[study]
        rows = SecondRows(
            time=observed.timeline.time_type,
            breaks=np.zeros(1, np.intp),
            breaks_s=np.array([observed.timeline.start_s + study.start]),
            recorded=wear.recorded[study],
            in_bed=self.in_bed[study],
            labels={"activity": LabelColumn.of_codes("activity", [None, *observed.labels, NON_WEAR], codes)},
            measures=measures,
        )
        return rows.with_labels(intensity_of(rows, rules))
