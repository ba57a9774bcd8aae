"""The flow of participants: which recordings are in the cohort's estimates, and why the others are not."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from actiweek.cohort._population.design import DesignRecord
from actiweek.cohort._population.groups import as_text
from actiweek.cohort._population.raking import column_for
from actiweek.week._faults.whole_recording import NOT_PLAUSIBLE


class Outcome(NamedTuple):
    """What became of a recording: as a label, and as the words after a count."""

    label: str
    words: str


FAILED = Outcome("Failed", "could not be analysed")
NO_DATA = Outcome("No usable data", "had no usable data")
NO_VALID_DAY = Outcome("No valid day", "had no valid day")
TOO_FEW_DAYS = Outcome("Too few days", "had too few valid days")
IMPLAUSIBLE = Outcome("Not plausible", "had results that cannot be a person's")
NO_WEIGHT = Outcome("No weight", "had no survey weight")
NOT_RAKED = Outcome("Not raked", "lacked a value that raking needs")
INCLUDED = Outcome("In the estimates", "counted in the estimates")
LEFT_OUT = (FAILED, NO_DATA, NO_VALID_DAY, TOO_FEW_DAYS, IMPLAUSIBLE, NO_WEIGHT, NOT_RAKED)
"""A recording has the first of these that fits."""
QUALITY_COLUMNS = ("id", "status", "span_min", "missing_min")
"""Those of `quality.csv` that `participant_flow` reads."""
_ABOUT_THE_DAYS = ("id", "valid_days", "enough_days", "no_verdict_reason")


@dataclass(frozen=True)
class ParticipantFlow:
    """An id and an outcome per row of `quality.csv`, and the valid days of those who are included."""

    rows: list[tuple[str, Outcome]]
    valid_days: int

    def ids(self, outcome: Outcome) -> list[str]:
        return [id for id, own in self.rows if own is outcome]

    def left_out(self) -> list[tuple[Outcome, int]]:
        """Each reason that holds for anybody, with its number of recordings."""
        counts = Counter(outcome for _, outcome in self.rows)
        return [(outcome, counts[outcome]) for outcome in LEFT_OUT if counts[outcome]]


def participant_flow(quality: pl.DataFrame, people: pl.DataFrame, design: DesignRecord) -> ParticipantFlow:
    """Follow the rules of `estimate_by`. If raking failed, the included are those who would have counted."""
    outcomes = dict(_outcomes(people, design)) if people.height else {}
    is_empty = pl.col("missing_min") >= pl.col("span_min")
    rows = [
        (id or "", FAILED if status == "failed" else NO_DATA if empty else outcomes[id])
        for id, status, empty in quality.select("id", "status", is_empty).iter_rows()
    ]
    days = people.select("id", "valid_days").iter_rows()
    return ParticipantFlow(rows, sum(count for id, count in days if outcomes[id] is INCLUDED))


def columns_needed(columns: Collection[str], design: DesignRecord) -> list[str]:
    """Those of the columns of `participants.csv` that `participant_flow` reads."""
    raked = [column_for(variable, columns) for variable in design.raked_to]
    return [name for name in columns if name in (*_ABOUT_THE_DAYS, "survey_weight", *raked)]


def _outcomes(people: pl.DataFrame, design: DesignRecord) -> Iterator[tuple[str, Outcome]]:
    weights = people.get_column("survey_weight", default=pl.Series()).cast(pl.Float64)
    unweighted = set(people["id"].filter(weights.fill_null(0) == 0)) if weights.count() else set()
    unraked = {
        id
        for variable in design.raked_to
        for id, level in zip(people["id"], people[column_for(variable, people.columns)], strict=True)
        if not as_text(level)
    }
    for id, days, is_enough, reason in people.select(_ABOUT_THE_DAYS).iter_rows():
        if is_enough:
            yield id, NO_WEIGHT if id in unweighted else NOT_RAKED if id in unraked else INCLUDED
        elif (reason or "").startswith(NOT_PLAUSIBLE):
            yield id, IMPLAUSIBLE
        else:
            yield id, TOO_FEW_DAYS if days else NO_VALID_DAY
