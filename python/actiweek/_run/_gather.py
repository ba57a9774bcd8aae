"""Gathers everybody's rows into the cohort's tables. Only the rows per person are ever held in memory."""

import io
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import fields
from pathlib import Path
from typing import Any, BinaryIO

import polars as pl

from actiweek._atomic import atomic_path
from actiweek._errors import WriteError
from actiweek._run._planning.planned import PlannedInput
from actiweek._run._resume.checkpoints import Checkpoint, read_checkpoint
from actiweek._tables.catalogue import CSV_TABLES, PERSON_TABLES
from actiweek._tables.described import codebook_of
from actiweek._tables.participants import result_names
from actiweek._tables.quality import FAILURE_COLUMNS
from actiweek.cohort import _csv, _paths
from actiweek.cohort._manifest import RUN_AGAIN
from actiweek.cohort._results import completed_kinds
from actiweek.io._study.participant_table import Participant

_PER_PERSON = ("participants", "quality")
_FAILURE_SCHEMA = {column.name: column.dtype for column in FAILURE_COLUMNS}

_Layouts = dict[str, dict[tuple[tuple[str, str], ...], None]]
"""Per table, each list of columns and their kinds that somebody has, in order of first appearance."""


class TableWriter:
    """Writes the cohort's tables from the checkpoints of a run's `people`, in order of id."""

    def __init__(self, folder: Path, people: Sequence[PlannedInput], tables: Sequence[str]) -> None:
        self._folder, self._people = folder, people
        self._long_tables = [table for table in tables if table in PERSON_TABLES and table not in _PER_PERSON]
        self.timezones: dict[str, str | None] = {}
        self._kinds: dict[str, _csv.Kinds] = {}

    def write(
        self,
        *,
        failures: Sequence[tuple[str, str, str]],
        carried: pl.DataFrame | None,
        by: Sequence[str],
        estimate: Callable[[pl.DataFrame, list[pl.Series]], tuple[pl.DataFrame, dict[str, Any]]],
        before_replacing: Callable[[], None],
    ) -> tuple[dict[str, Any], dict[str, str]]:
        """Write every table, then let them all take the place of the old ones.

        A failure is an id, a file and a cause. Returns the record's `tables` and `design`, and each person's
        status.
        """
        with ExitStack() as stack:

            def opened(table: str) -> BinaryIO:
                partial = stack.enter_context(atomic_path(self._folder / _paths.table_file(table)))
                return stack.enter_context(partial.open("wb"))

            outputs = {table: opened(table) for table in self._long_tables}
            buffers = {table: io.BytesIO() for table in _PER_PERSON}
            self._gather_rows(buffers | outputs)
            participants, quality = (self._frame(table, buffers.pop(table)) for table in _PER_PERSON)
            quality = _with_remarks(quality, self._people)
            statuses = dict(zip(quality["id"], quality["status"], strict=True))

            frames = {
                "participants": _with_carried(participants, carried),
                "quality": _with_failures(quality, failures),
            }
            estimates, design = estimate(frames["participants"], _grouping(participants, carried, by))
            frames["cohort"] = estimates if self._people else estimates.clear()
            kinds = self._kinds | {table: _csv.kinds_of(frame) for table, frame in frames.items()}
            for table in frames:
                kinds[table] |= _mixed_times(self._kinds.get(table, {}))
            frames["codebook"] = codebook_of(kinds)
            kinds["codebook"] = _csv.kinds_of(frames["codebook"])
            for table, frame in frames.items():
                outputs[table] = opened(table)
                outputs[table].writelines(map(str.encode, _csv.to_csv(frame)))
            for output in outputs.values():
                output.flush()
            before_replacing()
            entries = {
                table: {"size_bytes": outputs[table].tell(), "columns": kinds[table]}
                for table in CSV_TABLES
                if table in outputs
            }
        return {"tables": entries, "design": design}, statuses

    def _checkpoint(self, person: PlannedInput) -> Checkpoint:
        checkpoint = read_checkpoint(self._folder, person.name, person.key)
        if checkpoint is None:
            raise WriteError(f"{self._folder}: {person.name}'s results changed during the run; {RUN_AGAIN}")
        return checkpoint

    def _gather_rows(self, outputs: Mapping[str, BinaryIO]) -> None:
        """Nearly always everybody has the first person's columns, and each checkpoint is read once."""
        layouts: _Layouts = {table: {} for table in outputs}
        for person in self._people[:1]:
            self._note(person, self._checkpoint(person), layouts)
        for _ in range(2):
            columns = {table: list(kinds) for table, kinds in self._common_kinds(layouts).items()}
            for table, output in outputs.items():
                output.seek(0)
                output.truncate()
                output.write(_csv.heading(columns[table]).encode())
            for person in self._people:
                self._note(person, checkpoint := self._checkpoint(person), layouts)
                for table, output in outputs.items():
                    if rows := checkpoint.rows.get(table, "").encode():
                        output.write(_aligned(rows, list(checkpoint.kinds[table]), columns[table]))
            self._kinds = self._common_kinds(layouts)
            if all(list(kinds) == columns[table] for table, kinds in self._kinds.items()):
                return

    def _note(self, person: PlannedInput, checkpoint: Checkpoint, layouts: _Layouts) -> None:
        self.timezones[person.id] = checkpoint.timezone
        for table, seen in layouts.items():
            seen[tuple(checkpoint.kinds.get(table, {}).items())] = None

    def _common_kinds(self, layouts: _Layouts) -> dict[str, _csv.Kinds]:
        # An earlier version's checkpoint lacks columns and tables, and if every file failed there is none.
        zones = set(self.timezones.values())
        return {
            table: completed_kinds(
                table, _csv.common_kinds(map(dict, sorted(seen, key=len, reverse=True))), zones
            )
            for table, seen in layouts.items()
        }

    def _frame(self, table: str, buffer: io.BytesIO) -> pl.DataFrame:
        """Times in mixed zones stay text, so that each keeps its offset."""
        kinds = self._kinds[table] | dict.fromkeys(_mixed_times(self._kinds[table]), "text")
        return _csv.typed(_csv.scan_text(buffer.getvalue()), kinds).collect()


