"""Whether a whole recording can be a person's: its gravity at rest, and what its days are made of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import polars as pl

from actiweek.signal._calibration import Calibration


@dataclass(frozen=True)
class PlausibilityThresholds:
    """Actiweek's own. One day above a `rare` amount is doubted; a typical day above a `max` is refused."""

    max_gravity_error_mg: float = 150.0
    """What is left after calibration. A sound sensor has under 20 mg."""
    full_day_min: float = 600.0
    """The wear of the days that show what is typical."""
    rare_stairs_min: float = 90.0
    max_stairs_min: float = 180.0
    rare_running_min: float = 180.0
    max_running_min: float = 300.0
    rare_cycling_min: float = 480.0
    max_cycling_min: float = 720.0
    rare_steps: float = 60_000.0
    max_steps: float = 90_000.0
    min_sitting_share: float = 0.01
    """Of the time awake, over all full days."""
    min_awake_min: float = 1200.0
    """With less time awake than this, the lack of sitting is only doubted."""


PLAUSIBILITY = PlausibilityThresholds()
_CHECK = "check the wear location, the sampling rate and who wore the sensor"
NOT_PLAUSIBLE = "the recording is not plausible"
_VERDICTS = r"^(meets_.*|.*_borderline|who_chance|.*_per_week(_low|_high)?)$"


class Doubt(NamedTuple):
    """What was found, what to do about it, and whether it rules out a verdict."""

    finding: str
    advice: str
    impossible: bool

    @property
    def warning(self) -> str:
        return f"{self.finding}; {self.advice}"


def find_doubts(days: pl.DataFrame, calibration: Calibration | None) -> list[Doubt]:
    """Judge one person's days, from raw samples or from Events."""
    full_days = days.filter(pl.col("wear_min") >= PLAUSIBILITY.full_day_min)
    return [*_wrong_gravity(calibration), *_too_much(days, full_days), *_no_sitting(full_days)]


def without_verdict(summary: pl.DataFrame, doubts: Sequence[Doubt]) -> pl.DataFrame:
    """A person's row, without verdicts and weekly minutes if the recording cannot be a person's."""
    findings = [doubt.finding for doubt in doubts if doubt.impossible]
    if not findings:
        return summary
    return summary.with_columns(
        pl.when(False).then(pl.col(_VERDICTS)).name.keep(),
        enough_days=False,
        no_verdict_reason=pl.lit(f"{NOT_PLAUSIBLE}: {findings[0]}"),
    )


def _wrong_gravity(calibration: Calibration | None) -> Iterator[Doubt]:
    error_mg = calibration.error_after_mg if calibration else None
    if error_mg is not None and error_mg > PLAUSIBILITY.max_gravity_error_mg:
        finding = f"at rest, gravity reads {error_mg / 1000:.2f} g away from 1 g"
        yield Doubt(finding, "check the unit, the range and the device", impossible=True)


def _too_much(days: pl.DataFrame, full_days: pl.DataFrame) -> Iterator[Doubt]:
    limits = PLAUSIBILITY
    for column, words, rare, most in (
        ("stairs_min", "min on stairs", limits.rare_stairs_min, limits.max_stairs_min),
        ("running_min", "min of running", limits.rare_running_min, limits.max_running_min),
        ("cycling_min", "min of cycling", limits.rare_cycling_min, limits.max_cycling_min),
        ("steps", "steps", limits.rare_steps, limits.max_steps),
    ):
        if column not in days.columns or not (high := days.filter(pl.col(column) > rare)).height:
            continue
        amounts = full_days[column].fill_null(0).to_numpy()
        if len(amounts) and (typical := np.median(amounts)) > most:
            yield Doubt(f"a typical day has {typical:,.0f} {words}", _CHECK, impossible=True)
        else:
            date, amount = high.sort(column).select("date", column).row(-1)
            others = f", the most of {high.height} such days" if high.height > 1 else ""
            yield Doubt(f"{date} has {amount:,.0f} {words}{others}, which is rare", _CHECK, impossible=False)


def _no_sitting(full_days: pl.DataFrame) -> Iterator[Doubt]:
    if "sitting_min" not in full_days.columns or not full_days["sitting_min"].count():
        return
    awake_min, seated_min, steps = full_days.select(
        (pl.col("wear_min") - pl.col("in_bed_min").fill_null(0)).sum(),
        pl.sum_horizontal(pl.col("^(sitting|lying)_min$")).sum(),
        pl.col("steps").sum(),
    ).row(0)
    if steps and seated_min < PLAUSIBILITY.min_sitting_share * awake_min:
        sitting = f"{seated_min:.0f} min of sitting in {awake_min / 60:.0f} h awake"
        finding = f"it has {steps:,.0f} steps but only {sitting}"
        yield Doubt(finding, _CHECK, impossible=awake_min >= PLAUSIBILITY.min_awake_min)
