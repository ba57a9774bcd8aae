import os
import subprocess
import sys
from pathlib import Path

import actiweek
import numpy as np
import pytest
from actiweek._reference import features as reference
from actiweek.models._activity.classifier import shipped_model
from actiweek.models._classifier import Mounting
from actiweek.models._features import FEATURE_NAMES, mirror_signs
from actiweek.models._seconds import UsableSeconds
from scipy.spatial.transform import Rotation
from support.bouts import ERRAND, signal_of, simulated

AXES = np.float32([[-1, 0, 0], [0, 0, -1], [0, -1, 0]])


def cut_up(seed):
    xyz, _ = simulated([*ERRAND, ("in_bed", 400), ("cycling", 40), ("stairs_up", 20)], seed)
    signal = signal_of(xyz)
    return UsableSeconds.of(signal, np.random.default_rng(seed).random(signal.seconds) > 0.04 * seed)


@pytest.mark.parametrize("seed", range(4))
def test_rust_and_its_reference_agree(seed):
    seconds = cut_up(seed)
    rotation = AXES * np.float32([[1], [(-1) ** seed], [(-1) ** seed]])
    mounting = Mounting(5 * seed, seconds.signal.seconds - seed, rotation, "")
    at = np.flatnonzero(seconds.usable[: mounting.last_s])
    at = at[at >= mounting.first_s]
    np.testing.assert_allclose(
        seconds.describer(mounting)(at), reference.describe(seconds, mounting, at), atol=2e-3
    )


def test_a_second_is_described_alike_whichever_others_are_asked_for():
    seconds = cut_up(1)
    describe, at = (
        seconds.describer(Mounting(0, seconds.signal.seconds, AXES, "")),
        np.flatnonzero(seconds.usable),
    )
    np.testing.assert_array_equal(describe(at)[::13], describe(at[::13]))


@pytest.mark.parametrize("count", [0, 1, 17, 10**6])
def test_a_network_answers_alike_from_stored_rows_and_as_they_are_made(count):
    seconds, network = cut_up(1), shipped_model("thigh")._fitted.network
    describer = seconds.describer(Mounting(0, seconds.signal.seconds, AXES, ""))
    at, kept = np.flatnonzero(seconds.usable)[:count], ("now tilt", "rhythm best")
    outputs, features = describer.predict(at, network, kept)
    np.testing.assert_allclose(outputs, network.predict(describer(at)), atol=1e-6)
    np.testing.assert_array_equal(features, describer(at)[:, list(map(FEATURE_NAMES.index, kept))])


def test_a_long_period_is_described_alike_across_its_tasks():
    signal = signal_of(simulated([("sitting", 14_000), ("in_bed", 2200), *ERRAND, ("in_bed", 2200)])[0])
    seconds, mounting = UsableSeconds.of(signal), Mounting(7, signal.seconds, AXES, "")
    at = np.r_[7 : signal.seconds : 499, 16_385:16_395]
    at.sort()
    np.testing.assert_allclose(
        seconds.describer(mounting)(at), reference.describe(seconds, mounting, at), atol=2e-3
    )


def test_no_window_reaches_across_a_gap():
    xyz, _ = simulated([("walking", 60)])
    other = np.concatenate([xyz[: 31 * 20], simulated([("running", 29)])[0]])
    rows = [
        UsableSeconds.of(signal_of(each), np.arange(60) != 30).unmounted(np.arange(30))[0]
        for each in (xyz, other)
    ]
    np.testing.assert_array_equal(*rows)


def test_mirroring_the_body_changes_only_signs():
    seconds = cut_up(0)
    left, right = (
        seconds.describer(Mounting(0, seconds.signal.seconds, AXES * np.float32([[1], [1], [side]]), ""))
        for side in (1, -1)
    )
    at = np.flatnonzero(seconds.usable)
    np.testing.assert_allclose(left(at) * mirror_signs(FEATURE_NAMES), right(at), atol=1e-5)


def test_own_axes_turn_with_the_sensor():
    xyz, _ = simulated([("walking", 60)])
    turn = Rotation.from_euler("xyz", (70, -130, 20), degrees=True)
    (rows, axes), (turned_rows, turned_axes) = (
        UsableSeconds.of(signal_of(each)).unmounted(np.arange(5, 55)) for each in (xyz, turn.apply(xyz))
    )
    assert np.median(np.abs(rows - turned_rows).max(axis=1)) < 0.01
    assert np.median(np.abs(axes @ turn.as_matrix().T - turned_axes).max(axis=(1, 2))) < 0.01


@pytest.mark.parametrize("seconds", [[3, 2], [10**6], [30]])
def test_seconds_that_cannot_be_described_are_refused(seconds):
    signal = signal_of(simulated([("walking", 60)])[0])
    with pytest.raises(actiweek.ArgumentError, match="usable and in order"):
        UsableSeconds.of(signal, np.arange(60) != 30).unmounted(np.array(seconds))


def answers_with(setting):
    """Codes, confidence and cadence of a recording that is long enough for several tasks of each kernel."""
    script = (
        "import sys; from support.bouts import *; from actiweek.week._energy.steps import measure_motion;"
        "xyz = np.tile(simulated([*ERRAND, ('sitting', 1500)])[0], (20, 1)); found = classify(xyz);"
        "motion = measure_motion(signal_of(xyz), found.is_in('walking').astype(np.uint8), 'thigh');"
        "assert 'sklearn' not in sys.modules and len(found.codes) > 32_000;"
        "sys.stdout.buffer.write(np.r_[found.codes, found.confidence, motion.cadence_spm].astype('f').data)"
    )
    command, folder = [sys.executable, "-c", script], Path(__file__).parents[1]
    return np.frombuffer(subprocess.check_output(command, env=os.environ | setting, cwd=folder), np.float32)


def test_answers_depend_on_neither_threads_nor_instruction_set():
    alone = answers_with({"RAYON_NUM_THREADS": "1"})
    np.testing.assert_array_equal(answers_with({"RAYON_NUM_THREADS": "3"}), alone)
    # An x86 without AVX2 has no fused multiply-add, and rounds twice.
    np.testing.assert_allclose(answers_with({"ACTIWEEK_SIMD": "portable"}), alone, atol=1e-3)
