"""The participant table: who wore which file, where, when, and their body measures."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta, tzinfo
from typing import Any, Literal

import polars as pl

from actiweek._errors import ReadError
from actiweek._log import log
from actiweek._vocabulary import Location
from actiweek.io._spreadsheet.dates import STATE_THE_ORDER, DateOrder, as_zone, check_date_order, shown_order
from actiweek.io._spreadsheet.dialect import Dialect
from actiweek.io._spreadsheet.table import Columns, Table, TableSource, name_key, read_table
from actiweek.io._study.headings import ID_SPELLINGS, with_plain_headings
from actiweek.io._study.ids import clean_id, id_key
from actiweek.io._study.participant_columns import DESIGN_COLUMNS, TRAIT_COLUMNS, read_design, read_traits
from actiweek.io._study.start_end import SPAN_COLUMNS, OrderEvidence, Period, TypedTime, typed_times

PARTICIPANT_COLUMNS: Columns = {
    "id": ID_SPELLINGS,
    "file": ("file name", "path", "file path", "bestand", "datei"),
    "trunk_file": ("trunk file name",),
    "heart_rate_file": ("heart rate file name", "hr file"),
    **TRAIT_COLUMNS,
    **DESIGN_COLUMNS,
    **SPAN_COLUMNS,
    "start": ("start datetime", "start time", "wear start", "begin"),
    "end": ("end datetime", "end time", "wear end", "stop"),
}
_OTHER_FILES = ("trunk_file", "heart_rate_file")
_PER_RECORDING = ("file", *SPAN_COLUMNS)


@dataclass(frozen=True)
class StatedRecording:
    """One row of a person: a file or a folder, and the period of it to analyse."""

    file: str | None = None
    start: datetime | TypedTime | None = None
    end: datetime | TypedTime | None = None


@dataclass(frozen=True)
class Participant:
    """What is known of one person beside the recording. All but `id` may be left out.

    `start` and `end` limit the analysis to the time that the study asked the person to wear the sensor.
    A person with several rows in the table has `file`, `start` and `end` in `recordings` only.
    """

    id: str
    file: str | None = None
    age: float | None = None
    sex: Literal["F", "M"] | None = None
    height_cm: float | None = None
    weight_kg: float | None = None
    location: Location | None = None
    timezone: str | None = None
    start: datetime | TypedTime | None = None
    end: datetime | TypedTime | None = None
    survey_weight: float | None = None
    clock_zone: str | None = field(default=None, kw_only=True)
    trunk_file: str | None = field(default=None, kw_only=True)
    heart_rate_file: str | None = field(default=None, kw_only=True)
    _evidence: OrderEvidence = field(default=OrderEvidence(), kw_only=True)
    _several: tuple[StatedRecording, ...] = field(default=(), kw_only=True)

    @property
    def recordings(self) -> tuple[StatedRecording, ...]:
        """The file, start and end of each of the person's rows, in the table's order; at least one."""
        return self._several or (StatedRecording(self.file, self.start, self.end),)

    def _with_only(self, recording: StatedRecording) -> "Participant":
        """This person as if the table had that row alone, so that `period` is that recording's."""
        return replace(self, file=recording.file, start=recording.start, end=recording.end, _several=())

    def period(
        self, recorded: Period, *, zone: str | tzinfo | None = None
    ) -> tuple[datetime | None, datetime | None]:
        """`start` and `end` on the local clock; a date alone includes that whole day.

        `recorded`, the recording's first and last time, settles the order of day and month.
        """
        if self._several:
            raise ReadError(f"{self.id} has several rows in the participant table, and so no one period")
        local = as_zone(self.timezone or zone)
        typed = [time.moment for time in (self.start, self.end) if isinstance(time, TypedTime)]
        readings = [
            (_read(self.start, order, recorded, local, 0), _read(self.end, order, recorded, local, 1))
            for order in self._evidence.orders(typed, recorded)
        ]
        possible = {(start, end) for start, end in readings if self._is_whole(start, end)}
        typed_as = " to ".join(_as_typed(time) for time in (self.start, self.end))
        if len(possible) > 1:
            raise ReadError(f"the participant table's period for {self.id} ({typed_as}) {STATE_THE_ORDER}")
        if not possible:
            raise ReadError(
                f"the participant table's period for {self.id} ({typed_as}) does not end after it starts, "
                "or does not fit the order of day and month in the other rows; correct it"
            )
        return possible.pop()

    def _is_whole(self, start: datetime | None, end: datetime | None) -> bool:
        all_read = (start is None, end is None) == (self.start is None, self.end is None)
        return all_read and (start is None or end is None or start < end)


