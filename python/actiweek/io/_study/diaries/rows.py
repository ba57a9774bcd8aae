"""Rows of who did what from when to when, as diaries and logbooks have them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta, tzinfo
from typing import TypeVar

from actiweek._errors import ReadError
from actiweek._log import log
from actiweek.io._spreadsheet.dates import (
    STATE_THE_ORDER,
    DateOrder,
    Moment,
    TypedDate,
    check_date_order,
    parse_moments,
    shown_order,
)
from actiweek.io._spreadsheet.header import how_to_map
from actiweek.io._spreadsheet.table import Columns, Table
from actiweek.io._study.headings import ID_SPELLINGS
from actiweek.io._study.ids import clean_id, id_key
from actiweek.io._study.start_end import DATE_HEADINGS, SPAN_COLUMNS, OrderEvidence, TypedTime, typed_times

ENTRY_COLUMNS: Columns = {
    "id": ID_SPELLINGS,
    "activity": (
        "activity type",
        "activiteit",
        "aktivitat",
        "aktivitet",
        "activite",
        "label",
        "domain",
        "type",
        "event",
        "event type",
        "activity name",
        "type of activity",
    ),
    **SPAN_COLUMNS,
    "date": DATE_HEADINGS,
    "duration_min": ("duration", "minutes", "duur"),
}

LONGEST_ENTRY = timedelta(hours=24)
# An end before its start is the next morning only if that makes a night or a shift; else it is a slip.
LONGEST_OVERNIGHT = timedelta(hours=16)
_LONGEST_MISDATED_NIGHT = timedelta(hours=13)
_MINUTES_PER = {"min": 1, "mins": 1, "minutes": 1, "h": 60, "hours": 60, "s": 1 / 60, "sec": 1 / 60}

_Entry = TypeVar("_Entry")


class UnusableRowError(Exception):
    """Says what is wrong with a row, in words that follow the row's number."""


class AmbiguousDateError(UnusableRowError):
    """Nothing tells whether the row's date has the day or the month first."""


@dataclass(frozen=True)
class DiaryRow:
    """One row of a diary or logbook, as typed: its number, activity, start and end."""

    row: int
    activity: str | None
    start: TypedTime | None
    end: TypedTime | None
    duration_min: float | None = None
    place: str | None = None
    """A heading that tells the entries of one row apart."""

    @property
    def moments(self) -> list[Moment | None]:
        return [time.moment for time in (self.start, self.end) if time]

    def on(self, day: date) -> "DiaryRow":
        """This row, dated `day` if it was typed without a date."""
        return replace(self, start=_dated(self.start, Moment(TypedDate(day.year, day.month, day.day))))

    def span(
        self, orders: tuple[DateOrder, ...], near: datetime | None, zone: tzinfo | None
    ) -> tuple[datetime, datetime]:
        """The start and end on the local clock, to the second."""
        if self.activity is None:
            raise UnusableRowError("names no activity")
        start = local_time(self.start, "start", None, orders, near, zone)
        if self.end is None and self.duration_min is not None and 0 < self.duration_min < 1e6:
            return start, start + timedelta(seconds=round(60 * self.duration_min))
        end = local_time(self.end, "end", self.moments[0], orders, near, zone)
        dated = self.end and self.end.moment and self.end.moment.date
        next_day = end + timedelta(days=1)
        longest = _LONGEST_MISDATED_NIGHT if dated else LONGEST_OVERNIGHT
        # 11:00 to 1:00 is sooner lunch on a 12-hour clock than 14 hours.
        if end < start < next_day <= start + longest and (start.hour > 12 or next_day.date() == start.date()):
            end = next_day
        if end <= start:
            raise UnusableRowError(f"does not end after it starts ({start} to {end})")
        return start, end


def read_entries(
    table: Table, date_order: str | None, *, with_ends: bool = True
) -> tuple[list[DiaryRow], OrderEvidence]:
    """A table's rows, and what they say of their day and month order."""
    if with_ends and "end" not in table and "duration_min" not in table:
        raise ReadError(
            f"{table.source}: has no column 'end'; add it, or a column duration_min, or " + how_to_map("end")
        )
    dates = parse_moments(table.texts("date"))
    starts = [_dated(start, day) for start, day in zip(typed_times(table, "start"), dates, strict=True)]
    with table.naming_all_faults() as checked:
        durations = (
            checked.numbers("duration_min", units=_MINUTES_PER) if "end" not in table else [None] * len(dates)
        )
    activities = [text and " ".join(text.lower().split()) for text in table.texts("activity")]
    rows = zip(table.rows, activities, starts, typed_times(table, "end"), durations, strict=True)
    entries = [DiaryRow(*row) for row in rows]
    shown = shown_order(moment for entry in entries for moment in entry.moments)
    return entries, OrderEvidence(check_date_order(date_order), shown)


def group_by_id(table: Table, entries: Sequence[_Entry]) -> dict[str, list[_Entry]]:
    """Each person's rows, under the first spelling of their id."""
    spellings: dict[str, str] = {}
    by_person = defaultdict(list)
    for typed, entry in zip(table.cells["id"], entries, strict=True):
        by_person[spellings.setdefault(id_key(typed), clean_id(typed))].append(entry)
    if by_person.pop("", None):
        rows = ", ".join(
            str(row) for row, typed in zip(table.rows, table.cells["id"], strict=True) if not typed
        )
        log.warning("%s: rows without an id are left out: %s", table.source, rows)
    return dict(by_person)


def _dated(time: TypedTime | None, day: Moment | None) -> TypedTime | None:
    if time and time.moment and day:
        return TypedTime(time.text, time.moment.on(Moment(day.date)))
    return time


def local_time(
    typed: TypedTime | None,
    name: str,
    same_day_as: Moment | None,
    orders: tuple[DateOrder, ...],
    near: datetime | None,
    zone: tzinfo | None,
) -> datetime:
    """A start or an end on the local clock, to the second. Its `fold` tells autumn's equal hours apart."""
    if typed is None:
        raise UnusableRowError(f"has no {name}")
    said = f"has the {name} {typed.text[:60]!r}, which"
    if typed.moment is None:
        raise UnusableRowError(f"{said} is no date and time")
    if typed.moment.clock is None:
        raise UnusableRowError(f"{said} has no time of day")
    moment = typed.moment.on(same_day_as)
    if moment.date is None:
        raise UnusableRowError(f"{said} has no readable date")
    readings = {time for order in orders if (time := moment.read(order, near, zone))}
    if not readings:
        raise UnusableRowError(f"{said} is no full date in the order of the other dates")
    if len(readings) > 1:
        raise AmbiguousDateError(f"{said} {STATE_THE_ORDER}")
    time = readings.pop()
    return (time + timedelta(seconds=0.5)).replace(microsecond=0, fold=time.fold)
