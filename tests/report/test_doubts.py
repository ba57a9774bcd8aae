"""Who is put first for a look, and in what words."""

from datetime import date, datetime, timedelta

import actiweek
import polars as pl
import pytest
from actiweek.report._review.doubts import DoubtTables, find_doubts
from actiweek.report._review.order import in_review_order

START = datetime(2024, 5, 6)


def stretch(hour, hours, **columns):
    return {"start": START + timedelta(hours=hour), "end": START + timedelta(hours=hour + hours), **columns}


def night(hour, hours, source="sensor"):
    return stretch(hour, hours, in_bed_min=60.0 * hours, source=source)


def off(hour, hours, kind="non-wear"):
    return stretch(hour, hours, kind=kind)


def day(wear_min, in_bed_min, valid=True):
    minutes = {"wear_min": wear_min, "in_bed_min": in_bed_min, "non_wear_min": 1440 - wear_min}
    return {"date": date(2024, 5, 7), "valid": valid, **minutes}


def doubts(nights=(), periods=(), days=(), agreement=1.0, bed_was_sought=True):
    """The words on a week with one ordinary night and day, and these."""
    quality = [stretch(0, 168, status="ok", diary_agreement=agreement)]
    rows = quality, [day(1440, 480), *days], [night(47, 8), *nights], [off(110, 2), *periods]
    tables = DoubtTables(*(pl.DataFrame(table).with_columns(id=pl.lit("P")) for table in rows))
    return [doubt.words for doubt in find_doubts(tables, bed_was_sought=bed_was_sought).get("P", [])]


@pytest.mark.parametrize(
    ("week", "words"),
    [
        ({"nights": [night(20, 13.5)]}, "Very long in bed: 13 h 30 min from Mon 6 May 20:00."),
        ({"nights": [night(0.4, 3.5)]}, "Very short in bed: 3 h 30 min from Mon 6 May 00:24."),
        ({"nights": [night(8, 7)]}, "In bed by day: 7 h 00 min from Mon 6 May 08:00."),
        ({"nights": [night(24 * n, 3) for n in (1, 3, 4, 5, 6)]}, "Fri 10 May 00:00 and 2 more."),
        ({"days": [day(1330, 0)]}, "never in bed, on Tue 7 May."),
        ({"periods": [off(55.2, 1.5)]}, "taken for the other: 1 h 30 min from Wed 8 May 07:12."),
        ({"agreement": 0.65}, "agree for only 65% of the time."),
        ({"days": [day(1350, 400, False), day(0, 0, False)]}, "25 h 30 min on 2 days that do not count."),
    ],
)
def test_what_stands_out_is_named(week, words):
    (found,) = doubts(**week)
    assert found.endswith(words)


@pytest.mark.parametrize(
    "week",
    [
        {"nights": [night(0, 3), night(166, 2)]},  # Cut short by the recording's ends.
        {"nights": [night(20, 12.5), night(74, 4.5), night(102, 7), night(138, 5)]},
        {"nights": [night(8, 14, "corrected")], "periods": [off(22, 2)]},
        {"days": [day(1440, 0)], "bed_was_sought": False},
        {"days": [day(900, 0)]},  # Taken off at night.
        {"periods": [off(55.4, 2), off(46, 0.9), off(48, 2, "gap")]},
        {"agreement": 0.75},
    ],
)
def test_what_is_ordinary_is_not(week):
    assert doubts(**week) == []


def test_more_doubts_come_first(results):
    cohort = actiweek.Results(results.folder)
    ids = pl.DataFrame({"id": list("ABCDE")})
    cohort.participants = ids.join(
        results.participants.filter(id="P10").drop("id"), how="cross"
    ).with_columns(who_borderline=pl.col("id") == "B")
    cohort.quality = ids.join(results.quality.filter(id="P10").drop("id"), how="cross").with_columns(
        warnings=pl.when(id="C").then(pl.lit("the clock is wrong"))
    )
    nights = [night(30, 14) | {"id": "D"}, night(30, 14) | {"id": "E"}, night(54, 14) | {"id": "E"}]
    cohort.nights = pl.DataFrame(nights)
    order = in_review_order(cohort, {})
    assert [(row.id, row.state) for row in order] == [
        *((id, "Check") for id in "CED"),
        ("B", "Fine"),
        ("A", "Fine"),
    ]
    assert order[0].reasons == ["The clock is wrong."]


def test_those_whom_no_correction_can_help_come_last(results):
    cohort = actiweek.Results(results.folder)
    ids = pl.DataFrame({"id": ["brief", "counted", "long"]})
    cohort.participants = ids.join(
        results.participants.filter(id="P10").drop("id"), how="cross"
    ).with_columns(enough_days=pl.col("id") == "counted")
    cohort.quality = ids.join(results.quality.filter(id="P10").drop("id"), how="cross").with_columns(
        warnings=pl.when(id="brief").then(pl.lit("one | two | three")).otherwise(pl.lit("one")),
        span_min=pl.when(id="brief").then(299).otherwise(300),
        missing_min=0,
    )
    assert [(row.id, row.state, row.is_worth_a_look) for row in in_review_order(cohort, {})] == [
        ("counted", "Check", True),
        ("long", "Too few days", True),
        ("brief", "Too few days", False),
    ]
