"""Stretches of consecutive rows, each given by its first row: their labels, lengths and sums."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self, TypeVar

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._intervals import Flags, Span
from actiweek._native import per_second
from actiweek.week._summary.frames import MILLION

Whole = NDArray[np.int64]
_Value = TypeVar("_Value", bound=np.generic)


@dataclass(frozen=True, eq=False)
class LabelColumn:
    """A column of `height` rows that seldom changes: the rows at which it does, and its value from each."""

    firsts: NDArray[np.intp]
    values: pl.Series
    height: int

    @classmethod
    def of(cls, column: pl.Series) -> Self:
        firsts = np.flatnonzero(changes(column))
        return cls(firsts, column.gather(firsts), len(column))

    @classmethod
    def of_codes(cls, name: str, words: Sequence[str | None], codes: NDArray[np.integer]) -> Self:
        """`codes` are places in `words`, which all differ."""
        firsts = np.flatnonzero(changes(codes))
        return cls(firsts, pl.Series(name, words, pl.String).gather(codes[firsts]), len(codes))

    def at(self, rows: NDArray[np.intp]) -> pl.Series:
        return self.values.gather(np.searchsorted(self.firsts, rows, side="right") - 1)

    def within(self, rows: Span) -> "LabelColumn":
        """These rows, counted from their first."""
        opening, closing = np.searchsorted(self.firsts, [rows.first + 1, rows.end]).tolist()
        kept = slice(opening - 1, closing)
        return LabelColumn((self.firsts[kept] - rows.first).clip(0), self.values[kept], rows.length_s)

    def spread(self, per_stretch: NDArray[_Value]) -> NDArray[_Value]:
        """A row for each of the column's rows."""
        return per_stretch.repeat(row_counts(self.firsts, self.height))

    def to_series(self) -> pl.Series:
        return self.values.gather(self.spread(np.arange(len(self.firsts), dtype=np.uint32)))


class Sums(NamedTuple):
    """Per stretch. The sums are whole numbers, so that all later sums of them are exact."""

    millionths: Whole
    counts: Whole

    @property
    def mean_millionths(self) -> NDArray[np.float64]:
        """0 where nothing was counted."""
        return np.asarray(self.millionths / self.counts.clip(1))


def known_sums(values: NDArray[np.floating], counted: Flags, firsts: NDArray[np.intp]) -> Sums:
    """Of the values that are finite and `counted`."""
    sums, counts = per_second.known_sums(np.ascontiguousarray(values), counted, firsts)
    return Sums(np.rint(sums * MILLION).astype(np.int64), counts)


def changes(values: pl.Series | NDArray[np.generic]) -> Flags:
    """The first row, and each that differs from the one before."""
    differs = np.ones(len(values), np.bool_)
    later, earlier = values[1:], values[:-1]
    differs[1:] = later.ne_missing(earlier).to_numpy() if isinstance(later, pl.Series) else later != earlier
    return differs


def row_counts(firsts: NDArray[np.intp], rows: int) -> Whole:
    return np.diff(firsts, append=rows)


def least_millionths(threshold: float) -> float:
    """The mean that counts as reaching a threshold: half a millionth less, as float32 holds no more."""
    return round(threshold * MILLION) - 0.5
