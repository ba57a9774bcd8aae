"""Sleep logs: a row per night with bedtime and rising, and GGIR's two logs with a row per person."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Literal

from actiweek._log import log
from actiweek._messages import some
from actiweek.io._spreadsheet.dates import (
    DATE_ORDERS,
    DateOrder,
    Moment,
    TypedDate,
    parse_moments,
    shown_order,
)
from actiweek.io._spreadsheet.header import how_to_map
from actiweek.io._spreadsheet.table import Table
from actiweek.io._study.diaries.rows import LONGEST_OVERNIGHT, DiaryRow, group_by_id
from actiweek.io._study.diaries.sleep_log_columns import DayColumns, SleepLogColumns
from actiweek.io._study.start_end import OrderEvidence, TypedTime

DiaryDate = Literal["evening", "bedtime", "morning", "day"]
DIARY_DATES: tuple[DiaryDate, ...] = ("evening", "bedtime", "morning", "day")

_DAY, _NOON = timedelta(days=1), timedelta(hours=12)
_ANY_LEAP_YEAR = datetime(2000, 7, 1)


@dataclass(frozen=True)
class _LogDay:
    """One day or night of a person. It lies `days_on` after `date`, or after the recording's first day."""

    row: int
    place: str | None
    date: TypedTime | None
    days_on: int
    bed: TypedTime | None
    rise: TypedTime | None
    others: tuple[tuple[str, TypedTime | None, TypedTime | None], ...]

    @property
    def typed_date(self) -> TypedDate | None:
        return self.date.moment.date if self.date and self.date.moment else None


def read_sleep_log(
    table: Table, columns: SleepLogColumns, date_order: DateOrder | None, date_means: DiaryDate | None
) -> tuple[dict[str, list[DiaryRow]], OrderEvidence]:
    """Each person's entries. Those without a date count their days from the recording's first."""
    _warn_of_unused_times(table, columns.unused)
    by_person = _days_by_person(table, columns)
    times = [time for days in by_person.values() for day in days for time in (day.date, day.bed, day.rise)]
    evidence = OrderEvidence(date_order, shown_order(time.moment for time in times if time))
    means = date_means or _date_means(table, columns, list(by_person.values()), evidence)
    return {person: list(_entries(days, means, evidence)) for person, days in by_person.items()}, evidence


def _days_by_person(table: Table, columns: SleepLogColumns) -> dict[str, list[_LogDay]]:
    clock_columns = [
        column
        for day in columns.days
        for sides in (day.roles, *day.entries.values())
        for role, column in sides.items()
        if not role.endswith("date")
    ]
    # Read together, since 0.25 is a fraction of a day only beside others.
    cells = [cell for column in clock_columns for cell in table.texts(column)]
    clocks = dict(zip(cells, parse_moments(cells), strict=True))
    typed: dict[str | None, list[TypedTime | None]] = {None: [None] * len(table.rows)}
    for column in {*clock_columns, *(column for day in columns.days for column in day.roles.values())}:
        texts = table.texts(column)
        moments = [clocks[text] for text in texts] if column in clock_columns else parse_moments(texts)
        typed[column] = [
            TypedTime(text, at) if text else None for text, at in zip(texts, moments, strict=True)
        ]
    is_dated = any(role.endswith("date") for day in columns.days for role in day.roles)
    first = min(1, columns.days[0].number)
    by_person = {}
    for person, indices in group_by_id(table, range(len(table.rows))).items():
        days = by_person[person] = list[_LogDay]()
        for count, index in enumerate(indices):
            row = {column: values[index] for column, values in typed.items()}
            # An undated column of a wide log follows on the last dated one; undated rows follow each other.
            date, since = None, first - (0 if is_dated else count * len(columns.days))
            for day in columns.days:
                own = row[day.roles.get("date")]
                if own and re.fullmatch(r"(?i)(n|d|night|day)? ?[0-9]{1,3}", own.text):
                    date, since = None, day.number + 1 - int(re.sub(r"\D", "", own.text))
                elif own or (is_dated and not date):
                    date, since = own or TypedTime("", None), day.number
                place = (
                    table.headings[next(iter(day.roles.values()), "id")] if len(columns.days) > 1 else None
                )
                days.append(_log_day(table.rows[index], place, date, day.number - since, day, row))
    return by_person


