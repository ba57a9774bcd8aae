import polars as pl
import pytest
from actiweek import ArgumentError
from actiweek.week import DayRules, to_days, to_hours
from actiweek.week._summary.valid_days import invalid_day_warnings
from support.seconds import DAY, HOUR, MINUTE, day_with, seconds_of

STAND = ("standing", 2 * HOUR)
ORDINARY = day_with(STAND, ("walking", HOUR))
SLEEPLESS = [("sitting", 21 * HOUR), STAND, ("walking", HOUR)]
OF_WAKING = "% of the time out of bed"


def reasons(bouts, *, location="thigh", without=(), **rules):
    days = to_days(seconds_of(bouts).drop(without), location=location, days=DayRules(**rules))
    assert days["valid"].to_list() == days["invalid_reason"].is_null().to_list()
    return days["invalid_reason"].to_list()


@pytest.mark.parametrize(
    ("bouts", "reason"),
    [
        (day_with(STAND, ("walking", 250)), None),
        (day_with(STAND, ("walking", 249)), "too few steps: 498 of the 500 needed"),
        (day_with(("walking", 48 * MINUTE)), None),
        (day_with(("walking", 47 * MINUTE)), f"one posture: sitting or lying for 95.1 {OF_WAKING}"),
        (
            day_with(("lying", 8 * HOUR), ("walking", 10 * MINUTE)),
            f"one posture: sitting or lying for 99.0 {OF_WAKING}",
        ),
        ([("standing", DAY - 864), ("walking", 864)], f"one posture: standing for 99.0 {OF_WAKING}"),
        (day_with(("non_wear", 4 * HOUR + 1)), "too little wear: 19.9 h of the 20 needed"),
        ([("bed", 15 * HOUR), ("walking", 9 * HOUR)], "too little wear out of bed: 9.0 h of the 10 needed"),
    ],
)
def test_a_day_on_the_thigh(bouts, reason):
    assert reasons(bouts) == [reason]


def test_a_day_without_data_says_so():
    assert reasons([*ORDINARY, ("gap", DAY), *ORDINARY]) == [None, "no data", None]


def test_whole_days_running_without_bed_are_not_valid():
    week = [*ORDINARY, *SLEEPLESS, *ORDINARY, *SLEEPLESS, *SLEEPLESS]
    assert reasons(week) == [None] * 3 + ["no time in bed: none on 2 day(s) running"] * 2
    assert reasons(week, max_days_without_bed=2) == [None] * 5
    assert reasons(week, without="in_bed") == [None] * 5


def test_one_persons_days_do_not_run_into_anothers():
    people = {"a": [*ORDINARY, *SLEEPLESS], "b": [*SLEEPLESS, *ORDINARY]}
    seconds = pl.concat(seconds_of(bouts).with_columns(id=pl.lit(name)) for name, bouts in people.items())
    assert to_days(seconds)["valid"].all()


def test_the_hip_needs_a_person_but_no_night():
    worn_by_day = [("non_wear", 9 * HOUR), ("sitting", 12 * HOUR), STAND, ("walking", HOUR)]
    in_a_bag = [("non_wear", 9 * HOUR), ("sitting", 13 * HOUR), STAND]
    found = reasons([*ORDINARY, *worn_by_day * 2, *in_a_bag], location="hip")
    assert found == [None] * 3 + ["too few steps: 0 of the 500 needed"]


def test_the_wrist_needs_movement():
    def day(moving_s):
        return [(None, DAY - moving_s, {"met": 1.1}), (None, moving_s, {"met": 2.0})]

    found = reasons([*day(2 * HOUR), *day(HOUR)], location="wrist")
    assert found == [None, f"hardly any movement: sedentary for 95.8 {OF_WAKING}"]


def test_walking_stands_in_for_steps_that_are_not_counted():
    found = reasons(day_with(STAND, ("walking", 30)) + day_with(STAND, ("walking", 29)), without="steps")
    assert found == [None, "too few steps: under 30 s of walking"]


def test_a_models_own_labels_need_no_steps():
    assert reasons([("calm", 20 * HOUR), ("busy", 4 * HOUR), ("calm", DAY)]) == [
        None,
        f"one posture: calm for 100.0 {OF_WAKING}",
    ]


@pytest.mark.parametrize(
    ("bouts", "rules", "reason"),
    [
        ([("sitting", 4 * HOUR - 1)], {}, None),
        ([("sitting", 2 * HOUR), STAND], {}, "too few steps: 0 of the 200 needed"),
        ([("sitting", 2 * HOUR), STAND, ("walking", 110)], {}, None),
        ([("sitting", HOUR)], {"min_steps": 10}, "too few steps: 0 of the 10 needed"),
        ([("walking", HOUR)], {"max_posture_percent": 99}, f"one posture: walking for 100.0 {OF_WAKING}"),
        ([("bed", HOUR)], {}, "too little wear out of bed: none"),
    ],
)
def test_the_defaults_follow_a_short_recording(bouts, rules, reason):
    assert reasons(bouts, min_wear_h=1, **rules) == [reason]


def test_the_warnings_advice_keeps_the_days_of_somebody_who_never_walks():
    seconds = seconds_of(day_with() * 2)
    [warning] = invalid_day_warnings(to_days(seconds), DayRules())
    assert warning.startswith("2 day(s)")
    assert "min_steps = 0 and max_posture_percent = 100" in warning
    assert not to_hours(seconds)["valid"].any()

    relaxed = to_days(seconds, days=DayRules(min_steps=0, max_posture_percent=100))
    assert relaxed["valid"].all()
    assert invalid_day_warnings(relaxed, DayRules()) == []


def test_days_in_bed_and_days_without_it_get_their_own_advice():
    days = to_days(seconds_of([("bed", 20 * HOUR), ("walking", 4 * HOUR), *SLEEPLESS * 2, ("bed", HOUR)]))
    in_bed, sleepless = invalid_day_warnings(days, DayRules())
    assert in_bed.startswith("1 whole day(s)")
    assert "min_waking_wear_h = 0" in in_bed
    assert "max_days_without_bed" in sleepless
    assert invalid_day_warnings(days, DayRules(min_waking_wear_h=10)) == [sleepless]


@pytest.mark.parametrize("rules", [{"min_steps": -1}, {"max_posture_percent": 0.95}])
def test_a_setting_that_cannot_be_meant_is_refused(rules):
    with pytest.raises(ArgumentError, match=next(iter(rules))):
        DayRules(**rules)
