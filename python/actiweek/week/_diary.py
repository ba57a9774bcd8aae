"""A person's diary laid on their seconds: as a prior, as domains, and beside what the sensor saw."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._intervals import MINUTE_S, Span
from actiweek.io._spreadsheet.dates import DATE_ORDERS
from actiweek.io._study.diaries.person_diary import PersonDiary
from actiweek.io._study.start_end import OrderEvidence
from actiweek.week._summary.stretches import LabelColumn
from actiweek.week._timeline import Timeline

SLEEP, NOT_WORN, CYCLING = "sleep", "non-wear", "cycling"
_SWAPPED = (
    "the diary fits the recording only if day and month change places, as in the date order {}; correct it"
)
_FAVOURED_LABELS = {CYCLING: "cycling", SLEEP: "lying"}


@dataclass(frozen=True)
class DiaryThresholds:
    """How far a diary is trusted. Ours: no public recording comes with one."""

    slack_s: int = 15 * MINUTE_S
    """People round their times to a quarter of an hour."""
    log_prior: float = 1.1
    """Odds of about three to one: enough to settle a doubtful second, too little to overrule a clear one."""


DIARY = DiaryThresholds()


class DiarySpan(NamedTuple):
    row: int
    activity: str
    span: Span


@dataclass(frozen=True)
class PlacedDiary:
    entries: tuple[DiarySpan, ...] = ()
    problems: tuple[str, ...] = ()
    is_given: bool = False
    """Whether the person has a diary at all; none of its entries may be usable."""

    @classmethod
    def place(cls, diary: PersonDiary | None, timeline: Timeline, extent: Span) -> Self:
        if diary is None:
            return cls()
        recorded = (timeline.wall_clock(extent.first), timeline.wall_clock(extent.end))
        usable, problems = diary.resolve(recorded, zone=timeline.zone)
        for order in DATE_ORDERS if problems else ():
            swapped, _ = replace(diary, evidence=OrderEvidence(order)).resolve(recorded, zone=timeline.zone)
            if swapped.height > max(2 * usable.height, 1):
                problems.insert(0, _SWAPPED.format(order))
        entries = (
            DiarySpan(row, activity, Span(timeline.second_at(start), timeline.second_at(end)))
            for row, activity, start, end in usable.select("row", "activity", "start", "end").iter_rows()
        )
        return cls(tuple(entry for entry in entries if entry.span.length_s > 0), tuple(problems), True)

    def since(self, start_s: int) -> Self:
        """With spans that count from `start_s`."""
        return replace(self, entries=tuple(e._replace(span=e.span.shifted(-start_s)) for e in self.entries))

    def spans(self, activity: str) -> list[Span]:
        return [entry.span for entry in self.entries if entry.activity == activity]

    def hints(self, seconds: int) -> dict[str, NDArray[np.float32]]:
        """Per label, a log-prior for each second, which fades out over the doubt around an entry's times."""
        hints: dict[str, NDArray[np.float32]] = {}
        for activity, label in _FAVOURED_LABELS.items():
            for span in self.spans(activity):
                hint = hints.setdefault(label, np.zeros(seconds, np.float32))
                first, end = np.clip(span.widened(DIARY.slack_s), 0, seconds)
                corners = (span.first - DIARY.slack_s, *span, span.end + DIARY.slack_s)
                faded = np.interp(np.arange(first, end), corners, (0, DIARY.log_prior, DIARY.log_prior, 0))
                hint[first:end] = np.maximum(hint[first:end], faded)
        return hints

    def domains(self, period: Span) -> LabelColumn:
        """Each second's entry, or null. Where entries overlap the shorter wins, as a walk during work."""
        names = sorted({entry.activity for entry in self.entries})
        codes = np.full(period.end, len(names), np.uint32)
        for entry in sorted(
            self.entries, key=lambda entry: (-entry.span.length_s, entry.span, entry.activity)
        ):
            codes[max(entry.span.first, 0) : max(entry.span.end, 0)] = names.index(entry.activity)
        return LabelColumn.of_codes("domain", [*names, None], codes[period.first :])

    def table(self, timeline: Timeline, seconds: NDArray[np.float64]) -> pl.DataFrame:
        """A row per entry. `seconds` is shaped (blocks, entries, 2): recorded, and agreed or NaN."""
        recorded_s, agreed_s = np.nansum(seconds, axis=0).T
        agreed_s[np.isnan(seconds[..., 1]).all(axis=0)] = np.nan
        return pl.DataFrame(
            {
                "row": pl.Series([entry.row for entry in self.entries], dtype=pl.Int64),
                "activity": pl.Series([entry.activity for entry in self.entries], dtype=pl.String),
                "start": timeline.times([entry.span.first for entry in self.entries]),
                "end": timeline.times([entry.span.end for entry in self.entries]),
                "recorded_min": pl.Series(recorded_s) / MINUTE_S,
                "agreed_min": pl.Series(agreed_s, nan_to_null=True) / MINUTE_S,
            }
        ).with_columns(agreement=(pl.col("agreed_min") / pl.col("recorded_min")).fill_nan(None))
