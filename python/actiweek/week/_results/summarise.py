"""Puts a person's blocks together into a `Week`."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import polars as pl

from actiweek._intervals import Span
from actiweek._tables.intervals.corrections import CORRECTIONS
from actiweek._tables.intervals.diary import DIARY
from actiweek._tables.intervals.nights import NIGHTS
from actiweek._tables.intervals.periods import PERIODS
from actiweek._tables.propass import PROPASS
from actiweek._tables.quality import QUALITY
from actiweek.week._faults.whole_recording import find_doubts, without_verdict
from actiweek.week._observation.minute_signal import MinuteSignal
from actiweek.week._observation.provenance import Provenance, merged
from actiweek.week._periods import NO_DATA, Period, joined_periods, outside, periods_table
from actiweek.week._results.block_tables import BlockTables, days_between
from actiweek.week._results.quality_row import quality_row
from actiweek.week._rhythm.minutes import ClockMinutes
from actiweek.week._rhythm.person_row import with_sleep_and_rhythm
from actiweek.week._summary.participants import to_participants
from actiweek.week._summary.person_tables import CalendarTables
from actiweek.week._verdict.definitions import definitions_table
from actiweek.week._wearer import Wearer
from actiweek.week._week import Week


def summarise(seconds: pl.DataFrame, blocks: Sequence[BlockTables], wearer: Wearer) -> Week:
    """The blocks are in order of time, and `seconds` is handed on as it is."""
    person, timeline = wearer.person, wearer.timeline
    empty = [days for earlier, later in pairwise(blocks) for days in days_between(earlier, later, wearer)]
    calendar = CalendarTables.joined([*(block.calendar for block in blocks), *empty])
    provenance = _provenance(blocks, wearer)
    doubts = find_doubts(calendar.days, provenance.calibration)
    summary = without_verdict(
        to_participants(calendar.days, age=person.age, days=wearer.settings.days), doubts
    )
    nights = pl.concat([block.nights for block in blocks])
    minutes = ClockMinutes.joined([block.minutes for block in blocks])
    summary = with_sleep_and_rhythm(summary, minutes, nights, calendar.days, wearer.settings.bed)

    analysed = Span(blocks[0].kept.first, blocks[-1].kept.end)
    gaps = (Period(Span(one.kept.end, other.kept.first), "gap", NO_DATA) for one, other in pairwise(blocks))
    periods = joined_periods([*(period for block in blocks for period in block.periods), *gaps])
    diary = wearer.diary.table(timeline, np.array([block.diary_s for block in blocks]))
    corrections = wearer.corrections.table(timeline, np.sum([block.changed_s for block in blocks], axis=0))
    quality = quality_row(
        provenance,
        timeline,
        analysed,
        periods,
        diary,
        corrections,
        summary,
        calendar.days,
        wearer.settings.days,
        doubts,
        wearer.trunk,
        sum(block.with_trunk_s for block in blocks),
    )
    periods = joined_periods([*periods, *outside(_study(wearer), wearer.extent)])

    def with_id(table: pl.DataFrame) -> pl.DataFrame:
        return table.select(pl.lit(person.id, pl.String).alias("id"), pl.all())

    return Week(
        seconds=seconds,
        hours=with_id(calendar.hours),
        days=with_id(calendar.days),
        summary=with_id(summary),
        quality=QUALITY.conform(quality, person_id=person.id),
        nights=NIGHTS.conform(nights, person_id=person.id),
        domains=with_id(calendar.domains),
        diary=DIARY.conform(diary, person_id=person.id),
        periods=PERIODS.conform(periods_table(periods, timeline), person_id=person.id),
        corrections=CORRECTIONS.conform(corrections, person_id=person.id),
        definitions=definitions_table((b.by_definition for b in blocks), calendar.days, summary, wearer),
        propass=_propass(blocks, person.id),
        _minute_signal=MinuteSignal.joined([block.minute_signal for block in blocks]),
    )


def _propass(blocks: Sequence[BlockTables], person_id: str) -> pl.DataFrame:
    days = [block.propass for block in blocks if block.propass is not None]
    return PROPASS.conform(pl.concat(days), person_id=person_id) if days else PROPASS.empty()


def _study(wearer: Wearer) -> Span:
    spans = [device.study.span for device in wearer.opened.devices]
    return Span(min(span.first for span in spans), max(span.end for span in spans))


def _provenance(blocks: Sequence[BlockTables], wearer: Wearer) -> Provenance:
    opened, timelines = wearer.opened, [device.timeline for device in wearer.opened.devices]
    warnings = [*opened.warnings, *(warning for timeline in timelines for warning in timeline.warnings)]
    notes = [*opened.notes, *(note for timeline in timelines for note in timeline.notes)]
    problems = [*wearer.diary.problems, *wearer.corrections.problems]
    return merged([block.provenance for block in blocks]).adding([*warnings, *problems], notes)
