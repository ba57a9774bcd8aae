"""The trunk's tilt, and the posture that follows from it."""

import numpy as np
import pytest
from actiweek.models._classifier import Classification, Mounting
from actiweek.week._trunk.posture import settle_lying
from actiweek.week._trunk.tilt import trunk_tilt_deg


def settled(tilts_deg, *, roll_deg=0, confidence=0.6):
    seconds, roll = len(tilts_deg), np.radians(roll_deg)
    mountings = (Mounting(0, seconds, np.eye(3, dtype=np.float32), ""),)
    thigh = Classification(
        ("sitting", "lying"), np.zeros(seconds, np.int16), np.full(seconds, confidence), None, mountings
    )
    return settle_lying(thigh, np.tile([0, np.cos(roll), np.sin(roll)], (seconds, 1)), np.float32(tilts_deg))


@pytest.mark.parametrize(
    ("tilt_deg", "roll_deg", "label"),
    [(65, 0, "sitting"), (73, 0, "lying"), (60, 30, "sitting"), (60, -60, "lying"), (50, 90, "sitting")],
)
def test_a_rolled_thigh_needs_less_tilt(tilt_deg, roll_deg, label):
    assert set(settled([tilt_deg] * 5, roll_deg=roll_deg).to_labels()) == {label}


@pytest.mark.parametrize(("seconds", "label"), [(6, "sitting"), (15, "lying")])
def test_a_reach_for_the_floor_is_no_lying(seconds, label):
    assert settled([20, *[85] * seconds, 20]).to_labels()[3] == label


def test_confidence_is_low_near_the_limit_and_the_thighs_without_a_tilt():
    assert settled([0, 65, np.nan]).confidence == pytest.approx([0.99, 0.73, 0.6], abs=0.002)
    assert settled([0], confidence=0.3).confidence == pytest.approx([0.6], abs=0.01)


def tilts(*parts):
    """From the thigh's activity, the sensor's angle, the seconds, and whether the sensor moves."""
    doing, angle, _, moving = (
        np.repeat(column, [part[2] for part in parts]) for column in zip(*parts, strict=True)
    )
    means_g = np.float32([np.cos(np.radians(angle)), 0 * angle, np.sin(np.radians(angle))]).T
    usable, upright = doing != "gap", (doing == "walking", doing == "standing")
    return trunk_tilt_deg(means_g, moving, usable, *upright, stepping=doing == "running")


WALK, REST = ("walking", 10, 30, True), ("sitting", 100, 60, False)


def test_upright_lies_between_walking_and_standing_or_is_either():
    assert tilts(WALK, ("standing", 20, 30, True), REST)[-1] == pytest.approx(85, abs=0.1)
    assert tilts(("standing", 20, 30, True), REST)[-1] == pytest.approx(80, abs=0.1)
    assert tilts(*[("walking", 10, 7, True), ("sitting", 10, 1, True)] * 4, REST)[-1] == pytest.approx(
        90, abs=0.1
    )
    assert np.isnan(tilts(REST)).all()


@pytest.mark.parametrize(("seconds", "tilt_deg"), [(10, 90), (30, 40)])
def test_a_lasting_new_direction_is_a_new_mounting(seconds, tilt_deg):
    found = tilts(WALK, REST, ("walking", 60, seconds, True), REST)
    assert found[-1] == pytest.approx(tilt_deg, abs=0.1)
    assert np.isnan(found[50]) == (seconds == 30)


@pytest.mark.parametrize(
    ("doing", "seconds", "is_off"),
    [
        ("walking", 3, False),
        ("walking", 8, True),
        ("running", 8, True),
        ("standing", 10, False),
        ("standing", 30, True),
    ],
)
def test_a_sensor_that_lies_still_while_the_wearer_is_up_is_off(doing, seconds, is_off):
    assert np.isnan(tilts(WALK, (doing, 100, seconds, False), REST)[-1]) == is_off


def test_a_gap_does_not_put_a_sensor_back_on():
    found = tilts(WALK, ("walking", 100, 8, False), ("gap", 100, 3, True), REST)
    assert np.isnan(found[30:]).all()
    assert np.isfinite(tilts(WALK, ("gap", 100, 30, False), REST)[-1])
