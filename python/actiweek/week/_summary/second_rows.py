"""A table of seconds as NumPy arrays, over which sums are several times faster than a group-by."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._errors import ArgumentError
from actiweek._intervals import Flags
from actiweek._vocabulary import NON_WEAR
from actiweek.week._summary.frames import person_keys, time_type
from actiweek.week._summary.stretches import LabelColumn, Sums, Whole, changes, known_sums

_LABELS = ("activity", "intensity", "domain")
_MEASURES = ("met", "steps", "enmo_mg", "vendor_steps")


@dataclass(frozen=True, eq=False, kw_only=True)
class SecondRows:
    """Rows in order of person and time."""

    time: pl.Datetime
    breaks: NDArray[np.intp]
    """The rows that do not follow on the one before: a person's first, or the first after a gap."""
    breaks_s: Whole
    """Their times in whole seconds since 1970: elapsed time, which clock changes leave alone."""
    recorded: Flags
    in_bed: Flags
    labels: Mapping[str, LabelColumn]
    """Those of `id`, `activity`, `intensity` and `domain` that are given."""
    measures: Mapping[str, NDArray[np.floating]]
    """Those that are given, with NaN where unknown."""
    order: pl.Series | None = None
    """The rows' places in the given frame, if that was not in order."""

    @classmethod
    def of(cls, seconds: pl.DataFrame, order: pl.Series | None = None) -> Self:
        keys, time = person_keys(seconds.schema), time_type(seconds.schema)
        for name in (*keys, "time"):
            if seconds[name].has_nulls():
                raise ArgumentError(f"the column {name} has nulls; drop those rows")
        per_second = {"ms": 10**3, "us": 10**6, "ns": 10**9}[time.time_unit]
        ticks = seconds["time"].to_physical().to_numpy()
        uneven = np.ones(seconds.height, np.bool_)
        uneven[1:] = np.diff(ticks) != per_second
        new_person = changes(seconds["id"] if keys else np.zeros(seconds.height, np.bool_))
        breaks = np.flatnonzero(new_person | uneven)
        later = breaks[~new_person[breaks]]
        backwards = later[ticks[later] // per_second <= ticks[later - 1] // per_second]
        if len(backwards) or (keys and seconds["id"].filter(new_person).is_duplicated().any()):
            if order is not None:
                twice = seconds["time"][int(backwards[0])]
                raise ArgumentError(
                    f"the second {twice} has two rows; give each person an id and a row a second"
                )
            order = seconds.select(pl.arg_sort_by(*keys, "time")).to_series()
            return cls.of(seconds[order], order)
        texts = [seconds[name].cast(pl.String) for name in _LABELS if name in seconds.columns]
        return cls(
            time=time,
            breaks=breaks,
            breaks_s=ticks[breaks] // per_second,
            recorded=_recorded(seconds),
            in_bed=_flags(seconds, "in_bed"),
            labels={column.name: LabelColumn.of(column) for column in (*seconds.select(keys), *texts)},
            measures={name: _numbers(seconds[name]) for name in _MEASURES if name in seconds.columns},
            order=order,
        )

    @property
    def height(self) -> int:
        return len(self.recorded)

    @property
    def keys(self) -> list[str]:
        return ["id"] if "id" in self.labels else []

    @cached_property
    def worn(self) -> Flags:
        activity = self.label("activity")
        on_the_body: Flags = activity.spread(activity.values.ne_missing(NON_WEAR).to_numpy())
        return self.recorded & on_the_body

    def with_labels(self, *columns: LabelColumn) -> Self:
        return replace(self, labels={**self.labels, **{column.values.name: column for column in columns}})

    def label(self, name: str) -> LabelColumn:
        """All null if it is not given."""
        return self.labels.get(name) or LabelColumn.of_codes(name, [None], np.zeros(self.height, np.uint8))

    def unix_s(self, rows: NDArray[np.intp]) -> Whole:
        latest = np.searchsorted(self.breaks, rows, side="right") - 1 if len(self.breaks) > 1 else slice(1)
        times_s: Whole = (self.breaks_s - self.breaks)[latest] + rows
        return times_s

    def known(self, name: str) -> Flags:
        """Where a measure is known, and on the body."""
        if name not in self.measures:
            return np.zeros(self.height, np.bool_)
        finite: Flags = np.isfinite(self.measures[name])
        return finite & self.worn

    def sums(self, name: str, firsts: NDArray[np.intp]) -> Sums:
        """Of a measure where it is `known`, from each of `firsts` to the next."""
        if name not in self.measures:
            return Sums(*np.zeros((2, len(firsts)), np.int64))
        return known_sums(self.measures[name], self.worn, firsts)

    def epoch_firsts(self, epoch_s: int) -> NDArray[np.intp]:
        """The first row of each clock epoch of each person."""
        starts = np.zeros(self.height, np.bool_)
        ends = np.append(self.breaks, len(starts))[1:]
        for first, end, first_s in zip(self.breaks, ends, self.breaks_s, strict=True):
            starts[first + -first_s % epoch_s : end : epoch_s] = True
        resumed = self.breaks[1:]
        starts[resumed] = self.unix_s(resumed) // epoch_s != self.unix_s(resumed - 1) // epoch_s
        for key in self.keys:
            starts[self.labels[key].firsts] = True
        starts[:1] = True
        return np.flatnonzero(starts)


def _recorded(seconds: pl.DataFrame) -> Flags:
    if "recorded" in seconds.columns:
        return _flags(seconds, "recorded")
    recorded = np.zeros(seconds.height, np.bool_)
    for name in {"activity", "met"} & set(seconds.columns):
        recorded |= seconds[name].is_not_null().to_numpy()
    return recorded


def _flags(seconds: pl.DataFrame, name: str) -> Flags:
    if name not in seconds.columns:
        return np.zeros(seconds.height, np.bool_)
    return seconds[name].cast(pl.Boolean).fill_null(False).to_numpy()


def _numbers(column: pl.Series) -> NDArray[np.floating]:
    return (column if column.dtype == pl.Float32 else column.cast(pl.Float64)).to_numpy()
