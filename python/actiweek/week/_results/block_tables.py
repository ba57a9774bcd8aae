"""What is kept of a block once its seconds are written: its rows of each table, and a few sums."""

from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._intervals import MINUTE_S, Span, flagged
from actiweek.week._analysed import Analysed
from actiweek.week._bed.plausibility import night_warnings
from actiweek.week._behaviour.propass_days import propass_days
from actiweek.week._diary import NOT_WORN, SLEEP, PlacedDiary
from actiweek.week._observation.minute_signal import MinuteSignal
from actiweek.week._observation.provenance import Provenance
from actiweek.week._periods import Period, settled_periods
from actiweek.week._review.diary_fit import misfit_warnings
from actiweek.week._rhythm.minutes import ClockMinutes
from actiweek.week._sleep.night_rows import sleep_columns
from actiweek.week._summary.person_tables import CalendarTables, tabulate
from actiweek.week._summary.second_rows import SecondRows
from actiweek.week._verdict.daily_minutes import DailyMinutes, daily_minutes
from actiweek.week._wearer import Wearer


@dataclass(frozen=True, eq=False)
class BlockTables:
    """Spans count from 1970."""

    kept: Span
    labels: tuple[str, ...]
    calendar: CalendarTables
    nights: pl.DataFrame
    periods: list[Period]
    by_definition: DailyMinutes
    propass: pl.DataFrame | None
    diary_s: NDArray[np.float64]
    """For each diary entry: its recorded seconds, and those in which the sensor agrees, or NaN."""
    changed_s: NDArray[np.intp]
    with_trunk_s: int
    provenance: Provenance
    minute_signal: MinuteSignal | None
    minutes: ClockMinutes


def tabulate_block(block: Analysed, seconds: SecondRows, wearer: Wearer) -> BlockTables:
    """`seconds` still has the margins, so that a bout across a cut keeps its length."""
    observed, settings = block.observed, wearer.settings
    wear, timeline = observed.wear, observed.timeline
    diary = wearer.diary.since(timeline.start_s)
    if diary.is_given:
        seconds = seconds.with_labels(diary.domains(wear.study.span))
    calendar = _calendar(seconds, observed.labels, observed.provenance, wearer)
    if block.kept != wear.study.span:
        first, last = (
            timeline.wall_clock(second).date() for second in (block.kept.first, block.kept.end - 1)
        )
        calendar = calendar.between(first, last)
    warnings = night_warnings(block.nights, wear.worn, settings.bed, timeline)
    if settings.bed.detect and diary.entries:
        warnings += misfit_warnings(diary, wear.worn, block.in_bed, block.kept)
    periods = settled_periods(wear.periods, wear.recorded, wear.non_wear, block.kept)
    return BlockTables(
        kept=block.kept.shifted(timeline.start_s),
        labels=observed.labels,
        calendar=calendar,
        nights=_nights(block),
        periods=[period.shifted(timeline.start_s) for period in periods],
        by_definition=daily_minutes(block, seconds.labels["intensity"], settings),
        propass=propass_days(block, calendar.days, settings.energy) if settings.propass else None,
        diary_s=_diary_beside_sensor(block, diary),
        changed_s=block.changed_s,
        with_trunk_s=block.kept.flagged_s(observed.with_trunk) if wearer.trunk else 0,
        provenance=observed.provenance.adding(warnings),
        minute_signal=observed.minute_signal,
        minutes=ClockMinutes.of(block, settings.energy),
    )


def days_between(earlier: BlockTables, later: BlockTables, wearer: Wearer) -> list[CalendarTables]:
    """The rows of the whole days without data between two blocks, if there are any."""
    timeline = wearer.timeline
    first = timeline.wall_clock(earlier.kept.end - 1).date() + timedelta(days=1)
    last = timeline.wall_clock(later.kept.first).date() - timedelta(days=1)
    if first > last:
        return []
    ends = pl.DataFrame(timeline.times([earlier.kept.end, later.kept.first - 1]))
    blank = ["intensity", "domain"] if wearer.diary.is_given else ["intensity"]
    ends = ends.with_columns(recorded=False, **{name: pl.lit(None, pl.String) for name in blank})
    return [_calendar(SecondRows.of(ends), earlier.labels, earlier.provenance, wearer).between(first, last)]


def _calendar(
    seconds: SecondRows, labels: tuple[str, ...], source: Provenance, wearer: Wearer
) -> CalendarTables:
    days, energy = wearer.settings.days, wearer.settings.energy
    if source.met_method == "activpal":  # An export keeps the vendor's METs, whatever the settings ask.
        energy = replace(energy, method="activpal")
    return tabulate(seconds, location=source.location, activities=labels, days=days, energy=energy)


def _diary_beside_sensor(block: Analysed, diary: PlacedDiary) -> NDArray[np.float64]:
    observed, named = block.observed, {entry.activity for entry in diary.entries}
    if not named:
        return np.zeros((0, 2))
    seen = {label: observed.is_any_of(label) for label in observed.labels if label in named}
    seen |= {SLEEP: block.in_bed, NOT_WORN: observed.wear.non_wear}
    judged = observed.wear.recorded & flagged([block.kept], len(block.in_bed))
    seen = {activity: flags & judged for activity, flags in seen.items()}
    return np.array(
        [
            (span.flagged_s(judged), span.flagged_s(seen[activity]) if activity in seen else np.nan)
            for _, activity, span in diary.entries
        ],
        np.float64,
    )


def _nights(block: Analysed) -> pl.DataFrame:
    """A night belongs to the block in which it begins."""
    nights = [night for night in block.nights if block.kept.first <= night.span.first < block.kept.end]
    in_bed_s = [night.span.flagged_s(block.in_bed) for night in nights]
    return pl.DataFrame(
        {
            "start": block.observed.timeline.times([night.span.first for night in nights]),
            "end": block.observed.timeline.times([night.span.end for night in nights]),
            "in_bed_min": pl.Series(in_bed_s, dtype=pl.Float64) / MINUTE_S,
            "times_up": pl.Series([len(night.bouts) - 1 for night in nights], dtype=pl.Int64),
            "source": pl.Series([night.source for night in nights], dtype=pl.String),
        }
    ).hstack(sleep_columns(nights, block.sleep, block.observed.wear.worn, block.observed.timeline))
