"""Seconds of noise over the sensor's range: as strong as running, and without rhythm."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import Flags, Span, flagged, run_edges, runs
from actiweek._native.per_second import largest, least
from actiweek.signal._grid import ResampledSignal

# Resampling from 10 Hz makes even noise resemble itself over shorter lags. A stride is within the longest.
LAGS_S = (0.3, 2.0)
_BATCH = 256


@dataclass(frozen=True)
class NoiseThresholds:
    """Between uniform noise over 2 g and the running, jumping and ball games of the public recordings."""

    min_sd_g: float = 0.2
    min_enmo_mg: float = 400.0
    window_s: int = 10
    max_autocorrelation: float = 0.25
    min_sd_ratio: float = 0.7
    """The weakest axis against the strongest."""
    max_gravity_share: float = 0.2
    """The mean vector against the samples' mean length. Below this, one window is enough."""
    min_windows: int = 3
    min_lone_sd_g: float = 0.4
    min_lone_ratio: float = 4.0
    """Noise on one or two axes is this strong, and this many times the weakest axis."""


NOISE = NoiseThresholds()


def noisy_seconds(signal: ResampledSignal) -> Flags:
    return _on_all_axes(signal) | _on_some_axes(signal)


def _on_some_axes(signal: ResampledSignal) -> Flags:
    least_g = np.maximum(NOISE.min_lone_ratio * least(signal.sds_g), NOISE.min_lone_sd_g)
    size, spans = NOISE.window_s, []
    for run in runs(largest(signal.sds_g) > least_g, min_s=NOISE.min_windows * size):
        axis = signal.sds_g[slice(*run)].mean(axis=0).argmax()
        firsts = np.linspace(run.first, run.end - size, NOISE.min_windows).astype(np.intp)
        formless, _ = _judge(_windows_g(signal, firsts)[[axis]])
        if formless.mean() > 0.5:
            spans.append(run)
    return flagged(spans, signal.seconds)


def _on_all_axes(signal: ResampledSignal) -> Flags:
    """The windows of noise, and the violent seconds up to a window's length beside them."""
    violent = signal.enmo_mg > NOISE.min_enmo_mg
    seconds = np.flatnonzero(violent)
    violent[seconds] = sum(signal.sds_g.take(seconds, axis=0).T) / 3 > NOISE.min_sd_g
    size, edges = NOISE.window_s, run_edges(violent)
    counts = (edges[:, 1] - edges[:, 0]) // size
    stretches = edges.repeat(counts, axis=0)
    firsts = stretches[:, 0] + size * (
        np.arange(len(stretches)) - (np.cumsum(counts) - counts).repeat(counts)
    )
    sds_g = signal.sds_g.take(firsts + np.arange(size)[:, None], axis=0).mean(axis=0)
    formless, weightless = np.zeros((2, len(firsts)), np.bool_)
    alike = np.flatnonzero(least(sds_g) >= NOISE.min_sd_ratio * largest(sds_g))
    for done in range(0, len(alike), _BATCH):
        batch = alike[done : done + _BATCH]
        formless[batch], weightless[batch] = _judge(_windows_g(signal, firsts[batch]))
    # Two stretches have a second between them, so windows in a row belong to one.
    spans, without_gravity = [], flagged(_spans(firsts[weightless]), signal.seconds)
    for run in runs(flagged(_spans(firsts[formless]), signal.seconds)):
        if run.length_s >= NOISE.min_windows * size or run.flagged_s(without_gravity):
            first, end = stretches[np.searchsorted(firsts, run.first)].tolist()
            spans.append(Span(max(first, run.first - size), min(end, run.end + size)))
    return flagged(spans, signal.seconds)


def _spans(firsts: NDArray[np.intp]) -> list[Span]:
    return [Span(first, first + NOISE.window_s) for first in firsts.tolist()]


def _judge(windows_g: NDArray[np.float32]) -> tuple[Flags, Flags]:
    """Which windows, shaped (axes, windows, samples), lack a rhythm, and which of those lack gravity too."""
    count, means_g = windows_g.shape[2], windows_g.mean(axis=2, keepdims=True)
    covariances = np.fft.irfft(np.abs(np.fft.rfft(windows_g - means_g, 2 * count)) ** 2)
    shortest, longest = (round(lag_s * count / NOISE.window_s) for lag_s in LAGS_S)
    rhythm = np.abs(covariances[..., shortest : longest + 1] / covariances[..., :1]).mean(axis=0).max(axis=1)
    formless = rhythm < NOISE.max_autocorrelation
    gravity_share = np.linalg.norm(means_g[..., 0], axis=0) / np.linalg.norm(windows_g, axis=0).mean(axis=1)
    return formless, formless & (gravity_share < NOISE.max_gravity_share)


def _windows_g(signal: ResampledSignal, firsts: NDArray[np.intp]) -> NDArray[np.float32]:
    return np.stack([signal.grid.read(first, first + NOISE.window_s) for first in firsts.tolist()], axis=1)
