from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import actiweek
import numpy as np
import polars as pl
import pytest
from actiweek import Recording
from actiweek._simulate import PEOPLE, simulate, simulate_bouts
from support.poses import FLAT, SEATED, active, held, recording_of

MORNING = [("sitting", 900), ("standing", 120), ("walking", 600), ("standing", 60), ("cycling", 600)]
DAY_PARTS = [
    "missing",
    "non_wear",
    "in_bed",
    "unclassified",
    "lying",
    "sitting",
    "standing",
    "walking",
    "stairs",
    "running",
    "cycling",
]


def as_recording(simulated):
    return Recording.from_arrays(simulated.xyz, rate_hz=simulated.rate_hz, start=simulated.start)


@pytest.fixture(scope="module")
def morning():
    return as_recording(simulate_bouts(MORNING, start=datetime(2024, 5, 6, 8)))


def diary_of(*entries):
    return pl.DataFrame(
        [("P1", *entry) for entry in entries], ["id", "activity", "start", "end"], orient="row"
    )


@pytest.mark.parametrize("person", range(len(PEOPLE)))
def test_simulated_days_add_up_and_match_their_truth(person):
    simulated = simulate(PEOPLE[person], days=2)
    week = actiweek.process(as_recording(simulated))
    parts_min = week.days.select(pl.sum_horizontal(f"{part}_min" for part in DAY_PARTS)).to_series()
    np.testing.assert_allclose(parts_min, 1440, atol=0.05)
    assert week.seconds["in_bed"].sum() == pytest.approx(simulated.truth["in_bed"].sum(), rel=0.03)
    off_s = [(frame["activity"] == "non_wear").sum() for frame in (week.seconds, simulated.truth)]
    assert off_s[0] == pytest.approx(off_s[1], abs=300)
    assert week.seconds.filter("in_bed")["intensity"].is_null().all()


@pytest.mark.parametrize(("start", "day_min"), [("2024-10-26 23:00", 1500), ("2024-03-30 23:00", 1380)])
def test_days_end_at_local_midnight_over_a_clock_change(start, day_min):
    week = actiweek.process(
        recording_of(held(SEATED, 27 * 60, stirs_every_min=10), start=start), timezone="Europe/London"
    )
    assert week.days["day_min"].to_list() == [1440, day_min, 1440]
    assert week.days["missing_min"].to_list() == [1380, 0, 1440 - (26 * 60 - day_min)]
    assert week.seconds["time"][0].replace(tzinfo=None) == datetime.fromisoformat(start)
    assert "clock change" in week.quality["messages"].item()
    assert "clock change" not in (week.quality["warnings"].item() or "")


def test_utc_is_converted_or_warned_of():
    recording = recording_of(active(15), start=datetime(2024, 7, 1, 23, 30, tzinfo=UTC))
    assert actiweek.process(recording, timezone="Asia/Tokyo").seconds["time"][0].hour == 8
    assert "give --timezone" in actiweek.process(recording).quality["messages"].item()


def test_an_offset_without_a_zone_keeps_the_local_clock():
    start = datetime(2024, 7, 1, 23, 30, tzinfo=timezone(timedelta(hours=2)))
    assert actiweek.process(recording_of(active(15), start=start)).seconds["time"][0] == start.replace(
        tzinfo=None
    )


def test_empty_days_stay_missing():
    hour_s = np.arange(36_000) / 10
    times_s = np.concatenate([hour_s, hour_s + 22 * 86_400])
    week = actiweek.process(Recording.from_arrays(active(120), time=times_s, start="2024-05-06 12:00"))
    assert week.days["missing_min"].to_list() == [1380, *[1440] * 21, 1380]
    assert week.seconds["activity"].count() == week.seconds["enmo_mg"].count() == 7200
    assert week.quality["status"].item() == "warning"


