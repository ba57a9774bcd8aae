"""What the declaration of a table holds, and the frames that follow from it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import polars as pl

TEXT, FLAG, INTEGER, NUMBER, DATE = pl.String(), pl.Boolean(), pl.Int64(), pl.Float64(), pl.Date()
# Stands for any Datetime: a frame's times keep their own zone and resolution.
TIME = pl.Datetime("us")
_KINDS = {pl.Boolean: "boolean", pl.Date: "date", pl.Datetime: "time", pl.Null: "empty"}

Summary = Literal["mean", "share", "clock", "none"]
"""How `cohort.csv` sums up a column over people. `clock` is for hours of the day, which lie on a circle."""


def kind_of(dtype: pl.DataType) -> str:
    """A type in a word: text, integer, number, boolean, date, time or empty."""
    if dtype.is_numeric():
        return "integer" if dtype.is_integer() else "number"
    return _KINDS.get(dtype.base_type(), "text")


@dataclass(frozen=True)
class ResultColumn:
    """One column of a result table.

    `unit` is empty where there is none. `meaning` must make sense without the other columns' meanings.
    Numbers are rounded to `decimals`, if given. `see` is the place in the manual that has the method.
    Every number and flag of `participants.csv` states `over_people`.
    """

    name: str
    dtype: pl.DataType
    unit: str
    meaning: str
    decimals: int | None = field(default=None, kw_only=True)
    see: str | None = field(default=None, kw_only=True)
    over_people: Summary | None = field(default=None, kw_only=True)

    @property
    def kind(self) -> str:
        """The type in a word, as the manual gives it."""
        return kind_of(self.dtype)


ID = ResultColumn("id", TEXT, "", "The person.")


@dataclass(frozen=True)
class ResultTable:
    """A table's name, and its columns in the order in which they are written.

    `in_week` is the attribute of `Week` that has one person's rows, if any has. A table that `needs_diary`
    is written only by a run with a diary, and one that `needs_setting` only if that setting is true.
    """

    name: str
    columns: tuple[ResultColumn, ...]
    in_week: str | None = None
    needs_diary: bool = False
    needs_setting: str | None = None

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def schema(self, time: pl.DataType = TIME) -> dict[str, pl.DataType]:
        """Each column's type, with `time` as the type of the times."""
        return {column.name: time if column.dtype == TIME else column.dtype for column in self.columns}

    def empty(self, time: pl.DataType = TIME) -> pl.DataFrame:
        """A frame with every column and no rows."""
        return pl.DataFrame(schema=self.schema(time))

    def inserting(self, columns: Iterable[ResultColumn], *, after: str) -> Self:
        """This table with columns that depend on the run, such as a model's own activities."""
        place = self.names.index(after) + 1
        return replace(self, columns=(*self.columns[:place], *columns, *self.columns[place:]))

    def conform(self, frame: pl.DataFrame, *, person_id: str | None = None) -> pl.DataFrame:
        """Give a freshly computed frame the declared order, types and rounding.

        `person_id` fills the column `id`. Otherwise `id` stays as the frame has it, or absent. Any other
        column that is only declared or only computed is a fault in the code, and raises ValueError.
        """
        if person_id is not None:
            frame = frame.with_columns(pl.Series(ID.name, [person_id], TEXT).new_from_index(0, frame.height))
        places, dtypes = {name: place for place, name in enumerate(frame.columns)}, frame.dtypes
        columns = [column for column in self.columns if column != ID or ID.name in places]
        if odd := {column.name for column in columns} ^ set(places):
            raise ValueError(f"{self.name}: {', '.join(sorted(odd))} must be both declared and computed")
        return frame.select(_conformed(column, places[column.name], dtypes) for column in columns)

    def complete(self, frame: pl.DataFrame, time: pl.DataType = TIME) -> pl.DataFrame:
        """Add, as nulls, the declared columns that a stored frame lacks; its own columns stay as they are.

        Each goes after the column that is declared before it.
        """
        columns, present, place = frame.get_columns(), frame.columns, 0
        for name, dtype in self.schema(time).items():
            if name in present:
                place = present.index(name)
            else:
                columns.insert(place, pl.Series(name, dtype=dtype).extend_constant(None, frame.height))
                present.insert(place, name)
            place += 1
        return pl.DataFrame(columns)


def _conformed(column: ResultColumn, place: int, dtypes: list[pl.DataType]) -> pl.Expr:
    # By place, as Polars would take some of a study's own headings for patterns.
    values, dtype = pl.nth(place), dtypes[place]
    is_time = column.dtype == TIME and isinstance(dtype, pl.Datetime)
    if not (dtype == column.dtype or is_time or column == ID):
        values = values.cast(column.dtype)
    return values if column.decimals is None else values.round(column.decimals)