def _log_day(
    row: int,
    place: str | None,
    date: TypedTime | None,
    days_on: int,
    columns: DayColumns,
    cells: Mapping[str | None, TypedTime | None],
) -> _LogDay:
    def dated(role: str, date_role: str) -> TypedTime | None:
        time, day = cells[columns.roles.get(role)], cells[columns.roles.get(date_role)]
        if not (time and time.moment and day):
            return time
        return TypedTime(f"{day.text} {time.text}", day.moment and time.moment.on(Moment(day.moment.date)))

    others = tuple(
        (activity, cells[sides.get("start")], cells[sides.get("end")])
        for (activity, _), sides in columns.entries.items()
    )
    bed, rise = dated("bedtime", "bed_date"), dated("rise_time", "rise_date")
    return _LogDay(row, place, date, days_on, bed, rise, others)


def _date_means(
    table: Table, columns: SleepLogColumns, people: Sequence[Sequence[_LogDay]], evidence: OrderEvidence
) -> DiaryDate:
    """What the dates stand for, as far as the log shows it; else the evening, with a warning if in doubt."""
    people = [filled for days in people if (filled := [day for day in days if day.bed or day.rise])]
    roles = [columns.days[0].roles.get(role) for role in ("rise_time", "bedtime")]
    rises_first = len(columns.days) == 1 and [column for column in table.cells if column in roles] == roles
    # A log by day has no rising on its first day, and no bedtime on its last.
    lacking = [(not days[0].rise) + (not days[-1].bed) for days in people if len(days) > 1]
    is_open_ended = [count == 2 or (count == 1 and rises_first) for count in lacking]
    if columns.by_day or 2 * sum(is_open_ended) > len(people):
        return "day"
    # Each reading makes two rows the same night where the other is right.
    same_date = next_date = late = 0
    for days in people:
        after_midnight = [day for day in days if day.typed_date and _is_after_midnight(day.bed)]
        late += len(after_midnight)
        for day in (day for day in days if day.bed and not _is_after_midnight(day.bed)):
            same_date += any(
                (day.date, day.days_on) == (other.date, other.days_on) for other in after_midnight
            )
            next_date += _next_day(day, after_midnight, evidence) is not None
    if same_date > next_date:
        return "bedtime"
    if rises_first and all(_date_of(day.bed) == _date_of(day.rise) for days in people for day in days):
        log.warning(
            "%s: each row is taken as one night; if it has a day's rising and that evening's bedtime, "
            'set diary_date = "day"',
            table.source,
        )
    elif late and not next_date:
        log.warning(
            "%s: a bedtime after midnight is taken to follow the evening of its date; if it falls on "
            'that date, set diary_date = "bedtime" or "morning"',
            table.source,
        )
    return "evening"


def _entries(days: Sequence[_LogDay], means: DiaryDate, evidence: OrderEvidence) -> Iterator[DiaryRow]:
    filled = [day for day in days if day.bed or day.rise]
    for day in days:
        rise, is_open_end = day.rise, False
        if means == "day":
            following = _next_day(day, filled, evidence)
            rise = following.rise if following else None
            is_open_end = not following and bool(filled) and day is filled[-1]
        if (day.bed or rise) and not is_open_end:
            yield _entry(day, "sleep", day.bed, rise, "evening" if means == "day" else means)
        for activity, start, end in day.others:
            if start or end:
                yield _entry(day, activity, start, end, "bedtime")


