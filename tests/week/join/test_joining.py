"""A person's files, joined in time and analysed a block at a time. The signals are simulated."""

import random
from datetime import datetime, timedelta

import actiweek
import numpy as np
import polars as pl
import pytest
from actiweek import ReadError, Recording
from actiweek._intervals import runs
from actiweek._simulate import simulate
from actiweek.signal._grid import resample_excerpt, resample_to_grid
from polars.testing import assert_frame_equal

START = datetime(2024, 5, 6)
TOTALS = ["wear_min", "in_bed_min", "sitting_min", "standing_min", "steps"]


@pytest.fixture(scope="module")
def xyz():
    return simulate(days=2).xyz


@pytest.fixture(scope="module")
def whole(xyz):
    return actiweek.process(part(xyz, 0, 48), id="P")


def part(xyz, first_h, end_h, *, later=timedelta(0), turned=False):
    samples = xyz[round(first_h * 72000) : round(end_h * 72000)]
    samples = samples[:, [1, 0, 2]] * np.float32([1, -1, 1]) if turned else samples
    return Recording.from_arrays(samples, rate_hz=20, start=START + timedelta(hours=first_h) + later)


def assert_totals_match(week, expected):
    np.testing.assert_allclose(week.days[TOTALS].to_numpy(), expected.days[TOTALS].to_numpy(), rtol=0.02)


def test_hourly_pieces_in_any_order_are_the_whole(xyz, whole):
    pieces = [part(xyz, hour, hour + 1 + (hour % 5 == 0) / 4) for hour in range(48)]
    random.Random(0).shuffle(pieces)
    week = actiweek.process(pieces, id="P")
    assert_frame_equal(week.days, whole.days, rel_tol=1e-4)
    assert_frame_equal(week.nights, whole.nights)


def test_a_sensor_that_is_replaced_in_the_night_by_one_that_is_worn_otherwise(xyz, whole):
    week = actiweek.process([part(xyz, 26, 48, turned=True), part(xyz, 0, 27)], id="P")
    assert week.seconds["time"].equals(whole.seconds["time"])
    assert week.nights.height == whole.nights.height
    assert_totals_match(week, whole)
    assert " | " in week.quality["mounting"].item()


def test_a_sensor_on_the_table_yields_to_the_one_that_is_worn(xyz, whole):
    table = Recording.from_arrays(np.tile(np.float32([0, 0, 1]), (20 * 72000, 1)), rate_hz=20, start=START)
    week = actiweek.process([table, part(xyz, 8, 48)], id="P")
    assert week.periods["kind", "start", "end"].row(0) == ("non-wear", START, START + timedelta(hours=8))
    assert week.days["wear_min"].to_list() == pytest.approx(
        whole.days["wear_min"] - np.array([480, 0]), abs=1
    )


def test_a_gap_of_a_year_has_days_but_no_seconds(xyz):
    times_s = np.r_[np.arange(18000), 360 * 86400 * 20 + np.arange(18000)] / 20
    recording = Recording.from_arrays(xyz[12 * 72000 :][:36000], time=times_s, start=START)
    week = actiweek.process(recording, timezone="Europe/London")
    assert week.seconds.height == 1800
    assert week.days.height == 361
    assert week.days["wear_min"].sum() == 30
    assert (week.days["missing_min"] + week.days["wear_min"]).equals(week.days["day_min"], check_names=False)
    assert week.periods["kind"].to_list() == ["gap"]
    assert week.quality["missing_min"].item() == 360 * 1440 - 15


def test_blocks_give_what_one_pass_gives(xyz, monkeypatch):
    recording = Recording.from_arrays(np.concatenate([xyz, xyz, xyz[: 12 * 72000]]), rate_hz=20, start=START)
    rows = {
        "id": ["P"] * 2,
        "start": ["2024-05-07 20:00", "2024-05-08 21:00"],
        "end": ["2024-05-08 04:00", "2024-05-09 03:00"],
    }
    tables = {
        "diary": pl.DataFrame(rows).with_columns(activity=pl.lit("sleep")),
        "corrections": pl.DataFrame(rows).with_columns(set=pl.Series(["in_bed", "exclude"])),
    }
    at_once = actiweek.process(recording, id="P", timezone="Asia/Tokyo", **tables)
    for module in ("blocks", "raw_device"):
        monkeypatch.setattr(f"actiweek.week._join.{module}.BLOCK_S", 3 * 86400 + 7)
    in_blocks = actiweek.process(recording, id="P", timezone="Asia/Tokyo", **tables)
    assert in_blocks.seconds["time"].equals(at_once.seconds["time"])
    assert_totals_match(in_blocks, at_once)
    for table in ("periods", "diary", "corrections"):
        assert_frame_equal(getattr(in_blocks, table), getattr(at_once, table))
    # Each block finds its own mounting, and a degree can tip the seconds between sitting and lying down.
    times = pl.col(pl.Datetime("us", "*")).dt.epoch("s") / 60
    nights = [week.nights.with_columns(times) for week in (in_blocks, at_once)]
    assert_frame_equal(*nights, rel_tol=0, abs_tol=0.5)
    assert in_blocks.nights["end"].equals(at_once.nights["end"])
    assert in_blocks.nights["sleep_efficiency"].to_list() == pytest.approx(
        at_once.nights["sleep_efficiency"].to_list(), rel=0.002
    )
    assert in_blocks.domains["date", "domain", "duration_min"].equals(
        at_once.domains["date", "domain", "duration_min"]
    )


def test_an_export_in_blocks_keeps_its_sums(data, monkeypatch):
    at_once = actiweek.process(data / "weeks/sound_Events.csv.gz")
    monkeypatch.setattr("actiweek.week._join.blocks.BLOCK_S", 4 * 86400)
    in_blocks = actiweek.process(data / "weeks/sound_Events.csv.gz")
    np.testing.assert_allclose(in_blocks.days[TOTALS].to_numpy(), at_once.days[TOTALS].to_numpy(), atol=2)


def test_idle_sleep_is_held_across_a_cut(data):
    recording = actiweek.read(data / "devices/actigraph_gt3x/link_100hz_idle_sleep_usb.gt3x")
    signal = resample_to_grid(recording)
    first = max(runs(signal.idle), key=lambda span: span.length_s).first + 20
    cut, resumes_s = resample_excerpt([recording], signal.start_s + first, 60)
    assert (cut.start_s, cut.seconds, resumes_s) == (signal.start_s + first, 60, signal.start_s + first + 60)
    np.testing.assert_allclose(cut.means_g, signal.means_g[first : first + 60], atol=0.03)


def test_a_file_that_cannot_be_read_is_named_and_the_others_count(xyz, tmp_path):
    (tmp_path / "empty.cwa").touch()
    week = actiweek.process([part(xyz, 12, 13), tmp_path / "empty.cwa"], id="P")
    assert week.days["wear_min"].item() == 60
    assert "1 of its files are left out" in week.quality["warnings"].item()
    with pytest.raises(ReadError, match="none of its 2 files can be used"):
        actiweek.process([tmp_path / "empty.cwa", tmp_path / "absent.cwa"])


def test_a_clock_that_jumps_by_decades_is_refused(xyz):
    with pytest.raises(ReadError, match=r"more than 400 days.*check their clocks"):
        actiweek.process([part(xyz, 12, 13), part(xyz, 13, 14, later=timedelta(days=9000))])
