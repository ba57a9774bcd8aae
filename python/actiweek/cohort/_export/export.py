"""From a run's tables to a format's files."""

import json
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import polars as pl

from actiweek._atomic import atomic_path, check_replaceable
from actiweek._checks import check_choice
from actiweek._errors import ArgumentError
from actiweek._log import log
from actiweek._tables.catalogue import CSV_TABLES
from actiweek._tables.codebook import CODEBOOK
from actiweek._tables.described import codebook_of
from actiweek.cohort import _csv
from actiweek.cohort._export.excel import write_workbook
from actiweek.cohort._export.labelled import LabelledTable, VariableLabel, import_writer
from actiweek.cohort._export.names import SPSS_NAMES, STATA_NAMES, NameRules, exported_names
from actiweek.cohort._export.rds import write_rds
from actiweek.cohort._export.stata_spss import write_spss, write_stata

ReadTable = Callable[[str, _csv.Kinds], pl.DataFrame]

_EXPORTED_AS = "exported_as"
_OFFSET = r"([+-])(\d\d):(\d\d)$"


def _write_parquet(table: LabelledTable, path: Path) -> None:
    labels = {name: label.text() for name, label in table.labels.items()}
    with path.open("wb") as file:
        try:
            table.frame.write_parquet(file, metadata={"labels": json.dumps(labels)})
        except pl.exceptions.ComputeError as error:  # What Polars makes of a full disk.
            raise OSError(str(error)) from None


@dataclass(frozen=True)
class ExportFormat:
    """Without a way to `write` one table, all go into a workbook."""

    program: str
    extension: str
    write: Callable[[LabelledTable, Path], None] | None
    has_zones: bool = False
    library: str | None = None
    names: NameRules | None = None


FORMATS = {
    "r": ExportFormat("R", "rds", write_rds, has_zones=True),
    "stata": ExportFormat("Stata", "dta", write_stata, library="pyreadstat", names=STATA_NAMES),
    "spss": ExportFormat("SPSS", "sav", write_spss, library="pyreadstat", names=SPSS_NAMES),
    "xlsx": ExportFormat("Excel", "xlsx", None, library="xlsxwriter"),
    "parquet": ExportFormat("Parquet", "parquet", _write_parquet, has_zones=True),
}


def export_tables(
    kinds: Mapping[str, _csv.Kinds], read: ReadTable, to: str, out: str | os.PathLike[str]
) -> list[Path]:
    """Write the tables with these columns, and a codebook. No file is replaced until all are whole."""
    check_choice("to", to, list(FORMATS))
    if not isinstance(out, str | os.PathLike) or out == "":
        raise ArgumentError(f"out must be a path, not {out!r}")
    target, folder = FORMATS[to], Path(os.path.expanduser(out))  # noqa: PTH111 (as a run's out)
    if folder.is_file():
        raise ArgumentError(f"{folder}: is a file; name a folder to export to")
    if target.library:
        import_writer(target.library, target.program)
    tables = _labelled({name: own for name, own in kinds.items() if name != CODEBOOK.name}, read, target)
    paths = []
    with ExitStack() as stack:

        def partial(name: str) -> Path:
            paths.append(folder / f"{name}.{target.extension}")
            return stack.enter_context(atomic_path(paths[-1]))

        if target.write is None:
            write_workbook(tables, partial("results"))
        else:
            for table in tables:
                target.write(table, partial(table.name))
        check_replaceable(paths)
    return paths


def _labelled(
    kinds: Mapping[str, _csv.Kinds], read: ReadTable, target: ExportFormat
) -> Iterator[LabelledTable]:
    """One table at a time, and last the codebook."""
    offsets = {table: _offset_columns(own, target) for table, own in kinds.items()}
    codebook = _codebook(kinds, offsets)
    ours = {name for table in CSV_TABLES.values() for name in table.names}
    names = exported_names(sorted(codebook["column"], key=lambda name: name not in ours), target.names)
    if changed := [f"{name!r} is {own}" for name, own in names.items() if name != own]:
        log.warning(
            "as %s forbids their names, %s; the codebook lists them", target.program, ", ".join(changed)
        )
    codebook = codebook.with_columns(pl.Series(_EXPORTED_AS, [names[name] for name in codebook["column"]]))

    for table in (*kinds, CODEBOOK.name):
        frame = codebook if table == CODEBOOK.name else _frame(table, kinds[table], read, offsets[table])
        rows = codebook.filter(table=table).select("column", "meaning", "unit").rows()
        yield LabelledTable(
            table,
            pl.DataFrame([frame[name].alias(names[name]) for name, _, _ in rows]),
            {names[name]: VariableLabel(meaning, unit) for name, meaning, unit in rows},
        )


def _offset_columns(kinds: _csv.Kinds, target: ExportFormat) -> dict[str, str]:
    """For each time whose zone the format cannot hold, the name of the column that makes up for it."""
    offsets = {}
    for name, kind in kinds.items():
        if kind == _csv.MIXED_TIME or (kind.startswith("time ") and not target.has_zones):
            offsets[name] = f"{name}_utc_offset_min"
            while offsets[name] in kinds:
                offsets[name] += "_"
    return offsets


def _codebook(kinds: Mapping[str, _csv.Kinds], offsets: Mapping[str, Mapping[str, str]]) -> pl.DataFrame:
    rows = []
    for row in codebook_of(kinds).filter(pl.col("table").is_in([*kinds, CODEBOOK.name])).rows():
        rows.append(row)
        table, name, *_ = row
        if offset := offsets.get(table, {}).get(name):
            meaning = f"How far the local clock of {name} is ahead of UTC."
            rows.append((table, offset, "integer", "min", meaning))
    rows.append((CODEBOOK.name, _EXPORTED_AS, "text", None, "The column's name in this export."))
    return pl.DataFrame(rows, CODEBOOK.schema(), orient="row")


def _frame(table: str, kinds: _csv.Kinds, read: ReadTable, offsets: Mapping[str, str]) -> pl.DataFrame:
    """The times in `offsets` are on the local clock, with its distance from UTC in a column of its own."""
    declared = {column.name: column.kind for column in CSV_TABLES[table].columns}
    kinds = {name: declared.get(name, kind) if kind == "empty" else kind for name, kind in kinds.items()}
    frame = read(table, kinds | dict.fromkeys(offsets, "text"))
    for name, offset in offsets.items():
        text = frame[name]
        sign, hours, minutes = text.str.extract_groups(_OFFSET).struct.unnest()
        ahead = (sign + hours).cast(pl.Int64) * 60 + (sign + minutes).cast(pl.Int64)
        local = _csv.typed(text.to_frame().lazy(), {name: _csv.MIXED_TIME}).collect().to_series()
        frame = frame.with_columns(local, ahead.alias(offset))
    return frame
