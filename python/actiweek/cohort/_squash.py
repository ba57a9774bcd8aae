"""The SQUASH questionnaire (Wendel-Vos 2003): scored, and set beside the sensor."""

from dataclasses import dataclass
from typing import Literal

import polars as pl

from actiweek._checks import check_choice
from actiweek._errors import ArgumentError
from actiweek._log import log
from actiweek.cohort._squash_answers import Answer, read_answers
from actiweek.io._spreadsheet.table import TableSource
from actiweek.io._study.ids import match_ids
from actiweek.lab import BlandAltman, bland_altman
from actiweek.week import _guidelines

_LEAST_MET = 2
_MOST_MIN_PER_DAY = 960
_SCORES = {
    "id": pl.String,
    **{f"{name}_min_per_week": pl.Float64 for name in ("light", "moderate", "vigorous", "mvpa")},
    "activity_score": pl.Float64,
    "meets_who": pl.Boolean,
    "no_score_reason": pl.String,
}


def score_squash(answers: TableSource, *, limits: Literal["updated", "original"] = "updated") -> pl.DataFrame:
    """Score the SQUASH questionnaire on physical activity.

    Parameters
    ----------
    answers : str, path or polars.DataFrame
        A row per person and activity: `id`, `activity`, `days_per_week`, `minutes_per_day` and `effort`
        (slow, moderate or fast). Work may have `hours_per_week` instead of days and minutes. The table may
        also have `hours_per_day`, `age` in years, and `met` for an activity that actiweek does not know.
    limits : {"updated", "original"}, default="updated"
        Where moderate and vigorous activity start. "updated" means 3 and 6 MET, as for the sensor. "original"
        means the limits of 2003: 5 and 8 MET under 18 years, 4 and 6.5 up to 55 or at an unknown age, and 3
        and 5 above 55.

    Returns
    -------
    polars.DataFrame
        A row per `id`, with `light_min_per_week`, `moderate_min_per_week`, `vigorous_min_per_week`,
        `mvpa_min_per_week`, `activity_score` and `meets_who`. Where any is null, `no_score_reason` says why.

    References
    ----------
    Wendel-Vos, Schuit, Saris and Kromhout (2003). Reproducibility and relative validity of the short
    questionnaire to assess health-enhancing physical activity. Journal of Clinical Epidemiology 56,
    1163-1169.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import cohort
    >>> answer = {"activity": "cycling", "days_per_week": 5, "minutes_per_day": 40, "effort": "moderate"}
    >>> scores = cohort.score_squash(pl.DataFrame([{"id": "P01", **answer}]))
    >>> scores.select("id", "mvpa_min_per_week", "meets_who").rows()
    [('P01', 200.0, True)]
    """
    check_choice("limits", limits, ("updated", "original"))
    people, ages = read_answers(answers)
    scores = [
        {"id": id, **_score(own, _met_limits(limits, ages.get(id)), ages.get(id))}
        for id, own in people.items()
    ]
    return pl.from_dicts(scores, _SCORES)


def _met_limits(limits: str, age: float | None) -> tuple[float, float]:
    if limits == "updated":
        return 3, 6
    if age is None or _guidelines.ADULT_FROM_AGE <= age <= 55:
        return 4, 6.5
    return (3, 5) if age > 55 else (5, 8)


def _score(answers: list[Answer], met_limits: tuple[float, float], age: float | None) -> dict[str, object]:
    """Those of `_SCORES` that can be known."""
    if sum(answer.min_per_week or 0 for answer in answers) > 7 * _MOST_MIN_PER_DAY:
        return {"no_score_reason": f"over {_MOST_MIN_PER_DAY} min a day are reported"}
    minutes, score, reason = [0.0, 0.0, 0.0], 0.0, None
    for answer in answers:
        if answer.item.met < _LEAST_MET:
            continue
        if answer.min_per_week is None:
            return {"no_score_reason": "an activity lacks its days or its minutes"}
        level = sum(answer.item.met >= limit for limit in met_limits)
        minutes[level] += answer.min_per_week
        if answer.item.score is not None:
            score += answer.min_per_week * answer.item.score
        elif answer.effort is not None:
            score += answer.min_per_week * (3 * level + answer.effort)
        else:
            reason = "an activity lacks its effort"
    light, moderate, vigorous = minutes
    who_minutes = moderate + vigorous * (1 + _guidelines.vigorous_bonus(age))
    return {
        "light_min_per_week": light,
        "moderate_min_per_week": moderate,
        "vigorous_min_per_week": vigorous,
        "mvpa_min_per_week": moderate + vigorous,
        "activity_score": None if reason else score,
        "meets_who": _guidelines.meets_who(who_minutes, age),
        "no_score_reason": reason,
    }


