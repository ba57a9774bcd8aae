"""Gravity auto-calibration: at rest, a sensor must read 1 g whichever way it lies.

The full fit is that of van Hees 2014, but each orientation counts once however long it was held, so one night
cannot outvote the rest; the fit is Gauss-Newton, which needs ten rounds instead of hundreds; and there is no
temperature term, since a sensor on the skin stays within a few degrees.

The partial fit is for orientations that cannot settle all six numbers. It adds a prior on them, and so finds
the smallest likely correction that puts the orientations seen at 1 g.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

ORIENTATION_CELL_G = 0.05
# Within this distance of the sphere a point has its full weight; beyond it, less and less.
TRUSTED_G = 0.01
ROUNDS = 12
# Means that differ by less are the same stored value.
SAME_G = 1e-5
# More quiet windows than this add only time, so they are thinned.
MAX_WINDOWS = 50_000


@dataclass(frozen=True)
class FullFitThresholds:
    """Stillness, coverage and the largest error are from van Hees 2014; the others are actiweek's own."""

    window_s: int = 10
    max_sd_g: float = 0.013
    min_windows: int = 10
    coverage_g: float = 0.3
    max_error_mg: float = 10.0
    max_noise_gain: float = 10.0
    """How much the orientations may magnify noise on its way into a scale or an offset."""
    noise_mg: float = 4.0
    """What warmth and rounding add to an orientation; a smaller error, magnified, is best left alone."""
    max_correction: float = 0.3


@dataclass(frozen=True)
class PartialFitThresholds:
    """From the public labelled recordings, whose sound sensors read 0.81 to 1.19 g at rest."""

    window_s: int = 2
    max_sd_g: float = 0.03
    min_windows: int = 3
    min_error_mg: float = 4.0
    """A sensor that is this close to 1 g is left alone."""
    max_error_g: float = 0.2
    """Further from 1 g is no error of calibration."""
    max_error_left: float = 0.7
    """The share of the error that a correction may leave."""


FULL_FIT, PARTIAL_FIT = FullFitThresholds(), PartialFitThresholds()
# The prior's SDs, relative to an offset's. Fully fitted sensors have scales that err alike on all axes.
SHARED_SCALE_SD, AXIS_SCALE_SD = 0.5, 0.2
ORIENTATION_NOISE_G = 0.01


@dataclass(frozen=True)
class Calibration:
    """`corrected = raw * scale + offset_g`; an error is the mean distance of still windows from 1 g."""

    scale: tuple[float, ...] = (1.0, 1.0, 1.0)
    offset_g: tuple[float, ...] = (0.0, 0.0, 0.0)
    error_before_mg: float | None = None
    error_after_mg: float | None = None
    why_not: str | None = None
    """Why the data were left as they are; None if they were corrected."""
    method: Literal["full", "partial", "factory"] = "factory"


def fit_calibration(still_g: NDArray[np.floating]) -> Calibration:
    """Fit all six numbers on the means of the still windows of `FULL_FIT`, shaped (windows, 3)."""
    x, y, z = np.abs(still_g).T < 2
    points = _without_repeats(still_g.compress(x & y & z, axis=0))
    if len(points) < FULL_FIT.min_windows:
        return _unchanged(points, "it was hardly ever still")
    orientations, _ = _orientations(points)
    noise_gain = _noise_gain(orientations)
    if noise_gain > FULL_FIT.max_noise_gain:
        return _unchanged(points, "it was still in too few orientations")
    scale, offset_g = _fit_sphere(orientations, np.ones(len(orientations)), np.zeros((6, 6)))
    before_mg, after_mg = _error_mg(points), _error_mg(points * scale + offset_g)
    if not after_mg < before_mg or before_mg < FULL_FIT.noise_mg * noise_gain:
        return _unchanged(points, "no correction would surely improve it")
    if after_mg >= FULL_FIT.max_error_mg or np.abs([scale - 1, offset_g]).max() > FULL_FIT.max_correction:
        return _unchanged(points, "no plausible scale and offset explain its error")
    return Calibration(tuple(scale.tolist()), tuple(offset_g.tolist()), before_mg, after_mg, method="full")


