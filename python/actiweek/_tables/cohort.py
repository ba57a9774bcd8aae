"""`cohort.csv`: a row per group and measure."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import takewhile

from actiweek._tables.schema import INTEGER, NUMBER, TEXT, ResultColumn, ResultTable


def _figure(name: str, meaning: str) -> ResultColumn:
    return ResultColumn(
        name, NUMBER, "the measure's", meaning, decimals=6, see="populations.md#errors-and-intervals"
    )


COHORT = ResultTable(
    "cohort",
    (
        ResultColumn(
            "grouped_by",
            TEXT,
            "",
            "`all` for everybody; else the column that splits the row, or several joined by `and`.",
        ),
        ResultColumn("measure", TEXT, "", "A column of `participants.csv`."),
        ResultColumn(
            "n",
            INTEGER,
            "people",
            "The people in the estimate: those with enough days, a value, and a weight above 0 if there "
            "are weights.",
        ),
        ResultColumn(
            "estimate",
            NUMBER,
            "the measure's",
            "The group's mean, weighted by `survey_weight` and raked to `--population`. For the verdicts "
            "and `_borderline`, the share from 0 to 1. For a clock hour, the mean on the circle.",
            decimals=6,
        ),
        ResultColumn(
            "ci_low",
            NUMBER,
            "the measure's",
            "The low end of the estimate's 95 % interval. For a mean it is not cut off, so it can be "
            "below 0.",
            decimals=6,
            see="populations.md#errors-and-intervals",
        ),
        ResultColumn(
            "ci_high",
            NUMBER,
            "the measure's",
            "The high end of the estimate's 95 % interval. For a mean it is not cut off, so it can pass the "
            "most that is possible, such as 1 for `who_chance`.",
            decimals=6,
            see="populations.md#errors-and-intervals",
        ),
        _figure("se", "The standard error of `estimate`, by the sample's design."),
        _figure(
            "median", "The least value at which half of the group's weight is reached. Null for a share."
        ),
        _figure("median_ci_low", "The low end of the median's 95 % interval. Null in a very small group."),
        _figure("median_ci_high", "The high end of the median's 95 % interval. Null in a very small group."),
        _figure("median_se", "The standard error of `median`, from the width of Woodruff's interval."),
        ResultColumn("df", INTEGER, "", "The degrees of freedom of the intervals."),
    ),
)


RESERVED = ("grouped_by", "measure", "n", "estimate", "ci_low", "ci_high")
"""The names that no group may have. The other columns came later, so they make way for a study's own."""


def figure_name(name: str, by: Sequence[str]) -> str:
    """What a column of `COHORT` is called beside these groups."""
    while name in by:
        name += "_result"
    return name


def cohort_table(by: Sequence[str]) -> ResultTable:
    """`COHORT` with a first column for each column that the people are grouped by."""
    groups = (
        ResultColumn(name, TEXT, "", f"The group's `{name}`; `all` where that does not split the row.")
        for name in by
    )
    figures = (replace(column, name=figure_name(column.name, by)) for column in COHORT.columns)
    return replace(COHORT, columns=(*groups, *figures))


def declaration_beside_groups(written: Iterable[str]) -> ResultTable:
    """`cohort_table` for a file with these columns."""
    return cohort_table(list(takewhile(lambda name: name != "grouped_by", written)))
