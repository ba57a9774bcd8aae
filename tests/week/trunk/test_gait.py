"""The second opinion on upright movement, against a thigh that is made to err in a real recording."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from actiweek.methods import load_model
from actiweek.models._classifier import Classification, Mounting
from actiweek.models._labelled import read_labelled_table
from actiweek.signal._grid import resample_recording
from actiweek.week._trunk import gait
from actiweek.week._trunk.gait import PairedSeconds, describe_gait, settle_gait
from actiweek.week._trunk.tilt import trunk_tilt_deg


@pytest.fixture(scope="module")
def real(data):
    """The truth, the thigh's answers and both signals. The network has seen them: this is no score."""
    items = [read_labelled_table(data / f"labelled/harth-{site}/S026.parquet") for site in ("thigh", "back")]
    thigh, back = (resample_recording(item.recording) for item in items)
    found, usable = load_model("thigh")._classify(thigh, worn=thigh.recorded), thigh.recorded
    tilt_deg = trunk_tilt_deg(back.means_g, usable, usable, found.is_in("walking"), found.is_in("standing"))
    pair = PairedSeconds(thigh, back, np.arange(thigh.seconds), np.isfinite(tilt_deg), tilt_deg)
    return items[0]._labels_on(thigh), found, pair


def saying(found, seconds, label, confidence):
    codes = np.where(seconds, np.int16(found.labels.index(label)), found.codes)
    confidence = np.where(seconds, np.float32(confidence), found.confidence)
    return replace(found, codes=codes, confidence=confidence, descending=found.descending & ~seconds)


@pytest.mark.parametrize(
    ("true", "said", "settled"),
    [
        ("cycling", "running", "cycling"),
        ("stairs_down", "running", "stairs"),
        ("stairs_up", "cycling", "stairs"),
    ],
)
def test_a_thigh_in_doubt_is_overruled(real, true, said, settled):
    truth, found, pair = real
    after = settle_gait(saying(found, truth == true, said, 0.6), pair)
    assert after.is_in(settled)[truth == true].mean() > 0.8
    assert after.descending[truth == true].mean() == pytest.approx(float(true == "stairs_down"), abs=0.25)


def test_a_sure_thigh_counts_for_more(real):
    truth, found, pair = real
    kept = [
        settle_gait(saying(found, truth == "stairs_up", "walking", sure), pair)
        .is_in("walking")[truth == "stairs_up"]
        .sum()
        for sure in (0.4, 0.99)
    ]
    assert kept[0] < kept[1]


def test_rest_and_seconds_without_the_trunk_are_the_thighs(real):
    _, found, pair = real
    usable = pair.usable & (pair.places % 1000 < 500)
    after = settle_gait(found, pair._replace(usable=usable))
    kept = ~usable | found.is_in("sitting", "lying")
    np.testing.assert_array_equal(after.codes[kept], found.codes[kept])
    np.testing.assert_array_equal(after.confidence[kept], found.confidence[kept])


def test_there_is_no_second_opinion_without_the_means_for_one(real):
    truth, found, pair = real
    walking = found.is_in("walking")
    for seconds, is_enough in ((20, False), (45, True)):
        brief = pair._replace(usable=pair.usable & (~walking | (walking.cumsum() <= seconds)))
        assert bool(len(describe_gait(found, brief)[0])) == is_enough
    for other in (
        replace(found, mountings=()),
        saying(found, np.isin(truth, ["cycling", "running", "stairs_up"]), "walking", 0.5),
    ):
        assert settle_gait(other, pair) is other


@pytest.mark.parametrize(
    ("log_odds", "in_a_game", "label"),
    [(1.4, False, "walking"), (1.7, False, "running"), (3.2, True, "walking"), (4.2, True, "running")],
)
def test_making_a_walk_into_a_run_takes_more_than_outweighing_the_thigh(
    monkeypatch, log_odds, in_a_game, label
):
    states = np.zeros((100, len(gait.STATES)), np.float32)
    states[80:, gait.STATES.index("running")] = 1 / (1 + np.exp(-log_odds))
    states[:, gait.STATES.index("walking")] = 1 - states.sum(axis=1)
    monkeypatch.setattr(gait, "describe_gait", lambda *_: (np.arange(100), states))
    monkeypatch.setattr(gait, "shipped_network", lambda: SimpleNamespace(predict=lambda rows: rows))
    codes, mounting = np.full(100, gait.LABELS.index("walking"), np.int16), Mounting(0, 100, np.eye(3), "")
    thigh = Classification(gait.LABELS, codes, np.full(100, 0.6, np.float32), None, (mounting,))
    thigh = replace(thigh, odd_movement=(np.arange(100) % 2 == 0) & in_a_game)
    assert settle_gait(thigh, None).to_labels()[-1] == label
