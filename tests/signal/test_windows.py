"""Rolling medians, deviations and FFT peaks, against their definitions."""

import numpy as np
import pytest
from actiweek import signal
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal

pytestmark = [
    pytest.mark.parametrize("kernels", [signal, signal.reference], ids=["rust", "numpy"]),
    pytest.mark.filterwarnings("ignore:invalid value:RuntimeWarning:.*(numpy|test_windows)"),
]

# Samples, window and step: the usual ones, the smallest, and both sides of each change of method.
SHAPES = [(9000, 121, 1), (30_000, 120, 20), (20_000, 400, 20), (50, 1, 1), (9000, 2, 1), (300, 300, 1)]
SHAPES += [(9000, 30, 77), (9000, 8192, 50), (8400, 8193, 3), (40_000, 9000, 700), (40_000, 9000, 9500)]


def cases():
    """Signals with ties, as sensors give, and some with gaps and infinities."""
    random = np.random.default_rng(2)
    drawn = [np.ceil(10 ** random.uniform(0, [3.5, 2.4, 1.7])).astype(int) for _ in range(120)]
    for number, (samples, window, step) in enumerate([*SHAPES, *((n + w, w, s) for n, w, s in drawn)]):
        x = random.normal(1, 0.2, (samples, random.integers(1, 4))).astype(["f4", "f8"][number % 2])
        x = np.round(x * 64) / 64 if random.random() < 0.5 else x
        if number % 3 == 0:
            x.flat[random.integers(x.size, size=3)] = [np.nan, np.inf, -np.inf]
        yield np.asarray(x, order=random.choice(["C", "F"])), window, step


def windows_of(x, window, step):
    return sliding_window_view(x, window, axis=0)[::step]


def test_medians_and_median_deviations_are_exact(kernels):
    for x, window, step in cases():
        windows = windows_of(x, window, step)
        medians = np.median(windows, axis=-1)
        assert_array_equal(kernels.rolling_median(x, window, step), medians, strict=True)
        deviations = np.median(np.abs(windows - medians[..., None]), axis=-1)
        assert_array_equal(kernels.rolling_mad(x, window, step), deviations, strict=True)


def test_mean_deviations(kernels):
    for x, window, step in cases():
        windows = windows_of(x.astype(np.float64), window, step)
        expected = np.abs(windows - windows.mean(axis=-1, keepdims=True)).mean(axis=-1)
        tolerance = 50 * np.finfo(x.dtype).eps
        assert_allclose(
            kernels.rolling_mad(x, window, step, "mean"), expected, atol=tolerance, rtol=tolerance
        )


def test_peaks_are_the_strongest_bins_in_order(kernels):
    for x, window, step in cases():
        n_peaks = min(20, window // 2 + 1)
        found_hz = kernels.peak_frequencies(x, 20, window, step, n_peaks)
        windows = windows_of(x.astype(np.float64), window, step)
        whole = np.isfinite(windows).all(axis=-1)
        assert np.isnan(found_hz[~whole]).all()
        sizes = np.abs(np.fft.rfft(windows[whole] - windows[whole].mean(axis=-1, keepdims=True)))
        bins = np.rint(found_hz[whole] * window / 20).astype(int)
        assert_allclose(found_hz[whole], bins * 20 / window, rtol=1e-6)
        assert (np.diff(np.sort(bins)) > 0).all()
        # Bins that are equal up to rounding may swap, so their sizes are compared and not their numbers.
        rounding = 10 * np.finfo(x.dtype).eps * np.sqrt(window)
        assert_allclose(
            np.take_along_axis(sizes, bins, -1), -np.sort(-sizes)[:, :n_peaks], atol=rounding, rtol=0
        )


def test_peaks_a_few_millionths_apart_keep_their_order(kernels):
    phase = 2 * np.pi * np.arange(400) / 20
    x = (np.sin(2 * phase) + 1.000003 * np.sin(7 * phase)).astype(np.float32)
    assert kernels.peak_frequencies(x, 20, 400, 400, 2).tolist() == [[7, 2]]
    assert kernels.peak_frequencies(x, 20, 400, 400, 1).tolist() == [[7]]


@pytest.mark.parametrize("window", [40, 41])
def test_a_flat_window_has_no_deviation_and_starts_at_0_hz(kernels, window):
    flat = np.full(window, 0.981, np.float32)
    assert kernels.rolling_mad(flat, window).tolist() == [0]
    assert kernels.peak_frequencies(flat, window, window, 1, 3).tolist() == [[0, 1, 2]]