def read_participants(
    source: TableSource, *, date_order: DateOrder | None = None, dialect: Dialect | None = None
) -> tuple[dict[str, Participant], pl.DataFrame]:
    """The people by typed id, and a frame of `id` with the columns that go on into the results."""
    table = read_table(
        source, PARTICIPANT_COLUMNS, required=("id",), kind="participant table", dialect=dialect
    )
    headed_freely = {table.headings[column] for column in table.others}
    unwanted = [column for column, heading in (dialect.headings if dialect else {}).items() if not heading]
    table = with_plain_headings(table, unwanted).without_codes(dialect or Dialect())
    _warn_of_absent_headings(table, dialect or Dialect())
    with _without_nameless_rows(table).naming_all_faults() as table:
        traits, design = read_traits(table), read_design(table)
        starts, ends = _limits(table, "start"), _limits(table, "end")
        rows_of = _rows_of_each_person(table, traits | design)
    shown = shown_order(time.moment for time in (*starts, *ends) if time)
    evidence = OrderEvidence(check_date_order(date_order), shown)
    recordings = [StatedRecording(*row) for row in zip(table.texts("file"), starts, ends, strict=True)]
    stated = {name: column.to_list() for name, column in traits.items()}
    stated |= {name: table.texts(name) for name in _OTHER_FILES}
    people = {}
    for id, rows in rows_of.items():
        known: dict[str, Any] = {name: column[rows[0]] for name, column in stated.items()}
        known["sex"] = known.get("sex") if known.get("sex") in ("F", "M") else None
        own = tuple(dict.fromkeys(recordings[row] for row in rows))
        person = Participant(id, **known, _evidence=evidence, _several=own)
        people[id] = person._with_only(own[0]) if len(own) == 1 else person
    firsts = [rows[0] for rows in rows_of.values()]
    used = [column.gather(firsts) for column in (*traits.values(), *design.values())]
    own_columns = _own_columns(
        table.take(firsts), traits, design, headed_freely if len(firsts) == len(table.rows) else set()
    )
    return people, pl.DataFrame([pl.Series("id", list(people), pl.String), *used, *own_columns])


def _read(
    time: datetime | TypedTime | None,
    order: DateOrder,
    recorded: Period,
    zone: tzinfo | None,
    extra_days: int,
) -> datetime | None:
    if isinstance(time, datetime):
        return (time.astimezone(zone) if zone and time.tzinfo else time).replace(tzinfo=None)
    if time is None or time.moment is None:
        return None
    local = time.moment.read(order, recorded[0], zone)
    # Adding even nothing would forget which of autumn's two equal hours is meant.
    return local + timedelta(days=extra_days) if local and time.moment.clock is None else local


def _as_typed(time: datetime | TypedTime | None) -> str:
    return time.text if isinstance(time, TypedTime) else str(time or "open")


def _limits(table: Table, column: str) -> list[TypedTime | None]:
    times = typed_times(table, column)
    for index, time in enumerate(times):
        if time and not (time.moment and time.moment.date):
            place = column if column in table else f"{column}_date"
            table.reject(index, place, "gives no date; write it as 2024-03-14 or 2024-03-14 09:30")
    return times


