import numpy as np
import pytest
from actiweek import ArgumentError, Recording, _native
from actiweek._reference import gait as reference
from actiweek.signal._grid import resample_recording
from actiweek.week._energy.steps import GAITS, measure_motion
from scipy.spatial.transform import Rotation
from support.gait import START, signal_of, stepping

STILL = np.tile([1.0, 0, 0], (20, 1))


def motion_of(xyz, activity="walking", location="thigh"):
    signal = signal_of(xyz)
    return measure_motion(signal, np.full(signal.seconds, GAITS[activity], np.uint8), location)


@pytest.mark.parametrize("location", ["thigh", "hip"])
@pytest.mark.parametrize(
    ("activity", "cadence_spm"),
    [("walking", 48), ("walking", 71), ("walking", 112), ("walking", 143), ("stairs", 54), ("running", 187)],
)
def test_simulated_cadence_is_found_however_the_sensor_is_turned(location, activity, cadence_spm):
    xyz = Rotation.random(rng=cadence_spm).apply(stepping(cadence_spm, 60, location))
    motion = motion_of(xyz, activity, location)
    assert motion.cadence_spm == pytest.approx(cadence_spm, rel=0.03)
    assert motion.whole_steps().sum() == pytest.approx(cadence_spm, abs=1)


@pytest.mark.parametrize("seconds", [1, 2, 3, 7])
def test_short_bouts_keep_their_steps(seconds):
    bouts = [stepping(100, 30), *[np.r_[np.tile(STILL, (5, 1)), stepping(100, seconds)]] * 20]
    signal = signal_of(np.concatenate(bouts))
    gaits = np.array([1] * 30 + ([0] * 5 + [1] * seconds) * 20, np.uint8)
    steps = measure_motion(signal, gaits, "thigh").whole_steps()
    assert steps[30:].sum() == pytest.approx(20 * seconds * 100 / 60, rel=0.05)


def test_a_pause_within_a_bout_takes_no_steps():
    motion = motion_of(np.r_[stepping(100, 20), np.tile(STILL, (20, 1)), stepping(100, 20)])
    assert not motion.cadence_spm[23:37].any()


def test_pedalling_has_a_cadence_but_no_steps():
    motion = motion_of(stepping(150, 30), "cycling")
    assert motion.cadence_spm == pytest.approx(150, rel=0.02)
    assert not motion.whole_steps().any()


@pytest.mark.parametrize("location", ["thigh", "hip"])
@pytest.mark.parametrize("seed", range(3))
def test_rust_agrees_with_numpy(location, seed):
    random = np.random.default_rng(seed)
    lengths = [600, *random.integers(1, 15, 40)]
    xyz = np.concatenate(
        [stepping(random.uniform(45, 200), n, location, noise_g=0.8 if n % 4 == 1 else 0.05) for n in lengths]
    )
    gaits = np.repeat([1, *random.integers(0, 5, 40)], lengths).astype(np.uint8)
    kept = np.r_[0:2000, 2100 : len(xyz)]
    time = np.datetime64(START, "ms") + kept * 50
    signal = resample_recording(Recording.from_arrays(xyz[kept], time=time), calibrate=False)
    cadence_spm, movement_g = _native.gait.measure(signal.grid, gaits, hip=location == "hip")
    expected_spm, expected_g = reference.measure(signal.samples(), gaits, hip=location == "hip")
    measured = (gaits > 0) & signal.recorded
    assert not measured[100:105].any()
    assert np.isnan(expected_g[~measured]).all()
    assert np.isfinite(cadence_spm).mean() > 0.2
    np.testing.assert_allclose(movement_g, expected_g[measured], atol=1e-5)
    np.testing.assert_allclose(cadence_spm, expected_spm[measured], rtol=1e-3)


def test_a_signal_at_another_rate_is_refused():
    signal = resample_recording(Recording.from_arrays(stepping(100, 5), rate_hz=20, start=START), rate_hz=10)
    with pytest.raises(ArgumentError, match="20 Hz"):
        measure_motion(signal, np.ones(signal.seconds, np.uint8), "thigh")