def _entry(
    day: _LogDay, activity: str, start: TypedTime | None, end: TypedTime | None, means: DiaryDate
) -> DiaryRow:
    """The entry with its times placed; one that lacks something is left for `DiaryRow.span` to report."""
    entry = DiaryRow(day.row, activity, start, end, place=day.place)
    begins, ends = _clock(start), _clock(end)
    if begins is None or ends is None:  # Dated, so that what it lacks is reported and not its date.
        return replace(entry, start=_at(start, _date_of(start) or day.typed_date, begins))
    if _date_of(start) and _date_of(end):
        # A bedtime after midnight that was given the evening's date.
        is_a_day_early = activity == "sleep" and begins < min(ends, _NOON) and _is_day_after(start, end)
        return replace(entry, start=_at(start, _date_of(end), begins)) if is_a_day_early else entry
    length = (ends - begins) % _DAY
    if length > LONGEST_OVERNIGHT and ends < begins:  # Sooner a slip, or a 12-hour clock.
        length -= _DAY
    if date := _date_of(end):
        begins = ends - length
    elif not (date := _date_of(start)):
        if day.date and not day.typed_date:
            return replace(entry, start=TypedTime(f"{day.date.text} {start and start.text}".strip(), None))
        if means == "morning":
            begins = ends % _DAY - length
        elif means == "evening" and begins < _NOON:
            begins += _DAY
        date, begins = day.typed_date, begins + day.days_on * _DAY
    return replace(entry, start=_at(start, date, begins), end=_at(end, date, begins + length))


def _next_day(day: _LogDay, days: Sequence[_LogDay], evidence: OrderEvidence) -> _LogDay | None:
    """The one of `days` that is dated a day later."""
    own = day.typed_date or _date_of(day.bed)
    for other in days:
        date, apart = other.typed_date or _date_of(other.rise), 1 + day.days_on - other.days_on
        if not (own and date):
            if not (day.date or other.date or apart):
                return other
            continue
        if not day.typed_date:  # The times carry their own dates.
            apart = int((_clock(day.bed) or timedelta(0)) >= _NOON)
        if _lie_apart(own, date, apart, evidence.orders([Moment(own), Moment(date)], None)):
            return other
    return None


def _is_day_after(start: TypedTime | None, end: TypedTime | None) -> bool:
    first, second = _date_of(start), _date_of(end)
    return bool(first and second and _lie_apart(first, second, 1, DATE_ORDERS))


def _lie_apart(first: TypedDate, second: TypedDate, days: int, orders: Sequence[DateOrder]) -> bool:
    for order in orders:
        if day := first.read(order, _ANY_LEAP_YEAR):
            later = datetime(day.year, day.month, day.day) + days * _DAY
            if second.read(order, later) == later.date():
                return True
    return False


def _clock(time: TypedTime | None) -> timedelta | None:
    """The time since its date began. A spreadsheet's spare day, as in `1900-01-01 23:00`, is taken off."""
    clock = time.moment.clock if time and time.moment else None
    return clock - _DAY if clock and clock >= _DAY + _NOON else clock


def _date_of(time: TypedTime | None) -> TypedDate | None:
    return time.moment.date if time and time.moment else None


def _is_after_midnight(bed: TypedTime | None) -> bool:
    return (clock := _clock(bed)) is not None and clock < _NOON and not _date_of(bed)


def _at(time: TypedTime | None, date: TypedDate | None, clock: timedelta | None) -> TypedTime | None:
    return time and TypedTime(time.text, time.moment and Moment(date, clock, time.moment.utc_offset))


def _warn_of_unused_times(table: Table, unused: Sequence[str]) -> None:
    headings = [
        table.headings[column]
        for column in unused
        if any(re.fullmatch(r"(\S+[ T])?\d\d?:\d\d[:\d apm]*", cell, re.I) for cell in table.cells[column])
    ]
    if headings:
        log.warning(
            "%s: the times in %s are not used; if one is the bedtime or the rise_time, %s",
            table.source,
            some(list(map(repr, headings)), 10),
            how_to_map("bedtime", headings[0]),
        )
