"""A block's own seconds, column by column: what is written to a file, or made into a frame."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._intervals import Flags, Span
from actiweek._tables.seconds import SECONDS
from actiweek.week._analysed import Analysed
from actiweek.week._observation.observed import MEASURES
from actiweek.week._summary.second_rows import SecondRows
from actiweek.week._summary.stretches import LabelColumn
from actiweek.week._timeline import Timeline


@dataclass(frozen=True, eq=False)
class SecondColumns:
    timeline: Timeline
    span: Span
    recorded: Flags
    in_bed: Flags
    """Unknown where nothing was recorded."""
    labels: Mapping[str, LabelColumn]
    measures: Mapping[str, NDArray[np.float32]]
    """NaN where unknown."""

    @classmethod
    def of(cls, block: Analysed, rows: SecondRows) -> Self:
        """`rows` are the block's, with its margins."""
        span = block.kept.shifted(-block.observed.wear.study.span.first)
        kept = slice(*span)
        return cls(
            block.observed.timeline,
            block.kept,
            rows.recorded[kept],
            rows.in_bed[kept],
            labels={name: rows.labels[name].within(span) for name in ("activity", "intensity")},
            measures={
                name: np.ascontiguousarray(rows.measures[name][kept], np.float32)
                if name in rows.measures
                else np.full(span.length_s, np.nan, np.float32)
                for name in MEASURES
            },
        )

    @property
    def schema(self) -> dict[str, pl.DataType]:
        """Of the table of seconds, without `id`."""
        return {
            name: dtype for name, dtype in SECONDS.schema(self.timeline.time_type).items() if name != "id"
        }

    def to_frame(self) -> pl.DataFrame:
        recorded = pl.Series("recorded", self.recorded)
        columns = [
            self.timeline.times(np.arange(*self.span)),
            recorded,
            pl.Series("in_bed", self.in_bed).set(~recorded, None),
            *(column.to_series() for column in self.labels.values()),
            *(pl.Series(name, values, nan_to_null=True) for name, values in self.measures.items()),
        ]
        return SECONDS.conform(pl.DataFrame(columns))
