"""The rule alone, on made-up postures and estimates. Until the sensor shifts, x is up and y is forward."""

import numpy as np
import pytest
from actiweek.models._classifier import Mounting
from actiweek.models._orientation.gait_axes import AxisEstimates
from actiweek.models._orientation.loose_sensor import follow_bouts
from actiweek.models._seconds import UsableSeconds, angle_deg, unit
from scipy.spatial.transform import Rotation
from support.bouts import signal_of

UP, FORWARD, SIDE = np.eye(3, dtype=np.float32)


def gait(seconds, tilt_deg=0, turn_deg=0, walking=1.0):
    up, forward, _ = Rotation.from_euler("zx", (tilt_deg, turn_deg), degrees=True).apply(np.eye(3))
    return seconds, up, (forward, walking)


def rest(seconds, posture=UP):
    return seconds, posture, None


def followed(*parts):
    """The axes at the middle of each part, and whether the sensor is loose. A posture of None is a gap."""
    ends = np.cumsum([seconds for seconds, _, _ in parts])
    postures = np.concatenate([[np.full(3, np.nan) if up is None else unit(up)] * n for n, up, _ in parts])
    seconds = UsableSeconds.of(signal_of(postures.repeat(20, axis=0)))
    steps = [
        (second, up, *step)
        for end, (length, up, step) in zip(ends, parts, strict=True)
        for second in range(end - length, end)
        if step
    ]
    at, up, forward, walking = map(np.array, zip(*steps, strict=True))
    period = Mounting(0, seconds.signal.seconds, np.eye(3, dtype=np.float32), "")
    bouts, is_loose = follow_bouts(seconds, AxisEstimates(at, up, forward, walking), period)
    assert [bout.first_s for bout in bouts] == [0, *(bout.last_s for bout in bouts[:-1])]
    assert bouts[-1].last_s == period.last_s
    middles = ends - np.diff(ends, prepend=0) // 2
    return [next(bout.rotation for bout in bouts if bout.last_s > middle) for middle in middles], is_loose


@pytest.mark.parametrize(
    ("second_bout", "shifted"),
    [
        (gait(40, tilt_deg=8, turn_deg=18), False),
        (gait(40, tilt_deg=16), True),
        (gait(40, turn_deg=45), True),
        (gait(40, tilt_deg=-16, turn_deg=90, walking=0.1), False),
        (gait(40, tilt_deg=-30, walking=0.1), True),
        (gait(40, tilt_deg=60, turn_deg=30, walking=0.1), False),  # a recumbent bicycle
        (gait(40, tilt_deg=60, turn_deg=80, walking=0.1), True),
        (gait(40, tilt_deg=170, walking=0.1), True),
        (gait(15, turn_deg=60), True),
        (gait(8, turn_deg=60), False),
    ],
)
def test_a_bout_gets_axes_of_its_own_if_it_has_clearly_turned(second_bout, shifted):
    axes, is_loose = followed(gait(100), rest(20), second_bout, rest(20))
    assert is_loose == shifted
    np.testing.assert_array_equal(axes[0], np.eye(3))
    expected = [second_bout[1], second_bout[2][0]] if shifted else [UP, FORWARD]
    assert max(map(angle_deg, axes[2], expected)) < 17


@pytest.mark.parametrize(("walks", "shifted"), [(6, True), (12, False)])
def test_a_sensor_that_is_the_same_in_many_walks_is_not_loose(walks, shifted):
    exercise = gait(200, tilt_deg=60, turn_deg=80, walking=0.1)
    assert followed(*[gait(30), rest(20)] * walks, exercise, rest(20))[1] == shifted
    assert followed(*[gait(30, turn_deg=40), rest(20)] * walks)[1] == shifted


@pytest.mark.parametrize(("seconds", "shifted"), [(4, False), (8, True)])
def test_a_few_steps_show_no_axes(seconds, shifted):
    assert followed(gait(20), rest(20), gait(seconds, turn_deg=60), rest(20))[1] == shifted


@pytest.mark.parametrize(
    ("turn_deg", "seconds", "forward"), [(60, 20, SIDE), (60, 10, FORWARD), (0, 20, FORWARD)]
)
def test_only_a_loose_sensor_is_taken_to_have_slid_round_a_seated_thigh(turn_deg, seconds, forward):
    axes, _ = followed(gait(60, turn_deg=turn_deg), rest(20), gait(60), rest(seconds, SIDE), rest(20))
    assert angle_deg(axes[3][1], forward) < 5


@pytest.mark.parametrize(
    ("before", "posture", "up"),
    [(None, -UP, -UP), (UP, -UP, UP), (None, 0.6 * FORWARD - UP, UP)],
    ids=["put back upside down", "legs up the wall", "knees drawn up"],
)
def test_a_fixed_sensor_is_only_turned_over_after_a_break(before, posture, up):
    axes, is_loose = followed(gait(60), rest(20, before), rest(60, posture))
    assert not is_loose and angle_deg(axes[2][0], up) < 1
