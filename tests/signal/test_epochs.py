"""Counts, and the measures per epoch."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import actiweek
import numpy as np
import polars as pl
import pytest
import scipy.signal
from actiweek import ArgumentError, Recording, signal
from numpy.testing import assert_allclose, assert_array_equal

START = datetime(2024, 5, 6, 10)
COUNTS = ["counts_x", "counts_y", "counts_z"]
ALL = ["enmo", "mad", "counts", "peaks"]


def bouncing(seconds, rate_hz=50):
    """Upright, with 0.5 g at 2 Hz along gravity."""
    time_s = np.arange(seconds * rate_hz) / rate_hz
    return np.outer(1 + 0.5 * np.sin(4 * np.pi * time_s), [1, 0, 0])


def actilife_counts(folder, name):
    """As x, y and z: ActiLife's axis 1 is y."""
    if name.endswith(".csv"):
        return np.loadtxt(folder / name, delimiter=",", skiprows=10, usecols=(1, 0, 2))
    with closing(sqlite3.connect(f"{(folder / name).as_uri()}?immutable=1", uri=True)) as database:
        return np.array(database.execute("SELECT axis2, axis1, axis3 FROM data").fetchall())


@pytest.mark.parametrize(
    ("raw", "counted", "epoch_s"),
    [
        ("wgt3xbt_100hz_activity.gt3x", "wgt3xbt_100hz_activity_1s.csv", 1),
        ("link_100hz_activity2.gt3x", "link_100hz_activity2_5s.agd", 5),
    ],
)
def test_counts_equal_actilifes(data, raw, counted, epoch_s):
    expected = actilife_counts(data / "devices/actilife_counts", counted)
    recording = actiweek.read(data / "devices/actigraph_gt3x" / raw)
    assert expected.sum() > 10_000
    assert_array_equal(signal.counts(recording.to_polars().drop("time"), 100, epoch_s=epoch_s), expected)
    assert_array_equal(actiweek.epochs(recording, seconds=epoch_s, measures="counts")[COUNTS], expected)


@pytest.mark.parametrize("rate_hz", range(30, 101, 10))
def test_counts_follow_the_published_steps_at_every_rate(rate_hz):
    # fmt: off
    b = [-0.009341062898525, -0.025470289659360, -0.004235264826105, 0.044152415456420,
         0.036493718347760, -0.011893961934740, -0.022917390623150, -0.006788163862310]
    a = [1, -3.63367395910957, 5.03689812757486, -3.09612247819666,
         0.50620507633883, 0.32421701566682, -0.15685485875559, 0.01949130205890]
    # fmt: on
    x = np.random.default_rng(rate_hz).normal(1, 2, 4500 * rate_hz)
    if rate_hz % 30:
        raised = np.outer(x, [1, 0, 0]).ravel()
        slow = scipy.signal.lfilter([3 * np.pi] * 2, [np.pi + 6, np.pi - 6], raised)[:: rate_hz // 10].round(
            3
        )
    else:
        slow = x[:: rate_hz // 30].round(3)
    filtered, _ = scipy.signal.lfilter(b, a, slow, zi=scipy.signal.lfilter_zi(b, a) * slow[0])
    levels = np.abs(filtered * (3 / 4096) / (2.6 / 256) * 237.5)
    tenths = np.where(levels < 4, 0, levels.clip(max=128)).astype(int).reshape(-1, 3).sum(axis=1) // 3
    assert_array_equal(signal.counts(x, rate_hz, epoch_s=10), tenths.reshape(-1, 100).sum(axis=1))


def test_counts_at_another_rate_come_close():
    assert_allclose(signal.counts(bouncing(180, 20), 20), signal.counts(bouncing(180, 30), 30), rtol=0.02)


def test_counts_of_short_or_broken_input():
    assert signal.counts(bouncing(59), 50).shape == signal.counts(np.empty((0, 3)), 20).shape == (0, 3)
    with pytest.raises(ArgumentError, match="at sample 1,"):
        signal.counts([0, np.nan], 30)


def test_each_measure_has_its_textbook_value_across_chunks():
    xyz = bouncing(6005)
    found = actiweek.epochs(
        Recording.from_arrays(xyz, rate_hz=50, start=START), seconds=10, measures=ALL, n_peaks=1
    )
    assert found.columns == ["time", "enmo_mg", "mad_mg", *COUNTS, "counts_vm", "peak_1_hz"]
    assert found["time"].to_list() == [START + timedelta(seconds=10 * epoch) for epoch in range(600)]
    assert_allclose(found["enmo_mg"], 500 / np.pi, rtol=0.003)
    assert_allclose(found["mad_mg"], 1000 / np.pi, rtol=0.003)
    assert_allclose(found[COUNTS], signal.counts(xyz, 50, epoch_s=10), rtol=0.01)
    assert_array_equal(found["counts_vm"], found["counts_x"])
    assert_array_equal(found["peak_1_hz"], 2)


def test_epochs_that_touch_a_gap_are_null_and_the_rest_keep_their_time():
    xyz = bouncing(60)
    xyz[28 * 50 : 33 * 50] = np.nan
    found = actiweek.epochs(Recording.from_arrays(xyz, rate_hz=50, start=START), seconds=10, measures=ALL)
    assert found["time"][-1] == START + timedelta(seconds=50)
    for measure in found.drop("time"):
        assert measure.is_null().to_list() == [False, False, True, True, False, False], measure.name


def test_a_flat_epoch_has_no_movement_and_no_peak():
    flat = Recording.from_arrays(np.tile([0, 0, 1], (1200, 1)), rate_hz=20, start=START.replace(tzinfo=UTC))
    found = actiweek.epochs(flat, measures=["peaks", "mad", "counts"], n_peaks=1)
    assert found.rows() == [(START.replace(tzinfo=UTC), None, 0, 0, 0, 0, 0)]


def test_a_recording_shorter_than_an_epoch_gives_the_same_columns_without_rows():
    recording = Recording.from_arrays(bouncing(5), rate_hz=50, start=START)
    empty = actiweek.epochs(recording, measures=ALL)
    assert empty.is_empty()
    assert empty.schema == actiweek.epochs(recording, seconds=1, measures=ALL).schema
    assert empty.schema["counts_x"] == pl.Int32


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"seconds": 0.5}, "seconds must be a whole number"),
        ({"measures": ["steps"]}, "enmo, mad, counts, peaks"),
        ({"measures": []}, "one or more"),
        ({"measures": 3}, "one or more"),
        ({"measures": "peaks", "seconds": 1, "n_peaks": 30}, "only 26 bins"),
        ({"recording": bouncing(1)}, "Recording.from_arrays"),
    ],
)
def test_a_wrong_argument_is_named(wrong, message):
    with pytest.raises(ArgumentError, match=message):
        actiweek.epochs(**{"recording": Recording.from_arrays(bouncing(5), rate_hz=50)} | wrong)