def _warn_of_absent_headings(table: Table, dialect: Dialect) -> None:
    """A heading that the diary may have instead is no error, but it may as well be misspelt."""
    for column in sorted(dialect.optional - table.cells.keys()):
        if heading := dialect.headings[column]:
            log.warning(
                "%s: has no column %r, which [columns] gives for %s; if that is the diary's, "
                "put it under [columns.diary]",
                table.source,
                heading,
                column,
            )


def _without_nameless_rows(table: Table) -> Table:
    for row, typed in zip(table.rows, table.cells["id"], strict=True):
        if not typed:
            log.warning("%s: row %d has no id and is left out", table.source, row)
    return table.take([index for index, typed in enumerate(table.cells["id"]) if typed])


def _rows_of_each_person(table: Table, read: Mapping[str, pl.Series]) -> dict[str, list[int]]:
    """The rows of each id, under its first spelling. They may differ in file, start and end only."""
    shared = {
        column: read[column].to_list() if column in read else table.texts(column)
        for column in table.cells
        if column not in ("id", *_PER_RECORDING)
    }
    rows_of: dict[str, list[int]] = {}
    for index, typed in enumerate(table.cells["id"]):
        rows = rows_of.setdefault(id_key(typed), [])
        rows.append(index)
        if (first := table.cells["id"][rows[0]]) != typed and first.lower() == typed.lower():
            log.warning(
                "%s: the ids %s in row %d and %s in row %d are taken for one person; "
                "if they are two, give them ids that differ in more than letter case",
                *(table.source, first, table.rows[rows[0]], typed, table.rows[index]),
            )
        for column, values in shared.items():
            if values[index] != values[rows[0]]:
                table.reject(
                    index,
                    column,
                    f"differs from {table.cells[column][rows[0]][:60]!r} in row {table.rows[rows[0]]}, which "
                    f"also has the id {typed}; one person's rows may differ only in file, start and end, "
                    "so make them equal, or give each row its own id",
                )
    return {clean_id(table.cells["id"][rows[0]]): rows for rows in rows_of.values()}


def _own_columns(
    table: Table, traits: Mapping[str, pl.Series], design: Mapping[str, pl.Series], also: Collection[str]
) -> list[pl.Series]:
    """The study's own columns, under the headings it gave them: `gender` stays beside `sex`.

    Files and periods are left behind, but for those headed as in `also`.
    """
    used = {"id", *traits, *(column.name for column in design.values())}
    own: dict[str, pl.Series] = {}
    for column, heading in table.headings.items():
        is_left_behind = column in (*_PER_RECORDING, *_OTHER_FILES) and (
            heading not in also or heading in own
        )
        is_ours = (column in traits or column in design) and name_key(heading) == name_key(column)
        if column == "id" or is_left_behind or is_ours:
            continue
        name = heading
        while name in used or name in own or name in PARTICIPANT_COLUMNS:
            name += "_given"
        own[name] = _as_numbers_or_text(name, table.cells[column], table.texts(column))
    return list(own.values())


def _as_numbers_or_text(name: str, cells: Sequence[str], values: Sequence[str | None]) -> pl.Series:
    """Numbers only if nothing is lost: codes such as 0112, or 1.1 beside 1.10, stay text."""
    filled = {value for value in values if value}
    if filled and all(re.fullmatch(r"-?(0|[1-9][0-9]{0,14})([.,][0-9]+)?", value) for value in filled):
        numbers = {value: float(value.replace(",", ".")) for value in filled}
        may_be_thousands = all(re.search(r"[1-9].*,\d{3}$|^[^,]*$", value) for value in filled)
        if len(set(numbers.values())) == len(filled) and not (may_be_thousands and "," in "".join(filled)):
            column = pl.Series(name, [numbers.get(value or "") for value in values], pl.Float64)
            return column.cast(pl.Int64) if all(value.lstrip("-").isdigit() for value in filled) else column
    return pl.Series(name, [cell or None for cell in cells], pl.String)
