"""The cohort's charts, drawn from `cohort.csv` and `participants.csv`."""

from dataclasses import dataclass, field
from math import ceil
from typing import NamedTuple

import numpy as np
import polars as pl

from actiweek._tables.days import activity_column, activity_labels
from actiweek._tables.participants import as_declared, declared_names
from actiweek.cohort import Results
from actiweek.cohort._population.groups import EVERYBODY
from actiweek.report._charts.day_charts import average_day
from actiweek.report._charts.day_parts import INK, PLAIN, DayPart, parts_by_activity, parts_by_intensity
from actiweek.report._charts.definition_chart import definition_chart, definition_shares
from actiweek.report._charts.shapes import Axis, Boxes, Chart, Lines, Text, corners, round_step, whisker
from actiweek.report._charts.share_chart import share_chart
from actiweek.week._guidelines import ADULT_MIN_PER_WEEK

MOST_GROUPS = 24

# Name, column, the column's value of one unit on the axis, title and axis label.
_DISTRIBUTIONS = (
    ("weekly_minutes", "who_min_per_week", 1, "Weekly minutes towards the guideline", "Minutes a week"),
    ("steps", "steps", 1, "Steps", "Steps a day"),
    ("sedentary", "sedentary_min", 60, "Sedentary time", "Hours a day"),
    ("in_bed", "in_bed_min", 60, "Time in bed", "Hours a day"),
    ("sleep", "sleep_min", 60, "Sleep", "Hours a night"),
)
DISTRIBUTIONS = tuple(name for name, *_ in _DISTRIBUTIONS)


class Estimate(NamedTuple):
    n: int = 0
    value: float | None = None
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Group:
    name: str
    estimates: dict[str, Estimate] = field(default_factory=dict)

    def __getitem__(self, measure: str) -> Estimate:
        return self.estimates.get(measure, Estimate())


def groups(results: Results) -> list[Group]:
    """Everybody, then the groups of each `--by` column on its own."""
    by, measures = results.info["by"], declared_names(results.participants.columns)
    found = {(EVERYBODY, None): Group("Everybody")}
    for row in results.cohort.iter_rows(named=True):
        column = row["grouped_by"]
        if (column == EVERYBODY or column in by) and row["measure"] in measures:
            value = row.get(column) if column in by else None
            group = found.setdefault((column, value), Group(f"{column}: {value or 'not given'}"))
            group.estimates[measures[row["measure"]]] = Estimate(
                0 if row["estimate"] is None else row["n"], row["estimate"], row["ci_low"], row["ci_high"]
            )
    return list(found.values())


def cohort_charts(results: Results) -> dict[str, Chart]:
    """Those of `guideline`, `definitions`, `average_day` and the `DISTRIBUTIONS` that there are data for."""
    shown = groups(results)[: MOST_GROUPS + 1]
    charts = {}
    if shown[0]["meets_who"].n:
        charts["guideline"] = _shares([group for group in shown if group["meets_who"].n])
    if shares := definition_shares(results):
        charts["definitions"] = definition_chart(shares)
    if shown[0]["in_bed_min"].n:
        rows = [
            (
                group.name if len(shown) > 1 else "",
                {name: mean.value for name, mean in group.estimates.items()},
            )
            for group in shown
            if group["in_bed_min"].n
        ]
        charts["average_day"] = average_day(_parts(results, shown[0]), rows)
    people = as_declared(results.participants)
    people = people.filter("enough_days") if people.height else people
    for name, column, per_unit, title, label in _DISTRIBUTIONS:
        if people.height and (values := people[column].drop_nulls()).len():
            only_adults = not people["guideline_age_group"].is_in(["child", "preschool"]).any()
            target = ADULT_MIN_PER_WEEK if name == "weekly_minutes" and only_adults else None
            charts[name] = _histogram(values.cast(pl.Float64) / per_unit, title, label, target)
    return charts


def _parts(results: Results, everybody: Group) -> list[DayPart]:
    """The parts of the cohort's average day: activities if everybody has the same, else intensities."""
    columns = list(results._kinds("days"))
    parts = parts_by_activity(columns)
    counts = {everybody[part.column].n for part in parts} - {0}
    has_activities = any(everybody[activity_column(label)].n for label in activity_labels(columns))
    return parts if has_activities and len(counts) == 1 else parts_by_intensity()


def _shares(shown: list[Group]) -> Chart:
    shares = [group["meets_who"] for group in shown]
    rows = [(group.name, share.n, share.value) for group, share in zip(shown, shares, strict=True)]
    intervals = [
        whisker(share.low, share.high, at + 0.5, 0.14)
        for at, share in enumerate(shares)
        if share.low is not None and share.high is not None
    ]
    return share_chart("Share meeting the guideline", rows, intervals)


def _histogram(people: pl.Series, title: str, label: str, target: int | None) -> Chart:
    values = people.to_numpy()
    # A few extreme people go in the last bar, so that they do not squeeze all others into the first.
    reach = np.quantile(values, 0.995, method="higher")
    x = Axis.up_to(max(1.001 * float(reach), 1.3 * (target or 0)), label)
    width = round_step(x.end / (16 if len(values) < 100 else 40))
    if target and target % width:
        width = target / max(target // width, 1)
    edges = width * np.arange(ceil(x.end / width) + 1)
    counts = np.histogram(np.minimum(values, x.end), edges)[0]
    if values.max() > x.end:
        x = Axis(x.start, x.end, x.label, [*x.ticks[:-1], (x.end, f"{x.ticks[-1][1]}+")])
    y = Axis.up_to(max(1.15 * counts.max(), 3), "People")
    bars = corners(edges[:-1] + 0.04 * width, np.minimum(edges[1:] - 0.04 * width, x.end), 0, counts)
    return Chart(
        title=title,
        x=x,
        y=y,
        height_px=130,
        grid="y",
        boxes=[Boxes(bars[counts > 0], PLAIN)],
        lines=[Lines(corners(target, target, 0, y.end), INK, is_dashed=True)] if target else [],
        texts=[Text(target, y.end, "Guideline", "above")] if target else [],
    )
