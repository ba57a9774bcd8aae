"""A recording's row of `quality.csv`: where its numbers came from, and what to doubt."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import polars as pl

from actiweek._intervals import HOUR_S, MINUTE_S, Span, chained, hull
from actiweek._tables.quality import QUALITY
from actiweek.signal._calibration import Calibration
from actiweek.week._faults.whole_recording import Doubt
from actiweek.week._observation.provenance import Provenance
from actiweek.week._periods import Period
from actiweek.week._rules import DayRules
from actiweek.week._summary.valid_days import invalid_day_warnings
from actiweek.week._timeline import Timeline
from actiweek.week._trunk.quality import trunk_quality
from actiweek.week._trunk.sensor import TrunkSensor

MIN_WORN_S = 10 * MINUTE_S
MAX_MISSING_SHARE = 0.02
# Beyond this, an uncorrected sensor shifts ENMO by about a cut-point.
DOUBTFUL_ERROR_MG = 50.0
# So large an error, corrected in a few orientations, may remain in the others.
LARGE_ERROR_MG = 100.0


def quality_row(
    provenance: Provenance,
    timeline: Timeline,
    analysed: Span,
    periods: Sequence[Period],
    diary: pl.DataFrame,
    corrections: pl.DataFrame,
    summary: pl.DataFrame,
    days: pl.DataFrame,
    day_rules: DayRules,
    doubts: Sequence[Doubt],
    trunk_sensor: TrunkSensor | None,
    with_trunk_s: int,
) -> pl.DataFrame:
    """Make one person's row, without `id`. The `periods` lie within `analysed`, in order."""
    lost_s = Counter[str]()
    for period in periods:
        lost_s[period.kind] += period.span.length_s
    recorded_s = analysed.length_s - lost_s["gap"] - lost_s["fault"] - lost_s["excluded"]
    non_wear_s, changed_min = lost_s["non-wear"], corrections["changed_min"].sum()
    trunk = trunk_quality(
        trunk_sensor, provenance.trunk_clocks, analysed.first, with_trunk_s, recorded_s - non_wear_s
    )
    warnings = [
        *(_too_little(recorded_s, non_wear_s) if recorded_s or not provenance.warnings else []),
        *provenance.warnings,
        *trunk.warnings,
        *_many_gaps(analysed.length_s - lost_s["excluded"], recorded_s),
        *(doubt.warning for doubt in doubts),
        *_poor_calibration(provenance),
        *invalid_day_warnings(days, day_rules),
    ]
    notes = [
        *provenance.notes,
        *trunk.notes,
        *_clock_changes(timeline, analysed),
        *_routine_notes(provenance, summary, lost_s["idle sleep"]),
    ]
    if corrections.height:
        notes.insert(
            0, f"{corrections.height} correction(s) changed {changed_min:.1f} min; see corrections.csv"
        )
    calibration = provenance.calibration or Calibration()
    judged = diary.drop_nulls("agreement")
    values = {
        "file": provenance.path and str(provenance.path),
        "status": "warning" if warnings else "ok",
        "messages": " | ".join(dict.fromkeys([*warnings, *notes])) or None,
        "warnings": " | ".join(dict.fromkeys(warnings)) or None,
        "device": provenance.device,
        "format": provenance.format,
        "serial": provenance.serial,
        "location": provenance.location,
        "mounting": provenance.mounting,
        "model": provenance.model,
        "met_method": provenance.met_method,
        "rate_hz": provenance.rate_hz,
        "span_min": analysed.length_s / MINUTE_S,
        "missing_min": (analysed.length_s - recorded_s) / MINUTE_S,
        "non_wear_min": non_wear_s / MINUTE_S,
        "idle_sleep_min": lost_s["idle sleep"] / MINUTE_S,
        "corrected_min": changed_min,
        **trunk.cells,
        "calibration": provenance.calibration and calibration.method,
        "calibration_error_before_mg": calibration.error_before_mg,
        "calibration_error_after_mg": calibration.error_after_mg,
        "diary_agreement": np.average(judged["agreement"], weights=judged["recorded_min"])
        if len(judged)
        else None,
    }
    worn = _wear_period(analysed, periods)
    times = {"start": analysed.first, "end": analysed.end, "wear_start": worn.first, "wear_end": worn.end}
    row = pl.select(
        *(pl.lit(value).alias(name) for name, value in values.items()),
        *(
            pl.when(worn.length_s > 0 or not name.startswith("wear"))
            .then(timeline.times([second]))
            .alias(name)
            for name, second in times.items()
        ),
    )
    return QUALITY.conform(row)


def _wear_period(analysed: Span, periods: Sequence[Period]) -> Span:
    """From the first worn second to the last; without a length if there is none."""
    unworn = [hull(chain) for chain in chained((p.span for p in periods if p.kind != "idle sleep"), 0)]
    first = unworn[0].end if unworn and unworn[0].first == analysed.first else analysed.first
    return Span(first, unworn[-1].first if unworn and unworn[-1].end == analysed.end else analysed.end)


def _too_little(recorded_s: int, non_wear_s: int) -> list[str]:
    """A warning of too little data or wear. It comes first, since most other warnings follow from it."""
    if recorded_s < MIN_WORN_S:
        return [f"it holds only {recorded_s} s of data, too little to describe a day"]
    if recorded_s - non_wear_s < max(MIN_WORN_S, 0.02 * recorded_s):
        return ["the sensor lay still nearly all the time, so it counts as not worn"]
    return []


def _many_gaps(span_s: int, recorded_s: int) -> list[str]:
    if span_s - recorded_s > max(MIN_WORN_S, MAX_MISSING_SHARE * span_s):
        return [f"only {recorded_s / span_s:.1%} of the time from its start to its end has data"]
    return []


def _poor_calibration(provenance: Provenance) -> list[str]:
    calibration = provenance.calibration or Calibration()
    before_mg, after_mg = calibration.error_before_mg or 0, calibration.error_after_mg or 0
    if after_mg >= DOUBTFUL_ERROR_MG:
        state = "uncorrected" if calibration.why_not else "even after calibration"
        return [f"at rest it reads {after_mg:.0f} mg away from 1 g, {state}: ENMO is unreliable"]
    if calibration.method == "partial" and before_mg >= LARGE_ERROR_MG:
        return [
            f"at rest it read {before_mg:.0f} mg away from 1 g, which could be corrected only for the "
            "orientations it rested in; check the device"
        ]
    return []


def _clock_changes(timeline: Timeline, analysed: Span) -> list[str]:
    hourly = timeline.times([*range(*analysed, HOUR_S), analysed.end - 1]).to_list() if timeline.zone else []
    return [
        f"it runs over a clock change on {after:%Y-%m-%d}, so that day is not 1440 min long"
        for before, after in pairwise(hourly)
        if before.utcoffset() != after.utcoffset()
    ]


def _routine_notes(provenance: Provenance, summary: pl.DataFrame, idle_s: int) -> list[str]:
    notes = []
    if idle_s:
        notes.append(f"the posture was held through {idle_s / MINUTE_S:.1f} min of idle sleep")
    if provenance.calibration and provenance.calibration.why_not:
        notes.append(f"the factory calibration was kept: {provenance.calibration.why_not}")
    if provenance.calibration and provenance.calibration.method == "partial":
        notes.append("the calibration is partial: it holds for the orientations that the sensor rested in")
    if reason := summary["no_verdict_reason"].item():
        notes.append(f"no verdict: {reason}")
    return notes
