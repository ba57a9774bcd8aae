"""How the shipped check behaves. No measure of accuracy: it has learnt from most of these people."""

import numpy as np
import pytest
from actiweek.models._activity.augmentation import LabelledSeconds
from actiweek.models._activity.location_check import doubt_about, location_warning
from actiweek.models._labelled import read_labelled
from support.bouts import signal_of, simulated


@pytest.mark.parametrize(
    ("file", "stated", "looks_like"),
    [
        ("harth-thigh/S025", "thigh", None),
        ("harth-thigh/S025", "hip", "thigh"),
        ("harth-thigh/S025", "wrist", "thigh"),
        ("hapt-waist/user02", "hip", None),
        ("hapt-waist/user02", "thigh", "hip or wrist"),
        ("motionsense-pocket/s01", "thigh", None),
        ("mex-thigh/s01", "thigh", None),
        ("selfback-wrist/026", "thigh", "hip or wrist"),
        ("selfback-wrist/026", "hip", "wrist"),
        ("selfback-wrist/026", "wrist", None),
    ],
)
def test_a_wrong_location_gets_a_warning(data, file, stated, looks_like):
    signal = LabelledSeconds.of(read_labelled(data / f"labelled/{file}.parquet")[0]).seconds.signal
    warning = location_warning(signal, signal.recorded, stated)
    assert warning is None if looks_like is None else f"may be from the {looks_like};" in warning


@pytest.mark.parametrize(("walking_s", "warns"), [(0, False), (20, False), (55, True)])
def test_it_is_silent_with_too_little_gait(walking_s, warns):
    bouts = [
        ("sitting", 200),
        ("standing", 20),
        *[("walking", walking_s)] * bool(walking_s),
        ("standing", 20),
    ]
    signal = signal_of(simulated(bouts)[0])
    assert bool(location_warning(signal, signal.recorded, "hip")) == warns


def test_movement_without_a_rhythm_raises_no_doubt():
    signal = signal_of(np.random.default_rng(0).normal([0, 0, 1], 0.3, (12_000, 3)))
    assert not any(location_warning(signal, signal.recorded, stated) for stated in ("thigh", "hip", "wrist"))


@pytest.mark.parametrize(
    ("stated", "shares", "warns"),
    [
        ("thigh", (0.3, 0.6, 0.1), False),  # a pocket high on the hip
        ("thigh", (0.15, 0.75, 0.1), True),
        ("thigh", (0.3, 0.1, 0.6), True),
        ("hip", (0.6, 0.3, 0.1), False),
        ("hip", (0.7, 0.2, 0.1), True),
        ("wrist", (0.7, 0.1, 0.2), False),
        ("wrist", (0.8, 0.1, 0.1), True),
        ("wrist", (0.0, 1.0, 0.0), False),
    ],
)
def test_only_a_clear_misfit_is_warned_of(stated, shares, warns):
    assert bool(doubt_about(stated, dict(zip(("thigh", "hip", "wrist"), shares, strict=True)))) == warns
