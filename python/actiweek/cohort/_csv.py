"""Result tables as CSV that no spreadsheet takes for formulas, and back to the same frames.

CSV has no types, so each column's kind is kept in `run.json`: that is how an id such as 0112 stays text.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import polars as pl
import polars.selectors as cs

from actiweek._tables.schema import kind_of

Kinds = dict[str, str]
"""Per column: text, integer, number, boolean, date, empty, time, `time <zone>`, or MIXED_TIME."""

MIXED_TIME = "time mixed"

_TIME = "%Y-%m-%d %H:%M:%S%.f"
_DTYPES = {"integer": pl.Int64, "number": pl.Float64, "date": pl.Date}
_SIGNIFICANT_DIGITS = 10
_ROWS_AT_ONCE = 5000

# A spreadsheet may start a cell after a semicolon, a tab or a line break too. Apostrophes that are there
# already get one more, so that taking one off restores the text.
_CELL_START, _FORMULA = r"(^|[;\t\r\n])", r"""('*[ "]*[=+\-@])"""
_PLAIN_NUMBER = r"^[+-]?[0-9]+([.,][0-9]+)?$"
_NEEDS_NO_CARE = re.compile(r"\w+", re.ASCII)


def to_csv(frame: pl.DataFrame) -> Iterator[str]:
    """In pieces, so that a large cohort's table is not in memory several times over."""
    yield heading(frame.columns)
    yield from map(rows, frame.iter_slices(_ROWS_AT_ONCE))


def rows(frame: pl.DataFrame) -> str:
    if frame.is_empty():
        return ""
    plain = frame.with_columns(
        _guarded((cs.string(include_categorical=True) | cs.enum()).cast(pl.String)),
        cs.datetime(time_zone=None).dt.to_string(_TIME),
        cs.datetime(time_zone="*").dt.to_string(f"{_TIME}%:z"),
    )
    return plain.write_csv(include_header=False)


def heading(columns: list[str]) -> str:
    if columns and all(map(_NEEDS_NO_CARE.fullmatch, columns)):
        return ",".join(columns) + "\n"
    return pl.DataFrame(schema=_renamed(columns, _guarded(pl.first()))).write_csv()


def rounded(frame: pl.DataFrame) -> pl.DataFrame:
    """Round to ten significant digits, so that the order of adding never shows; NaN becomes null."""
    names = [name for name, dtype in frame.schema.items() if dtype == pl.Float64]
    if not names or frame.is_empty():
        return frame
    # As one long column: these tables are so small that the number of expressions is what takes time.
    numbers = pl.concat([frame[name] for name in names]).round_sig_figs(_SIGNIFICANT_DIGITS).fill_nan(None)
    done = {name: numbers.slice(index * len(frame), len(frame)) for index, name in enumerate(names)}
    return pl.DataFrame({column.name: done.get(column.name, column) for column in frame})


def scan_text(source: Path | bytes) -> pl.LazyFrame:
    """Every cell as the text that is in the file, under the original headings."""
    text = pl.scan_csv(source, infer_schema=False, glob=False)
    headings = text.collect_schema().names()
    if all(map(_NEEDS_NO_CARE.fullmatch, headings)):
        return text
    return text.rename(dict(zip(headings, _renamed(headings, unguarded(pl.first())), strict=True)))


def typed(text: pl.LazyFrame, kinds: Mapping[str, str]) -> pl.LazyFrame:
    """Undo `to_csv`. Times of people in different zones become each person's own clock, without a zone."""
    names = text.collect_schema().names()
    return text.select(_parsed(pl.nth(index), kinds.get(name, "text")) for index, name in enumerate(names))


def kinds_of(frame: pl.DataFrame) -> Kinds:
    return {name: _kind(dtype) for name, dtype in frame.schema.items()}


def common_kinds(tables: Iterable[Kinds]) -> Kinds:
    """The columns of all the tables, in order of first appearance."""
    seen: dict[str, set[str]] = {}
    for kinds in tables:
        for name, kind in kinds.items():
            seen.setdefault(name, set()).add(kind)
    return {name: _common_kind(kinds - {"empty"} or kinds) for name, kinds in seen.items()}


def time_kind(zone: str | None) -> str:
    return f"time {zone}" if zone else "time"


def unguarded(text: pl.Expr) -> pl.Expr:
    return text.str.replace_all(f"{_CELL_START}'{_FORMULA}", "${1}${2}")


def _guarded(text: pl.Expr) -> pl.Expr:
    guarded = text.str.replace_all(_CELL_START + _FORMULA, "${1}'${2}")
    return pl.when(text.str.contains(_PLAIN_NUMBER)).then(text).otherwise(guarded)


def _renamed(headings: list[str], change: pl.Expr) -> list[str]:
    return pl.Series(headings, dtype=pl.String).to_frame().select(change).to_series().to_list()


def _kind(dtype: pl.DataType) -> str:
    return time_kind(dtype.time_zone) if isinstance(dtype, pl.Datetime) else kind_of(dtype)


def _common_kind(kinds: set[str]) -> str:
    if len(kinds) == 1:
        return next(iter(kinds))
    if kinds == {"integer", "number"}:
        return "number"
    return MIXED_TIME if all(kind.startswith("time") for kind in kinds) else "text"


def _parsed(text: pl.Expr, kind: str) -> pl.Expr:
    if kind in _DTYPES:
        return text.str.to_date("%Y-%m-%d") if kind == "date" else text.cast(_DTYPES[kind])
    if kind == "boolean":
        return text.str.to_lowercase().replace_strict({"true": True, "false": False}, return_dtype=pl.Boolean)
    if kind in ("time", MIXED_TIME):
        return text.str.replace(r"[+-]\d\d:\d\d$", "").str.to_datetime(_TIME, time_unit="us")
    if kind.startswith("time "):
        zone = kind.removeprefix("time ")
        return text.str.to_datetime(f"{_TIME}%:z", time_unit="us").dt.convert_time_zone(zone)
    return unguarded(text)
