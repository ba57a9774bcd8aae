import os
import subprocess
import sys
from datetime import date, datetime
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from actiweek import ArgumentError
from actiweek._vocabulary import ACTIVITIES, INTENSITIES
from actiweek.week import DayRules, EnergyRules, to_days, to_hours, to_participants
from actiweek.week._summary.person_tables import tabulate
from actiweek.week._summary.second_rows import SecondRows
from polars.testing import assert_frame_equal
from support.seconds import DAY, HOUR, MINUTE, day_with, seconds_of

PARTS = [f"{part}_min" for part in ("missing", "non_wear", "in_bed", "unclassified", *ACTIVITIES)]


def only_day(bouts, **options):
    [day] = to_days(seconds_of(bouts), **options).to_dicts()
    return day


def assert_parts_add_up(table):
    assert table.select(pl.sum_horizontal(PARTS)).to_series().to_list() == pytest.approx(
        table["day_min"].to_list()
    )


def test_a_day_worked_out_by_hand():
    day = only_day(
        day_with(
            ("walking", 30 * MINUTE),
            ("running", 10 * MINUTE),
            ("standing", HOUR),
            ("non_wear", HOUR),
            ("gap", 90),
        )
    )
    expected = {
        "day_min": 1440,
        "wear_min": 1378.5,
        "missing_min": 1.5,
        "non_wear_min": 60,
        "in_bed_min": 480,
        "lying_min": 0,
        "sitting_min": 798.5,
        "standing_min": 60,
        "walking_min": 30,
        "running_min": 10,
        "sedentary_min": 798.5,
        "light_min": 60,
        "moderate_min": 30,
        "vigorous_min": 10,
        "mvpa_min": 40,
        "steps": 5400,
        "peak_1min_cadence_spm": 180,
        "peak_30min_cadence_spm": 140,
        "valid": True,
        "met_h": 8 + 0.5 * 4 + 9 / 6 + 1.4 + 798.5 / 60 * 1.3,
    }
    assert {name: day[name] for name in expected} == pytest.approx(expected)


def test_partial_and_empty_days_are_whole_and_know_what_they_do_not():
    seconds = seconds_of(
        [("walking", 90), ("gap", 2 * DAY), ("non_wear", 30)], start=datetime(2024, 3, 4, 22, 10, 7)
    )
    for frame in (seconds, seconds.filter("recorded")):
        days = to_days(frame)
        assert_parts_add_up(days)
        assert days["missing_min"].to_list() == [1438.5, 1440, 1439.5]
        assert not days["valid"].any()
        for name in (
            "steps",
            "sedentary_min",
            "mvpa_min",
            "met_h",
            "sitting_breaks",
            "peak_1min_cadence_spm",
        ):
            assert days[name].is_null().to_list() == [False, True, True], name


@pytest.mark.parametrize(
    ("zone", "eve", "day_min", "hours"),
    [
        ("Europe/London", date(2024, 3, 30), 1380, 23),
        ("Europe/London", date(2024, 10, 26), 1500, 25),
        ("Asia/Kolkata", date(2024, 3, 30), 1440, 24),
        ("Asia/Kathmandu", date(2024, 3, 30), 1440, 24),
        ("America/Santiago", date(2024, 9, 7), 1380, 23),  # no midnight
        ("America/Santiago", date(2024, 4, 5), 1500, 25),  # the last hour twice
        ("America/Havana", date(2024, 11, 2), 1500, 25),  # two midnights
        ("Australia/Lord_Howe", date(2024, 10, 5), 1410, 24),
        ("Australia/Lord_Howe", date(2024, 4, 6), 1470, 25),
    ],
)
def test_days_end_at_local_midnight(zone, eve, day_min, hours):
    seconds = seconds_of(
        [("standing", 26 * HOUR + 90)], start=datetime(eve.year, eve.month, eve.day, 23, 30), zone=zone
    )
    days, hourly = to_days(seconds), to_hours(seconds)
    assert days["day_min"].to_list() == [1440, day_min, 1440]
    assert days["standing_min"].to_list() == [30, day_min, 26 * 60 + 1.5 - 30 - day_min]
    assert hourly.group_by("date", maintain_order=True).len()["len"].to_list() == [24, hours, 24]
    assert hourly["start"].dtype == seconds["time"].dtype
    assert (hourly["start"].diff().dt.total_minutes()[1:] == hourly["day_min"][:-1]).all()
    assert (hourly["start"].dt.minute() != 0).sum() == (day_min % 60 != 0)


