"""Diaries: what is usable in them, and a sentence for each row that is not."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from typing import Literal

import polars as pl

from actiweek._errors import ReadError
from actiweek._log import log
from actiweek.io._spreadsheet.cells import NoSuchTableError
from actiweek.io._spreadsheet.dates import DateOrder, as_zone, check_date_order
from actiweek.io._spreadsheet.dialect import Dialect
from actiweek.io._spreadsheet.header import how_to_map
from actiweek.io._spreadsheet.table import Columns, Table, TableSource, name_key, read_table
from actiweek.io._spreadsheet.time_column import TIME_HEADINGS
from actiweek.io._study.diaries.event_list import as_entries
from actiweek.io._study.diaries.rows import (
    ENTRY_COLUMNS,
    LONGEST_ENTRY,
    LONGEST_OVERNIGHT,
    DiaryRow,
    UnusableRowError,
    group_by_id,
    read_entries,
)
from actiweek.io._study.diaries.sleep_log import DiaryDate, read_sleep_log
from actiweek.io._study.diaries.sleep_log_columns import sleep_log_columns
from actiweek.io._study.start_end import OrderEvidence, Period, swap_hint

DIARY_COLUMNS: Columns = {
    **ENTRY_COLUMNS,
    "start": (
        *ENTRY_COLUMNS["start"],
        "started",
        "time started",
        "time start",
        "time from",
        "activity start",
        "activity start time",
        "event start",
    ),
    "end": (
        *ENTRY_COLUMNS["end"],
        "ended",
        "time ended",
        "time end",
        "time to",
        "finish time",
        "activity end",
        "activity end time",
        "event end",
    ),
    "time": (*TIME_HEADINGS, "event time"),
    "bedtime": (),
    "rise_time": (),
}

_SPELLINGS = {
    "sleep": "sleep sleeping asleep slept nightsleep night nighttime bed bedtime inbed timeinbed "
    "tobed wenttobed slaap slapen nacht schlaf schlafen sommeil søvn",
    "non-wear": "nw mnw fnw forcednw nietgedragen afgedaan nichtgetragen abgelegt",
    "cycling": "cycling cycle bike biking bicycle bicycling fiets fietsen radfahren fahrrad velo",
}
_CANONICAL = {word: activity for activity, words in _SPELLINGS.items() for word in words.split()}
_SENSOR = "(?:(?:the)?(?:device|sensor|monitor|accelerometer|activpal|actigraph|belt|watch))?"
_NOT_WORN = re.compile(
    f"{_SENSOR}(?:no[nt]?(?:wear|worn|wearing)|remov(?:e|ed|al)(?:of)?|(?:taken?|took|taking)?{_SENSOR}off)"
    f"{_SENSOR}(?:time|period)?"
)
# Beside these words, `night` and `off` belong to a roster of shifts.
_SHIFTS, _SHIFT_WORDS = frozenset({"early", "late", "evening"}), frozenset({"night", "off"})
_LONGEST_NON_WEAR = timedelta(days=14)
_SCHEMA = pl.Schema(
    {"row": pl.Int64(), "activity": pl.String(), "start": pl.Datetime("us"), "end": pl.Datetime("us")}
)


@dataclass(frozen=True)
class PersonDiary:
    """One person's rows as typed. They become times once the recording's dates are known."""

    entries: tuple[DiaryRow, ...]
    evidence: OrderEvidence
    layout: Literal["entries", "sleep log", "events"] = "entries"
    as_typed: frozenset[str] = frozenset()
    """Activities that do not have their usual meaning in this diary."""

    def resolve(
        self, recorded: Period, *, zone: str | tzinfo | None = None
    ) -> tuple[pl.DataFrame, list[str]]:
        """The usable rows as `row, activity, start, end` in order of start, and why the others are not.

        Times are the local clock, as is `recorded`; those typed with a UTC offset are moved to `zone`.
        Entries may overlap, and may reach past either end of the recording.
        """
        orders = self.evidence.orders(
            [moment for entry in self.entries for moment in entry.moments], recorded
        )
        usable: dict[tuple[str, datetime, datetime], int] = {}
        problems = []
        for entry in self._placed(orders, recorded, as_zone(zone)):
            typed = entry.activity or ""
            activity = typed if typed in self.as_typed else usual_activity(typed)
            try:
                start, end = entry.span(orders, recorded[0], as_zone(zone))
                _check_plausible(start, end, recorded, self._longest(activity))
            except UnusableRowError as cause:
                place = f" (at {entry.place})" if entry.place else ""
                problems.append(f"diary row {entry.row}{place} is left out: it {cause}")
            else:
                usable.setdefault((activity, start, end), entry.row)
        rows = [(row, *entry) for entry, row in usable.items()]
        return pl.DataFrame(rows, schema=_SCHEMA, orient="row").sort("start", "row"), problems

    def _placed(self, orders: tuple[DateOrder, ...], recorded: Period, zone: tzinfo | None) -> list[DiaryRow]:
        if self.layout == "events":
            return as_entries(self.entries, orders, recorded, zone)
        if self.layout == "sleep log":
            return [entry.on(recorded[0].date()) for entry in self.entries]
        return list(self.entries)

    def _longest(self, activity: str) -> timedelta:
        if self.layout == "events" and activity == "sleep":  # The rising was forgotten.
            return LONGEST_OVERNIGHT
        spans_days = activity == "non-wear" or (self.layout == "events" and activity == "leisure")
        return _LONGEST_NON_WEAR if spans_days else LONGEST_ENTRY


def read_diary(
    source: TableSource,
    *,
    date_order: DateOrder | None = None,
    dialect: Dialect | None = None,
    diary_date: DiaryDate | None = None,
) -> dict[str, PersonDiary]:
    """Each person's diary by typed id, from a row per activity, a sleep log or a list of events.

    `diary_date` says what a sleep log's dates stand for, where the log does not show it.
    """
    table = read_table(
        source,
        DIARY_COLUMNS,
        required=("id",),
        kind="diary",
        ragged=True,
        dialect=dialect,
        repeatable=("date", "bedtime", "rise_time"),
    )
    has_ends = "end" in table or "duration_min" in table
    has_entries = "activity" in table and ("start" in table or "time" in table)
    if not (has_entries and has_ends) and (columns := sleep_log_columns(table)):
        nights, evidence = read_sleep_log(table, columns, check_date_order(date_order), diary_date)
        return {person: PersonDiary(tuple(own), evidence, "sleep log") for person, own in nights.items()}
    _check_columns(table)
    is_events = not has_ends and ("time" in table or "event" in name_key(table.headings["activity"]))
    if "start" not in table:
        table = table.renamed("time", "start")
    entries, evidence = read_entries(table, date_order, with_ends=not is_events)
    as_typed = _shift_words(table, entries)
    return {
        person: PersonDiary(tuple(own), evidence, "events" if is_events else "entries", as_typed)
        for person, own in group_by_id(table, entries).items()
    }


def usual_activity(typed: str) -> str:
    """Sleep, non-wear and cycling under their one name; any other activity as it is."""
    before_reason = name_key(re.split(r"[(:,]| - | for ", typed)[0])
    if _NOT_WORN.fullmatch(name_key(typed)) or (
        before_reason != "off" and _NOT_WORN.fullmatch(before_reason)
    ):
        return "non-wear"
    return _CANONICAL.get(name_key(typed), typed)


def _check_columns(table: Table) -> None:
    absent = ["activity"] * ("activity" not in table) + ["start"] * (
        "start" not in table and "time" not in table
    )
    if absent:
        raise NoSuchTableError(
            f"{table.source}: has no column {' or '.join(map(repr, absent))}; the diary needs a header with "
            "id, activity, start and end; or id, date, bedtime and rise_time; or id, date, time and event. "
            f"It has: {', '.join(table.headings.values())[:200]}; {how_to_map(absent[0])}"
        )
    if (
        "date" in table
        and sum(name_key(own) == name_key(table.headings["date"]) for own in table.headings.values()) > 1
    ):
        raise ReadError(
            f"{table.source}: has two columns named {table.headings['date']!r}; remove or rename one"
        )


def _shift_words(table: Table, entries: list[DiaryRow]) -> frozenset[str]:
    activities = {entry.activity for entry in entries}
    if not (activities & _SHIFTS and (words := _SHIFT_WORDS & activities)):
        return frozenset()
    log.warning(
        "%s: %s may name a shift here, and guides nothing; write sleep or non-wear if that is meant",
        table.source,
        " or ".join(map(repr, sorted(words))),
    )
    return words


def _check_plausible(start: datetime, end: datetime, recorded: Period, longest: timedelta) -> None:
    if end <= recorded[0] or start >= recorded[1]:
        raise UnusableRowError(
            f"runs from {start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}, outside the recording "
            f"({recorded[0]:%Y-%m-%d %H:%M} to {recorded[1]:%Y-%m-%d %H:%M}){swap_hint(start, end, recorded)}"
        )
    if end - start > longest:
        raise UnusableRowError(f"lasts {(end - start) / timedelta(hours=1):.0f} hours; check its dates")