@dataclass(frozen=True, eq=False)
class SquashComparison:
    """The questionnaire beside the sensor, as `compare_squash` gives it.

    Attributes
    ----------
    people : polars.DataFrame
        A row per person who is in both tables: `id`, `sensor_mvpa_min_per_week`, `sensor_meets_who`,
        `squash_mvpa_min_per_week` and `squash_meets_who`.
    agreement : actiweek.lab.BlandAltman
        The bias and limits of agreement of the weekly minutes, SQUASH less sensor, over those who have both.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import cohort
    >>> columns = ["id", "mvpa_min_per_week", "meets_who"]
    >>> scores = pl.DataFrame([("P01", 260, True), ("P02", 90, False)], columns, orient="row")
    >>> sensor = pl.DataFrame([("P01", 210, True), ("P02", 60, False)], columns, orient="row")
    >>> compared = cohort.compare_squash(scores, sensor)
    >>> compared.people.rows()
    [('P01', 210, True, 260, True), ('P02', 60, False, 90, False)]
    """

    people: pl.DataFrame
    agreement: BlandAltman


def compare_squash(scores: pl.DataFrame, participants: pl.DataFrame) -> SquashComparison:
    """Compare the weekly minutes that people report in SQUASH with those of their sensor.

    Ids in `scores` that match no participant are logged and left out.

    Parameters
    ----------
    scores : polars.DataFrame
        What `score_squash` gave. It needs `id`, `mvpa_min_per_week` and `meets_who`.
    participants : polars.DataFrame
        The sensor's results, such as `Results.participants`, with the same three columns. At least two people
        need weekly minutes in both tables.

    Returns
    -------
    SquashComparison
        The two measures of each person, and how well they agree.

    References
    ----------
    Bland and Altman (1986). Statistical methods for assessing agreement between two methods of clinical
    measurement. The Lancet 327, 307-310.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import cohort
    >>> columns = ["id", "mvpa_min_per_week", "meets_who"]
    >>> scores = pl.DataFrame([("P01", 260, True), ("P02", 90, False)], columns, orient="row")
    >>> sensor = pl.DataFrame([("P01", 210, True), ("P02", 60, False)], columns, orient="row")
    >>> compared = cohort.compare_squash(scores, sensor)
    >>> compared.agreement.bias
    40.0
    """
    measures = ("mvpa_min_per_week", "meets_who")

    def own(table: pl.DataFrame, name: str, prefix: str) -> pl.DataFrame:
        if not isinstance(table, pl.DataFrame) or not {"id", *measures} <= {*table.columns}:
            raise ArgumentError(f"{name} must be a Polars frame with id, {' and '.join(measures)}")
        return table.select(pl.col("id").cast(pl.String), pl.col(*measures).name.prefix(prefix))

    squash, sensor = own(scores, "scores", "squash_"), own(participants, "participants", "sensor_")
    matched = match_ids(squash["id"], sensor["id"])
    if unmatched := [id for id in squash["id"] if id not in matched]:
        log.warning("SQUASH ids that match no participant: %s", ", ".join(unmatched))
    renamed = squash.with_columns(pl.col("id").replace_strict(matched, default=None, return_dtype=pl.String))
    people = sensor.join(renamed, on="id").sort("id")
    pairs = people.select("sensor_mvpa_min_per_week", "squash_mvpa_min_per_week").drop_nulls()
    if pairs.height < 2:
        raise ArgumentError(
            f"agreement needs two people with weekly minutes from both, and there are {pairs.height}; "
            "check the ids, no_score_reason and no_verdict_reason"
        )
    return SquashComparison(people, bland_altman(*(column.to_numpy() for column in pairs)))