def mixed_seconds(seed=0):
    random = np.random.default_rng(seed)
    kinds = ["sitting", "standing", "walking", "running", "cycling", "bed", "non_wear", "gap"]
    bouts = [(random.choice(kinds), n) for n in random.integers(1, 1500, 200)]
    seconds = seconds_of(bouts, start=datetime(2024, 10, 26, 13, 2, 3), zone="Europe/Amsterdam")
    return seconds.with_columns(
        enmo_mg=pl.Series(random.exponential(60, seconds.height), dtype=pl.Float32),
        steps=pl.col("steps") * random.random(seconds.height),
    )


def test_hours_and_domains_add_up_to_days_and_days_to_seconds():
    seconds = mixed_seconds().with_columns(
        domain=pl.when(pl.int_range(pl.len()) % 9001 < 777).then(pl.lit("work"))
    )
    options = {"location": "thigh", "activities": ACTIVITIES, "days": DayRules(), "energy": EnergyRules()}
    tables = tabulate(SecondRows.of(seconds), **options)
    additive = [name for name in tables.hours.columns[3:] if name not in ("valid", "mean_enmo_mg")]
    for table in (tables.hours, tables.domains):
        assert_parts_add_up(table)
        summed = table.group_by("date", maintain_order=True).agg(pl.col(additive).sum())
        assert_frame_equal(summed, tables.days.select("date", *additive))
    assert tables.domains.filter(domain="work")["duration_min"].sum() == pytest.approx(
        seconds["domain"].count() / 60
    )
    assert tables.days["steps"].sum() == pytest.approx(seconds["steps"].sum(), abs=0.01)
    for level in INTENSITIES:
        assert tables.days[f"{level}_min"].sum() == pytest.approx((seconds["intensity"] == level).sum() / 60)


def test_people_in_one_lazy_frame_get_what_each_gets_alone():
    people = {"b": mixed_seconds(1), "a": mixed_seconds(2).with_columns(activity=pl.lit(None, pl.String))}
    together = pl.concat([frame.with_columns(id=pl.lit(id)) for id, frame in people.items()]).lazy()
    for stage in (to_days, to_hours, lambda seconds: to_participants(to_days(seconds))):
        table = stage(together).collect()
        assert table["id"].is_sorted()
        for id, frame in people.items():
            assert_frame_equal(table.filter(id=id).drop("id"), stage(frame))


def test_results_do_not_depend_on_the_thread_count():
    script = "from week.summary.test_days import *; print(to_days(mixed_seconds().lazy()).collect().rows())"
    tests = str(Path(__file__).parents[2])
    paths = os.pathsep.join([tests, *sys.path])
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", script],
            env={**os.environ, "POLARS_MAX_THREADS": threads, "PYTHONPATH": paths},
        )
        for threads in ("1", "5")
    }
    assert len(outputs) == 1


def test_no_seconds_give_no_days():
    assert to_days(seconds_of([("sitting", 5)]).clear()).is_empty()


@pytest.mark.parametrize(
    ("location", "rules", "bouts", "valid"),
    [
        ("thigh", {}, day_with(("non_wear", 4 * HOUR), ("walking", HOUR)), True),
        ("thigh", {}, day_with(("non_wear", 4 * HOUR), ("walking", HOUR), ("gap", 1)), False),
        ("thigh", {}, day_with((None, 5 * HOUR), ("walking", HOUR)), False),
        ("thigh", {}, [("bed", DAY)], False),
        ("thigh", {"min_wear_h": 10}, [("sitting", 9 * HOUR), ("walking", HOUR)], True),
        ("hip", {}, [("sitting", 9 * HOUR), ("walking", HOUR)], True),
        ("hip", {}, [("bed", 9 * HOUR), ("sitting", 9 * HOUR - 1), ("walking", HOUR)], False),
        ("wrist", {}, [(None, 15 * HOUR, {"met": 1.2}), (None, HOUR, {"met": 2.0})], True),
    ],
)
def test_valid_days_follow_the_protocol(location, rules, bouts, valid):
    assert only_day(bouts, location=location, days=DayRules(**rules))["valid"] is valid


def test_the_wrist_has_intensity_but_no_postures_or_steps():
    day = only_day([(None, 20 * HOUR, {"met": 1.2}), (None, HOUR, {"met": 3.5})], location="wrist")
    assert (day["unclassified_min"], day["sedentary_min"], day["moderate_min"]) == (1260, 1200, 60)
    unknown = ("sitting_min", "walking_min", "steps", "sitting_breaks", "prolonged_sitting_min")
    assert [day[name] for name in unknown] == [None] * len(unknown)


