from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl
import pytest
from actiweek import ArgumentError, ReadError, Recording, lab
from pytest import approx

START = datetime(2024, 3, 5, 9)


def at(seconds):
    return START + timedelta(seconds=seconds)


def seconds_of(times):
    return ((times - START).dt.total_microseconds() / 1e6).to_numpy()


def standing_with_jumps(*landings_s, rate_hz=20):
    size = np.ones(100 * rate_hz)
    for landing in (round(time_s * rate_hz) for time_s in landings_s):
        size[landing - round(0.35 * rate_hz) : landing] = 0.1
        size[landing : landing + round(0.15 * rate_hz)] = 2
    return Recording.from_arrays(np.outer(size, [0.6, 0, 0.8]), rate_hz=rate_hz, start=START)


def real(data, name, *, shift_s=0.0, drift=0.0, first_s=1200):
    table = pl.read_parquet(data / f"labelled/{name}.parquet").filter(pl.col("t") < first_s)
    times_s = table["t"].to_numpy()
    xyz = table.select("x", "y", "z").to_numpy()
    return Recording.from_arrays(xyz, time=times_s * (1 + drift) + shift_s, start=START), times_s


def test_two_jumps_give_shift_and_drift():
    sensor, reference = standing_with_jumps(10, 80, rate_hz=100), standing_with_jumps(14, 85)
    marks = [
        [lab.find_jump(one, near=at(near), within_s=10) for one in (sensor, reference)] for near in (12, 82)
    ]
    shift = lab.ClockShift.from_marks(*marks)
    assert (shift.shift_s, shift.end_shift_s) == approx((4, 5), abs=0.05)
    assert (lab.find_jump(shift.apply(sensor)) - at(14)).total_seconds() == approx(0, abs=0.05)


def test_no_jump_is_refused():
    with pytest.raises(ArgumentError, match="no jump within 5 s"):
        lab.find_jump(standing_with_jumps(10), near=at(50), within_s=5)


def test_a_real_jump_lands_at_once_on_both_legs_and_walking_is_none(data):
    landings = []
    for side in ("thigh", "leftthigh"):
        table = pl.read_parquet(data / f"labelled/dsads-{side}/p4.parquet")
        still, hops = table.filter(label="standing").head(250), table.filter(label="jumping").head(25)
        parts = [still, table.filter(label="walking").head(750), still, hops, still]
        landings.append(
            lab.find_jump(Recording.from_arrays(pl.concat(parts)["x", "y", "z"], rate_hz=25, start=START))
        )
    assert at(50) < landings[0] < at(51.1)
    assert abs(landings[0] - landings[1]) <= timedelta(seconds=0.04)


@pytest.mark.parametrize(("shift_s", "drift"), [(3637.3, 0), (12.5, 0.002)])
def test_a_real_back_sensor_is_put_on_the_thighs_clock(data, shift_s, drift):
    back, true_s = real(data, "har70-back/501", shift_s=shift_s, drift=drift)
    shift = lab.estimate_shift(back, real(data, "har70-thigh/501")[0])
    assert seconds_of(shift.apply(back).to_polars()["time"])[[0, -1]] == approx(true_s[[0, -1]], abs=0.25)
    assert shift.drift_ppm == (approx(-2000, abs=300) if drift else None)


def test_a_table_of_mad_per_second_is_aligned_too(data):
    back = real(data, "har70-back/501", shift_s=100)[0].to_polars()
    size = (pl.col("x") ** 2 + pl.col("y") ** 2 + pl.col("z") ** 2).sqrt()
    mad = back.group_by(pl.col("time").dt.truncate("1s")).agg(mad=(size - size.mean()).abs().mean())
    assert lab.estimate_shift(mad, real(data, "har70-thigh/501")[0]).shift_s == approx(-100, abs=0.3)


def test_two_different_people_are_not_aligned(data):
    with pytest.raises(ArgumentError, match="do not show the same movement"):
        lab.estimate_shift(real(data, "har70-back/502")[0], real(data, "har70-thigh/501")[0])


def test_a_sensor_that_lay_still_is_not_aligned():
    with pytest.raises(ArgumentError, match="do not show the same movement"):
        lab.estimate_shift(standing_with_jumps(), standing_with_jumps())


def test_a_mark_moves_a_utc_sensor_to_the_local_clock():
    times = pl.DataFrame({"time": [at(-3600).replace(tzinfo=UTC)]})
    shift = lab.ClockShift.from_marks((times["time"][0], at(2)))
    assert shift.apply(times)["time"].to_list() == [at(2)]
    assert lab.ClockShift(2).apply(times)["time"].to_list() == [at(-3598).replace(tzinfo=UTC)]


def test_manual_shifts_of_sensors_and_activities(tmp_path):
    path = tmp_path / "shifts.csv"
    path.write_text(
        "ID;Sensor;Activity;Shift (s);End shift (s)\nP1;Thigh;;-1,5;2,5\nP1;;Walking;10;-5\n", "utf-8"
    )
    shifts = lab.read_shifts(path)
    moved = shifts["P1", "thigh"].apply(pl.DataFrame({"time": [at(0), at(50), at(100)]}))
    assert seconds_of(moved["time"]).tolist() == [-1.5, 50.5, 102.5]
    typed = pl.DataFrame(
        {"id": "p1", "activity": ["walking", "sitting"], "start": ["9:00", "9:05"], "end": ["9:05", "9:06"]}
    )
    logbook = lab.read_logbook(typed, day="2024-03-05", shifts=shifts)
    assert logbook.select("start", "end").rows() == [(at(10), at(295)), (at(300), at(360))]


def test_two_shifts_for_one_sensor_are_refused():
    with pytest.raises(ReadError, match=r"row 3.*second shift"):
        lab.read_shifts(pl.DataFrame({"id": "P1", "sensor": ["hip", "Hip"], "shift_s": [1, 2]}))