def test_a_motionless_fortnight_is_all_non_wear():
    xyz = np.tile(np.float32(held(FLAT, 61)[600:]), (14 * 24, 1))
    week = actiweek.process(recording_of(xyz, start="2024-05-06 00:00"))
    assert week.days["non_wear_min"].to_list() == [1440] * 14
    assert week.summary.select("valid_days", "meets_who").row(0) == (0, None)
    assert "not worn" in week.quality["messages"].item()


@pytest.mark.parametrize("samples", [1, 4, 30])
def test_a_few_seconds_give_nulls_and_a_warning(samples):
    week = actiweek.process(recording_of(active(1)[:samples]))
    assert week.summary.select("valid_days", "meets_who", "mvpa_min_per_week").row(0) == (0, None, None)
    assert week.quality["status"].item() == "warning"


def test_start_and_end_limit_the_results(morning):
    week = actiweek.process(morning, start="2024-05-06 08:10", end=datetime(2024, 5, 6, 8, 20))
    assert week.seconds.height == 600
    assert week.days["sitting_min"].item() == pytest.approx(5, abs=0.1)
    with pytest.raises(actiweek.ReadError, match="outside the period"):
        actiweek.process(morning, start="2024-06-01")


def test_the_wrist_gives_intensity_only(morning):
    week = actiweek.process(morning, location="wrist")
    assert week.seconds["activity"].count() == 0
    assert week.seconds["intensity"].count() == week.seconds.height
    assert week.days.select("steps", "walking_min").row(0) == (None, None)


def test_an_untidy_diary_gives_domains_and_agreement(morning):
    diary = diary_of(
        ("Cycling", "2024-05-06 08:30", "2024-05-06 08:38"),
        ("Work", "2024-05-06 08:05", "2024-05-06 08:38"),
        ("sports", "2023-05-06 08:00", "2023-05-06 09:00"),
    )
    week = actiweek.process(morning, id="P1", diary=diary)
    recorded_min = {
        row["domain"]: row["duration_min"] - row["missing_min"] for row in week.domains.to_dicts()
    }
    assert recorded_min == {"cycling": 8, "work": 25, "other": 5}
    assert week.diary["agreement"].to_list() == [None, pytest.approx(1, abs=0.02)]
    assert "diary row" in week.quality["messages"].item()


def test_the_signal_wins_over_a_wrong_diary(morning):
    week = actiweek.process(
        morning, id="P1", diary=diary_of(("cycling", "2024-05-06 08:00", "2024-05-06 08:26"))
    )
    assert week.quality["diary_agreement"].item() < 0.01


@pytest.mark.parametrize(
    "wrong", [{"location": "ankle"}, {"timezone": "Mars/Olympus"}, {"age": -4}, {"model": 3}, {"config": 3}]
)
def test_a_wrong_argument_is_an_actiweek_error(morning, wrong):
    with pytest.raises(actiweek.Error, match=r"ankle|Mars|age|model|config"):
        actiweek.process(morning, **wrong)


def test_a_wrong_trait_is_named_as_an_argument(morning):
    with pytest.raises(actiweek.ArgumentError, match=r"^age: '-4' "):
        actiweek.process(morning, age=-4)
    with pytest.raises(actiweek.ArgumentError, match="id is empty"):
        actiweek.process(morning, id=" ", age=40)


def test_the_diary_is_judged_within_the_period_only(morning):
    diary = diary_of(("cycling", "2024-05-06 08:29", "2024-05-06 08:38"))
    week = actiweek.process(morning, id="P1", diary=diary, end="2024-05-06 08:33")
    assert week.diary.select("recorded_min", "agreement").row(0) == pytest.approx((4, 1), abs=0.02)


def test_a_model_for_another_location_gets_a_warning(morning):
    assert "is for the hip, but" in actiweek.process(morning, model="hip").quality["messages"].item()


def test_an_end_with_an_offset_can_lie_in_the_repeated_hour():
    recording = recording_of(active(80), start="2024-10-27 00:50")
    week = actiweek.process(recording, timezone=ZoneInfo("Europe/London"), end="2024-10-27T01:05:00+00:00")
    assert week.seconds.height == 75 * 60