def fit_partial_calibration(quiet_g: NDArray[np.floating]) -> Calibration:
    """Correct what the means of the quiet windows of `PARTIAL_FIT` determine, down to one orientation."""
    points = _without_repeats(quiet_g[:: len(quiet_g) // MAX_WINDOWS + 1])
    if len(quiet_g) < PARTIAL_FIT.min_windows:
        return Calibration(why_not="it was hardly ever still")
    if len(points) < 2:
        return _unchanged(points, "at rest it only ever gave one value")
    unexplained = _unchanged(points, "no plausible scale and offset explain its error")
    before_mg = _error_mg(points)
    if before_mg < PARTIAL_FIT.min_error_mg:
        return replace(unexplained, why_not="it reads 1 g at rest as it is")
    plausible = np.abs(_errors_g(points)) < PARTIAL_FIT.max_error_g
    if plausible.mean() < 0.5:
        return unexplained
    orientations, windows = _orientations(points.T.compress(plausible, axis=1).T)
    # An orientation that was only passed through is less sure than one that was held.
    trust = windows / (windows + 1)
    scale, offset_g = _fit_sphere(orientations, trust, _prior_precision(orientations, trust))
    after_mg = _error_mg(points * scale + offset_g)
    if after_mg > PARTIAL_FIT.max_error_left * before_mg:
        return replace(unexplained, why_not="no correction would surely improve it")
    return Calibration(tuple(scale.tolist()), tuple(offset_g.tolist()), before_mg, after_mg, method="partial")


def _without_repeats(means_g: NDArray[np.floating]) -> Points:
    """A stuck sensor repeats itself, as does one that stores stillness as a constant: that counts once."""
    # Each axis lies in one piece from here on, which makes NumPy several times faster than rows of three do.
    axes = np.array(means_g.T, np.float64, order="C")
    changed = np.ones(len(means_g), np.bool_)
    changed[1:] = np.abs(np.diff(axes)).sum(axis=0) > SAME_G
    return axes.compress(changed, axis=1).T


def _unchanged(points: Points, why_not: str) -> Calibration:
    error_mg = _error_mg(points) if len(points) else None
    return Calibration(error_before_mg=error_mg, error_after_mg=error_mg, why_not=why_not)


def _errors_g(points: Points) -> Points:
    norms_g: Points = np.sqrt(np.einsum("ij,ij->i", points, points))
    return norms_g - 1


def _error_mg(points: Points) -> float:
    return 1000 * float(np.abs(_errors_g(points)).mean())


def _orientations(points: Points) -> tuple[Points, NDArray[np.intp]]:
    """The mean of the points in each cell, and their number."""
    x, y, z = np.rint(points.T / ORIENTATION_CELL_G).astype(np.int32)
    cells = x + (y << 8) + (z << 16)
    # A posture is held for long, so there are far fewer visits to cells to sort than points.
    firsts = np.flatnonzero(np.diff(cells, prepend=cells[:1] + 1))
    _, cell = np.unique(cells[firsts], return_inverse=True)
    counts = np.bincount(cell, np.diff(firsts, append=len(cells))).astype(np.intp)
    sums = [np.bincount(cell, np.add.reduceat(axis, firsts)) for axis in points.T]
    return np.column_stack(sums) / counts[:, None], counts


def _noise_gain(points: Points) -> float:
    reach_g = min(-points.min(axis=0).max(), points.max(axis=0).min())
    if len(points) < 6 or reach_g < FULL_FIT.coverage_g:
        return np.inf
    # Two opposite corners reach both sides of every axis, yet cannot settle six unknowns.
    _, slopes = _residuals_and_slopes(points, np.ones(3), np.zeros(3))
    return float(max(np.linalg.eigvalsh(slopes.T @ slopes)[0], 1e-12) ** -0.5)


def _prior_precision(orientations: Points, trust: Points) -> Points:
    """Errors unseen are taken to be of the size of those seen, so a good sensor is hardly moved."""
    offset_variance = np.average(_errors_g(orientations) ** 2, weights=trust) + SAME_G**2
    covariance = np.eye(6)
    covariance[:3, :3] = SHARED_SCALE_SD**2 + AXIS_SCALE_SD**2 * np.eye(3)
    precision: Points = np.linalg.inv(covariance) * ORIENTATION_NOISE_G**2 / offset_variance
    return precision


def _fit_sphere(points: Points, trust: Points, prior_precision: Points) -> tuple[Points, Points]:
    change = np.zeros(6)
    for done in range(ROUNDS):
        residuals_g, slopes = _residuals_and_slopes(points, 1 + change[:3], change[3:])
        weights = trust * TRUSTED_G / np.maximum(np.abs(residuals_g), TRUSTED_G) if done else trust
        weighted = slopes.T * weights
        pull = weighted @ residuals_g + prior_precision @ change
        change -= np.linalg.lstsq(weighted @ slopes + prior_precision, pull)[0]
    return 1 + change[:3], change[3:]


def _residuals_and_slopes(points: Points, scale: Points, offset_g: Points) -> tuple[Points, Points]:
    corrected = points * scale + offset_g
    norms = np.maximum(np.linalg.norm(corrected, axis=1), 1e-6)
    directions = corrected / norms[:, None]
    return norms - 1, np.hstack([directions * points, directions])
