"""Steadily timed samples go to the grid in one step, and NumPy gives the same from them and their times."""

import os
import subprocess
import sys

import actiweek
import numpy as np
import pytest
from actiweek import Recording
from actiweek._simulate._device_files import write_cwa, write_datx, write_geneactiv, write_gt3x
from actiweek.signal._grid import resample_to_grid
from support.devices import START, START_S, elapsed_s, samples_of, wobble

# Half a stored step, and what the steepest slope of this noise rises in 1/512 of a period.
ROUNDING_G = 2e-3


def on_grid(times_s, xyz, seconds, rate_hz):
    """The NumPy reference: a weighted mean around each time of the grid, with the ends held."""
    lobe = (len(times_s) - 1) / (times_s[-1] - times_s[0]) / rate_hz
    places = np.interp(np.arange(seconds * rate_hz) / rate_hz, times_s, np.arange(len(times_s)))[:, None]
    if abs(lobe - 1) < 0.07:
        points = np.arange(-2, 4)
        factors = [[(places % 1 - k) / (j - k) for k in points if k != j] for j in points]
        near, weights = np.floor(places) + points, np.hstack(np.prod(factors, axis=1))
    else:
        near = np.floor(places) + np.arange(-int(10 * lobe), int(10 * lobe) + 2)
        lobes, window_at = (near - places) / lobe, np.linspace(-10, 10, 2001)
        weights = np.sinc(lobes) * np.interp(lobes, window_at, np.kaiser(2001, 5), left=0, right=0)
    values = xyz[near.astype(int).clip(0, len(xyz) - 1)]
    return np.einsum("nt,ntc->nc", weights / weights.sum(axis=1, keepdims=True), values)


def assert_agrees(recording, rate_hz=20):
    frame, signal = recording.to_polars(), resample_to_grid(recording, rate_hz=rate_hz)
    times_s, xyz = elapsed_s(frame) - (signal.start_s - START_S), samples_of(frame)
    inner = slice(2, signal.seconds - 2)
    expected = on_grid(times_s, xyz, signal.seconds, rate_hz).reshape(-1, rate_hz, 3)[inner]
    np.testing.assert_allclose(signal.samples().reshape(-1, rate_hz, 3)[inner], expected, atol=ROUNDING_G)
    np.testing.assert_allclose(signal.means_g[inner], expected.mean(axis=1), atol=ROUNDING_G / 4)
    np.testing.assert_allclose(signal.sds_g[inner], expected.std(axis=1), atol=ROUNDING_G / 4)
    second, norms = (times_s + 1e-6).astype(int), np.linalg.norm(xyz, axis=1)

    def means(values):
        return np.bincount(second, values) / np.bincount(second)

    # The frame's times are rounded, so a sample on the very edge may count for the other second.
    is_sure = ~np.isin(np.arange(signal.seconds), second[np.abs(times_s % 1 - 1) < 3e-6] + [[-1], [0], [1]])
    enmo_g, mad_g = means(np.maximum(norms - 1, 0)), means(np.abs(norms - means(norms)[second]))
    np.testing.assert_allclose(
        signal.enmo_mg[inner][is_sure[inner]], 1000 * enmo_g[inner][is_sure[inner]], atol=0.01
    )
    np.testing.assert_allclose(
        signal.mad_mg[inner][is_sure[inner]], 1000 * mad_g[inner][is_sure[inner]], atol=0.01
    )


@pytest.mark.parametrize(
    ("suffix", "write", "true_hz"),
    [
        (".cwa", write_cwa, 98.1),
        (".cwa", write_cwa, 104.1),
        (".cwa", write_cwa, 24.76),
        (".datx", write_datx, 20),
        (".gt3x", write_gt3x, 30),
        (".bin", write_geneactiv, 100),
    ],
)
def test_a_device_file_agrees_with_the_reference(tmp_path, suffix, write, true_hz):
    path = tmp_path / f"P01{suffix}"
    write(path, wobble(40_000), rate_hz=true_hz, start=START)
    assert_agrees(actiweek.read(path))


@pytest.mark.parametrize("seed", range(12))
def test_any_rate_and_start_agree_with_the_reference(seed):
    rng = np.random.default_rng(seed)
    rate_hz = int(rng.choice([10, 20, 30]))
    true_hz = rate_hz * rng.uniform(0.95, 1.05) if seed < 3 else rng.integers(rate_hz + 4, 250)
    start = START.replace(microsecond=rng.integers(10**6))
    assert_agrees(Recording.from_arrays(wobble(20_000, seed), rate_hz=true_hz, start=start), rate_hz)


def test_a_blow_beyond_16_g_is_clipped_on_the_grid_and_counts_whole_in_enmo():
    xyz = np.tile([0.0, 0.0, 1.0], (3000, 1))
    xyz[1000:2000] = [-40, 0, 30]
    signal = resample_to_grid(Recording.from_arrays(xyz, rate_hz=100))
    np.testing.assert_allclose(signal.samples(12, 18), np.tile([-16, 0, 16], (120, 1)), atol=1e-3)
    assert signal.enmo_mg[15] == pytest.approx(49_000)
    assert not signal.sds_g[[5, 15, 25]].any()


def test_columns_outlive_their_grid_and_cannot_be_changed():
    means_g = resample_to_grid(Recording.from_arrays(np.tile([0, 0.5, 1], (600, 1)), rate_hz=20)).means_g
    resample_to_grid(Recording.from_arrays(wobble(600), rate_hz=20))
    assert (means_g == [0, 0.5, 1]).all()
    with pytest.raises(ValueError, match="read-only"):
        means_g[0] = 0


def test_the_grid_depends_on_neither_threads_nor_instruction_set(tmp_path):
    write_cwa(tmp_path / "a.cwa", wobble(400_000), rate_hz=98.5, start=START)
    write_datx(tmp_path / "b.datx", wobble(200_000), rate_hz=20, start=START)
    script = (
        "import sys, zlib, actiweek; from actiweek.signal._grid import resample_to_grid\n"
        "for s in (resample_to_grid(actiweek.read(path)) for path in sys.argv[1:]):\n"
        "    print([zlib.crc32(a) for a in (s.samples(), s.means_g, s.sds_g, s.enmo_mg, s.mad_mg)])"
    )
    printed = {
        subprocess.check_output(
            [sys.executable, "-c", script, *sorted(tmp_path.iterdir())], env=os.environ | setting
        )
        for setting in ({"RAYON_NUM_THREADS": "4"}, {"RAYON_NUM_THREADS": "1", "ACTIWEEK_SIMD": "portable"})
    }
    assert len(printed) == 1
    assert printed.pop().count(b"[") == 2