def _mixed_times(kinds: _csv.Kinds) -> _csv.Kinds:
    return {column: kind for column, kind in kinds.items() if kind == _csv.MIXED_TIME}


def _aligned(rows: bytes, own: list[str], columns: list[str]) -> bytes:
    """Rewrite CSV rows from their `own` columns to all `columns`, as models may differ in their labels."""
    if own == columns or not rows:
        return rows
    text = pl.read_csv(rows, has_header=False, schema=dict.fromkeys(own, pl.String))
    missing = [pl.lit(None, pl.String).alias(column) for column in columns if column not in own]
    return text.with_columns(missing)[columns].write_csv(include_header=False).encode()


def _given(participants: pl.DataFrame, carried: pl.DataFrame) -> pl.DataFrame:
    return participants[["id"]].join(carried, on="id", how="left", maintain_order="left")


def _grouping(participants: pl.DataFrame, carried: pl.DataFrame | None, by: Sequence[str]) -> list[pl.Series]:
    """The study's own column goes before a result of the same name."""
    unknown = pl.Series([None] * participants.height, dtype=pl.String)
    columns = participants.to_dict() | ({} if carried is None else _given(participants, carried).to_dict())
    return [columns.get(name, unknown).alias(name) for name in by]


def _with_carried(participants: pl.DataFrame, carried: pl.DataFrame | None) -> pl.DataFrame:
    """The participant table's columns go after the id. One that has a result's name gets `_given` added.

    The results that came after version 0.1 make way instead.
    """
    if carried is None:
        return participants
    traits = {field.name for field in fields(Participant)} & set(carried.columns)
    results = participants.drop(traits - {"id"}, strict=False)
    given = _given(participants, carried)
    results = results.rename(result_names(given.columns), strict=False)
    for column in given.columns[1:]:
        name = column
        while name in results.columns or (name != column and name in given.columns):
            name += "_given"
        given = given.rename({column: name})
    return given.hstack(results.drop("id").get_columns())


def _with_remarks(quality: pl.DataFrame, people: Sequence[PlannedInput]) -> pl.DataFrame:
    """Give each row its file as this call named it, and the warnings and notes about this call."""

    def joined(*parts: str | None) -> str | None:
        return " | ".join(filter(None, parts)) or None

    def own_notes(messages: str | None, warnings: str | None) -> str:
        return (messages or "").removeprefix(warnings or "").removeprefix(" | ")

    rows = [
        (
            person.file,
            "warning" if person.warnings else status,
            joined(warnings, *person.warnings, own_notes(messages, warnings), *person.notes),
            joined(warnings, *person.warnings),
        )
        for person, (status, messages, warnings) in zip(
            people, quality["status", "messages", "warnings"].iter_rows(), strict=True
        )
    ]
    schema = dict.fromkeys(("file", "status", "messages", "warnings"), pl.String)
    return quality.with_columns(pl.DataFrame(rows, schema, orient="row").get_columns())


def _with_failures(quality: pl.DataFrame, failures: Sequence[tuple[str, str, str]]) -> pl.DataFrame:
    rows = [(id, file, "failed", cause) for id, file, cause in failures]
    failed = pl.DataFrame(rows, _FAILURE_SCHEMA, orient="row")
    return pl.concat([failed, quality], how="diagonal").sort("id", "file", maintain_order=True)
