"""Each threshold of the wrist's rules from both sides, on simulated angles."""

import numpy as np
import pytest
from actiweek import Recording
from actiweek._intervals import runs
from actiweek.signal._grid import resample_to_grid
from actiweek.week._sleep.sleep_window import quiet_periods, sleep_windows
from actiweek.week._sleep.wrist_rest import WristRest, sustained_inactivity
from actiweek.week._sleep.wrist_signal import filled, too_still, z_angles_deg
from actiweek.week._timeline import Timeline

UP, QUIET = 10, 0.001


def angles(*parts):
    """Parts are (minutes, degrees of change per epoch)."""
    steps = np.repeat([step for _, step in parts], [round(12 * minutes) for minutes, _ in parts])
    return np.cumsum(steps * (-1.0) ** np.arange(len(steps)))


def in_minutes(spans):
    return [(round(first / 12), round(end / 12)) for first, end in spans]


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([(2, UP), (6, 4.9), (2, 5.1), (4.9, 0), (2, UP), (20, 0)], [(2, 8)]),
        ([(0.5, UP), (20, 0)], [(0, 20)]),
        ([(1, UP), (20, 0)], []),
    ],
)
def test_sustained_inactivity(parts, expected):
    assert in_minutes(runs(sustained_inactivity(angles(*parts)))) == expected


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([(35, QUIET), (100, UP), (25, QUIET)], [(100, 135)]),
        ([(40, QUIET), (55, UP), (40, QUIET), (65, UP), (40, QUIET)], [(100, 235), (300, 340)]),
        ([(20, QUIET), (2, UP), (20, QUIET), (4, UP), (20, QUIET)], [(100, 142)]),
        ([(100, QUIET), (50, 0.12), (50, 0.14)], [(100, 250)]),
        ([(100, 0.45), (50, 0.55)], [(100, 200)]),
        ([(55, 0.015), (100, 0.21), (50, 0.24)], [(100, 255)]),
    ],
)
def test_quiet_periods(parts, expected):
    assert in_minutes(quiet_periods(angles((100, UP), *parts, (100, UP)))) == expected


@pytest.mark.parametrize(
    ("hours", "expected"),
    [
        ([11, 8, 16, 8, 5], [(11, 19), (35, 43)]),
        ([20, 8, 16, 8, 16, 8, 4], [(20, 28), (44, 52), (68, 76)]),
        ([2, 5.5, 12.5, 7, 21], [(2, 7.5), (24, 27)]),
        ([18, 4.5, 1.2, 6, 18], [(18, 22.5), (24, 29.7)]),
        ([1, 1, 6, 1, 2, 3, 6, 2, 26], [(11, 14)]),
        ([7, 2, 9, 2.5, 1.2, 4, 22], [(18, 20.5), (24, 25.7)]),
        ([7, 3, 10, 8, 20], [(20, 28)]),
        ([11, 14, 23], [(11, 25)]),
    ],
    ids=["nights", "by day", "evening", "early end", "naps", "split", "late", "long"],
)
def test_windows_from_noon_to_noon(hours, expected):
    """`hours` are up and asleep in turn, from noon."""
    angles_deg = angles(*((60 * h, (UP, QUIET)[place % 2]) for place, h in enumerate(hours)))
    found = sleep_windows(WristRest(0, angles_deg, None, None, None), Timeline(12 * 3600, None))
    assert [(round(first / 3600, 1), round(end / 3600, 1)) for _, (first, end) in found] == expected


def still_hours(*parts):
    """Parts are (hours, the SD of each axis, and optionally one jolt in the middle)."""
    rng, pieces = np.random.default_rng(0), []
    for hours, sds_g, *jolt_g in parts:
        pieces.append(rng.normal((0, 0, 1), sds_g, (round(hours * 3600), 3)))
        pieces[-1][len(pieces[-1]) // 2] += sum(jolt_g)
    signal = resample_to_grid(
        Recording.from_arrays(np.concatenate(pieces).repeat(10, axis=0), rate_hz=10), rate_hz=10
    )
    return [(first / 3600, end / 3600) for first, end in too_still(signal, 0)]


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([(1, 0.011), (1, 0.1), (1, 0.015), (1, 0.1), (0.75, 0.003)], [(1, 2)]),
        ([(1, (0.003, 0.003, 0.1)), (3, 0.1), (1, (0.003, 0.1, 0.1))], [(1, 2)]),
        ([(1, 0.003, 0.12), (3, 0.1), (1, 0.003, 0.18)], [(1, 2)]),
        ([(1, 0.003), (1.5, 0.1), (1, 0.003)], [(1, 4.5)]),
        ([(1, 0.003), (1.75, 0.1), (1, 0.003)], [(1, 2), (3.75, 4.75)]),
        ([(3, 0.003), (3, 0.1), (3, 0.003)], [(1, 4), (7, 10)]),
        ([(10, 0.003), (5, 0.1), (10, 0.003)], [(1, 26)]),
        ([(11, 0.003), (6, 0.1), (11, 0.003)], [(1, 12), (18, 29)]),
    ],
)
def test_too_still(parts, expected):
    assert still_hours((1, 0.1), *parts, (1, 0.1)) == expected


def test_a_gap_is_filled_from_the_other_days():
    values = np.repeat([1.0, np.nan, 5.0], 17_280)
    values[::17_280] = np.nan
    assert filled(values)[17_280:17_282].tolist() == [0, 3]


def test_the_angle_ignores_a_jolt_and_holds_through_a_gap():
    xyz = np.tile([0.0, 0.5, 0.5], (3000, 1))
    xyz[500:550], xyz[2000:] = (0, 0, 3), (1, 0, 0)
    times = np.datetime64("2024-05-06") + (np.arange(3000) * 40 + 60_000 * (np.arange(3000) >= 2000)).astype(
        "m8[ms]"
    )
    found_deg = z_angles_deg(resample_to_grid(Recording.from_arrays(xyz, time=times)))
    np.testing.assert_allclose(found_deg, np.repeat([45, 0], [140, 40]), atol=1e-3)


@pytest.mark.parametrize("is_even", [True, False])
def test_each_tick_picks_the_latest_sample(is_even):
    rng = np.random.default_rng(1)
    steps_s = (
        np.full(30_000, 1 / 32) if is_even else rng.choice([0.02, 0.03, 5], 30_000, p=[0.5, 0.499, 0.001])
    )
    times_s, xyz = np.cumsum(steps_s) - steps_s[0], rng.normal(0, 1, (30_000, 3)).astype("f4")
    timing = {"rate_hz": 32} if is_even else {"time": times_s}
    recording = Recording.from_arrays(xyz, start="1970-01-02 00:00", **timing)
    ticks_s = np.arange(-20, 12_000) / 10 + 0.0007
    picked = recording._source.picked(86_400 + ticks_s[0], 0.1, len(ticks_s))
    found_g = np.hstack([axes_g for _, axes_g in picked.batches()]).T
    np.testing.assert_array_equal(found_g, xyz[(np.searchsorted(times_s, ticks_s, side="right") - 1).clip(0)])
