"""Seconds in which one axis keeps a single value while the other two move."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import DAY_S, Flags, Span, flagged, run_edges
from actiweek._native.per_second import largest, least
from actiweek.signal._grid import ResampledSignal

# Finer than any sensor's steps, and coarser than the rounding in resampling.
CONSTANT_G = 5e-4


@dataclass(frozen=True)
class StuckAxisThresholds:
    """In the public labelled recordings, also in eight bits, no recording has more than 2 such seconds."""

    moving_sd_g: float = 0.05
    min_moving_s: int = 5


STUCK_AXIS = StuckAxisThresholds()


def stuck_seconds(signal: ResampledSignal) -> Flags:
    """Every run of one value on an axis during which both other axes moved."""
    mixed = np.flatnonzero(
        (least(signal.sds_g) < CONSTANT_G) & (largest(signal.sds_g) > STUCK_AXIS.moving_sd_g)
    )
    moving = STUCK_AXIS.moving_sd_g < signal.sds_g[mixed].T
    spans: list[Span] = []
    for axis in range(3):
        telling = mixed[moving[axis - 1] & moving[axis - 2]]
        if len(telling) < STUCK_AXIS.min_moving_s:
            continue
        constant = signal.sds_g[:, axis] < CONSTANT_G
        if _is_unused(signal, constant):
            continue
        constant[1:] &= ~(np.abs(np.diff(signal.means_g[:, axis])) > CONSTANT_G)
        edges = run_edges(constant)
        moving_s = np.diff(np.searchsorted(telling, edges)).ravel()
        spans += (Span(*pair) for pair in edges[moving_s >= STUCK_AXIS.min_moving_s].tolist())
    return flagged(spans, signal.seconds)


def constant_axes(signal: ResampledSignal, seconds: NDArray[np.intp]) -> dict[str, float]:
    """The axes that keep one value through nearly all these seconds, with that value in g."""
    means_g, sds_g = signal.means_g[seconds], signal.sds_g[seconds]
    values_g = np.median(means_g, axis=0)
    shares = ((np.abs(means_g - values_g) < CONSTANT_G) & (sds_g < CONSTANT_G)).mean(axis=0)
    return {name: float(values_g[axis]) for axis, name in enumerate("xyz") if shares[axis] > 0.9}


def _is_unused(signal: ResampledSignal, constant: Flags) -> bool:
    """A short recording with an axis that never varies is most likely a made-up signal in a plane."""
    return signal.seconds < DAY_S and bool((constant | ~signal.recorded).all())
