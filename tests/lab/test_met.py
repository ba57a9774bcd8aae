from datetime import datetime, timedelta

import numpy as np
import polars as pl
import pytest
from actiweek import ArgumentError, lab
from pytest import approx

START = datetime(2024, 3, 5, 9)


def timed(seconds, **columns):
    return pl.DataFrame({"time": [START + timedelta(seconds=float(second)) for second in seconds], **columns})


def logbook(**spans):
    rows = [(name, *timed(span)["time"]) for name, span in spans.items()]
    return pl.DataFrame(rows, ["activity", "start", "end"], orient="row")


def test_breaths_are_weighted_by_their_length():
    seconds = lab.met_per_second(
        timed([0, 8, 8.5, 9, 10], vo2_ml_min=[0, 350, 700, 1400, 1050]), weight_kg=100
    )
    assert seconds["met"].to_list() == approx([1] * 8 + [3, 3])
    assert seconds["time"][0] == START


def test_a_pause_stays_empty():
    seconds = lab.met_per_second(timed([0, 2, 4, 100, 102], vo2_ml_min=[350] * 5), weight_kg=100)
    assert seconds["met"].is_not_null().arg_true().to_list() == [0, 1, 2, 3, 100, 101]


def test_real_exports_give_their_own_uptake_per_kg(data):
    vyntus = lab.read_calorimetry(data / "devices/vyntus/minute_table_norwegian.txt", start=START)
    walk = lab.steady_state(lab.met_per_second(vyntus), logbook(walk=(60, 360))).row(0, named=True)
    assert walk["met"] == approx(np.mean([31.7, 33.6, 33.0]) / 3.5, rel=0.003)
    assert (walk["duration_min"], walk["heart_rate_bpm"], walk["steady"]) == approx((3, 332 / 3, True))

    ramp = lab.read_calorimetry(data / "devices/cosmed/ramp_breath_by_breath.xlsx", start=START)
    seconds = lab.met_per_second(ramp)
    by_time = np.average(ramp["vo2_ml_kg_min"][1:], weights=np.diff(ramp["elapsed_s"])) / 3.5
    assert seconds["met"].mean() == approx(by_time, rel=0.002)
    assert lab.steady_state(seconds, logbook(ramp=(0, 920)))["steady"].to_list() == [False]
    assert lab.correlate(seconds, "heart_rate_bpm")["r"].item() > 0.9


def test_what_met_cannot_do_without_is_asked_for():
    with pytest.raises(ArgumentError, match="give weight_kg"):
        lab.met_per_second(timed([0, 2], vo2_ml_min=[350, 350]))
    with pytest.raises(ArgumentError, match="start of the test"):
        lab.met_per_second(
            lab.read_calorimetry(pl.DataFrame({"t": ["0:01", "0:04"], "VO2": 350})), weight_kg=70
        )


def test_the_warm_up_is_left_out_per_activity():
    seconds = timed(range(400), met=[9.0] * 60 + [4.0] * 140 + [9.0] * 10 + [1.0] * 40 + [9.0] * 150)
    book = logbook(cycle=(0, 200), sit=(200, 250), jump=(250, 260))
    table = lab.steady_state(seconds, book, warm_up_s={"cycle": 60, "sit": 10, "jump": 20})
    assert table.select("activity", "met", "steady").rows() == [("cycle", 4, True), ("sit", 1, None)]


def test_correlation_is_per_person_on_epoch_means():
    met, mad = np.random.default_rng(0).random((2, 100))
    people = pl.concat(
        [timed(range(100), met=met, mad=mad, id="a"), timed(range(100), met=met, mad=1.0, id="b")]
    )
    expected = np.corrcoef(met.reshape(10, 10).mean(axis=1), mad.reshape(10, 10).mean(axis=1))[0, 1]
    assert lab.correlate(people, ["mad"]).rows() == [
        ("a", "mad", 10, approx(expected)),
        ("b", "mad", 10, None),
    ]


def test_rest_is_each_persons_lowest_minute():
    rates = [60] * 59 + [30] + [100] * 60 + [40]
    people = pl.concat(timed(range(121), heart_rate_bpm=np.add(rates, more), id=more) for more in (0, 15))
    above = lab.with_heart_rate_above_rest(people)
    assert above.select("resting_heart_rate_bpm", "heart_rate_above_rest_bpm")[[100, 221]].rows() == [
        (60, 40),
        (75, 40),
    ]


def test_a_met_equation_is_scored_on_people_left_out():
    table = pl.DataFrame({"id": list("aabbcc"), "above": [0, 50] * 3, "met": [1, 6, 1, 6, 4, 9]})
    equation = lab.fit_met(table, "above")
    assert (equation.intercept, equation.slopes["above"]) == approx((2, 0.1))
    assert equation.held_out["estimated_met"].to_list() == approx([2.5, 7.5, 2.5, 7.5, 1, 6])
    assert pl.DataFrame({"above": [10, None]}).select(equation.estimate()).to_series().to_list() == [
        approx(3),
        None,
    ]
    with pytest.raises(ArgumentError, match="too few people"):
        lab.fit_met(table.head(2), "above")
