"""The flow of participants gives each recording one outcome, and ends at the estimates' own n."""

import polars as pl
from actiweek.cohort._flow import INCLUDED, participant_flow
from actiweek.cohort._population.estimate import estimate_by

PEOPLE = pl.DataFrame(
    [
        ("No usable data", 0, False, "too few valid days", 1.0, "F"),
        ("No valid day", 0, False, "too few valid days", None, "F"),
        ("Too few days", 3, False, "too few valid days", 1.0, "F"),
        ("Not plausible", 7, False, "the recording is not plausible: it never sits", 1.0, "F"),
        ("No weight", 7, True, None, None, "F"),
        ("No weight 2", 7, True, None, 0.0, "F"),
        ("Not raked", 7, True, None, 1.0, None),
        ("In the estimates", 5, True, None, 1.0, "F"),
        ("In the estimates 2", 6, True, "too young", 2.0, "M"),
    ],
    ["id", "valid_days", "enough_days", "no_verdict_reason", "survey_weight", "sex"],
    orient="row",
).with_columns(steps=1000.0)


def test_each_reason_is_told_apart_and_the_rest_are_the_estimates():
    read = PEOPLE.select(
        "id",
        status=pl.lit("ok"),
        span_min=100,
        missing_min=pl.when(id="No usable data").then(100).otherwise(99),
    )
    quality = pl.concat([read, pl.DataFrame({"id": "Failed", "status": "failed"})], how="diagonal")
    table, design = estimate_by(PEOPLE, [], margins={"sex": {"F": 1.0, "M": 1.0}})
    flow = participant_flow(quality, PEOPLE, design)
    assert [outcome.label for _, outcome in flow.rows] == [id.removesuffix(" 2") for id in quality["id"]]
    assert len(flow.ids(INCLUDED)) == table.filter(measure="steps")["n"].item() == 2
    assert sum(count for _, count in flow.left_out()) == 8
    assert flow.valid_days == 11