def test_own_labels_get_columns_and_what_they_hide_is_null():
    day = only_day([("sedentary", HOUR, {"met": 1.3, "steps": 0}), ("light", MINUTE), ("jumping", MINUTE)])
    assert (day["activity_sedentary_min"], day["activity_light_min"], day["jumping_min"]) == (60, 1, 1)
    assert (day["unknown_intensity_min"], day["prolonged_sitting_min"]) == (2, 60)
    unknown = ("cycling_min", "light_min", "mvpa_min", "met_h", "steps", "peak_1min_cadence_spm")
    assert [day[name] for name in unknown] == [None] * len(unknown)


def test_an_activity_that_the_source_cannot_tell_is_null():
    day = only_day([("sitting", HOUR)], activities=["sitting", "walking"])
    assert (day["sitting_min"], day["walking_min"], day["running_min"]) == (60, 0, None)


def test_bouts_of_moderate_to_vigorous_activity():
    bouts = [("walking", 6 * MINUTE), ("running", 4 * MINUTE), ("sitting", HOUR)]
    bouts += [
        ("walking", 5 * MINUTE),
        ("standing", MINUTE),
        ("walking", 5 * MINUTE),
        ("sitting", HOUR),
        ("walking", 20),
    ]
    names = ("mvpa_min", "mvpa_in_1min_bouts_min", "mvpa_in_10min_bouts_min")
    assert [only_day(bouts)[name] for name in names] == pytest.approx([20 + 1 / 3, 20, 10])
    assert only_day(bouts, days=DayRules(bout_pause_s=60))["mvpa_in_10min_bouts_min"] == 20


def test_sitting_bouts_end_at_rising_gaps_and_bed():
    rise = ("standing", 10)
    bouts = [("sitting", 20 * MINUTE), ("lying", 10 * MINUTE), rise, ("sitting", 29 * MINUTE), ("gap", 5)]
    bouts += [("sitting", 5 * MINUTE), rise, ("sitting", 8 * MINUTE), ("bed", HOUR), rise]
    day = only_day(bouts)
    assert (day["prolonged_sitting_min"], day["sitting_breaks"], day["usual_sitting_bout_min"]) == (30, 2, 29)


def test_a_bout_across_midnight_counts_on_both_days():
    days = to_days(seconds_of([("sitting", 40 * MINUTE)], start=datetime(2024, 3, 4, 23, 45)))
    assert days["prolonged_sitting_min"].to_list() == [15, 25]
    assert days["usual_sitting_bout_min"].to_list() == [40, 40]


def test_intensity_gradient_and_mx_equal_numpys():
    enmo_mg = np.random.default_rng(0).pareto(1.5, 6 * HOUR) * 30
    [day] = to_days(seconds_of([("standing", 6 * HOUR)]).with_columns(enmo_mg=enmo_mg)).to_dicts()
    epochs = np.sort(enmo_mg.reshape(-1, 5).mean(axis=1))
    edges = np.r_[0:4001:25, 8000]
    minutes = np.histogram(epochs.clip(max=7999), edges)[0] / 12
    line = np.polyfit(np.log((edges[1:] + edges[:-1])[minutes > 0] / 2), np.log(minutes[minutes > 0]), 1)
    assert [day["intensity_gradient"], day["intensity_intercept"]] == pytest.approx(line, abs=1e-3)
    assert [day["m2_mg"], day["m120_mg"]] == pytest.approx(epochs[[-24, -1440]], abs=1e-3)
    assert day["m480_mg"] is None
    assert day["mean_enmo_mg"] == pytest.approx(enmo_mg.mean(), abs=1e-3)


def test_the_met_error_moves_only_minutes_near_a_threshold():
    day = only_day([("walking", 10 * MINUTE, {"met": met}) for met in (2.0, 2.9, 3.1, 4.4, 5.9, 6.1, 9.0)])
    assert (day["mvpa_low_min"], day["mvpa_min"], day["mvpa_high_min"]) == (40, 50, 60)
    assert (day["vigorous_low_min"], day["vigorous_min"], day["vigorous_high_min"]) == (10, 20, 30)


def test_a_null_id_is_refused():
    with pytest.raises(ArgumentError, match="column id has nulls"):
        to_days(mixed_seconds().with_columns(id=pl.lit(None, pl.String)))


def test_enmo_below_zero_counts_in_the_lowest_bin():
    seconds = mixed_seconds()
    quiet = pl.int_range(pl.len()) // 600 % 2 == 0
    below, at_zero = (
        to_days(seconds.with_columns(enmo_mg=pl.when(quiet).then(mg).otherwise("enmo_mg")))
        for mg in (-3.0, 0.0)
    )
    assert below["intensity_gradient"].equals(at_zero["intensity_gradient"])
    assert below["intensity_gradient"].count()
