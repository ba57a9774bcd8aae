"""Gravity auto-calibration (van Hees 2014): at rest, a sensor must read 1 g whichever way it lies.

Departures: each orientation counts once however long it was held, so one night cannot outvote the rest;
the fit is Gauss-Newton, which needs ten rounds instead of hundreds; and there is no temperature term, since
a sensor on the skin stays within a few degrees.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

MIN_WINDOWS = 10
COVERAGE_G = 0.3
MAX_ERROR_MG = 10.0
ORIENTATION_CELL_G = 0.05
# Within this distance of the sphere a point has its full weight; beyond it, less and less.
TRUSTED_G = 0.01
# How much the orientations may magnify noise on its way into a scale or an offset.
MAX_NOISE_GAIN = 10.0
# What warmth and rounding add to an orientation; a smaller error than that, magnified, is best left alone.
NOISE_MG = 4.0
MAX_CORRECTION = 0.3
ROUNDS = 12


@dataclass(frozen=True)
class Calibration:
    """`corrected = raw * scale + offset_g`; an error is the mean distance of still windows from 1 g."""

    scale: tuple[float, ...] = (1.0, 1.0, 1.0)
    offset_g: tuple[float, ...] = (0.0, 0.0, 0.0)
    error_before_mg: float | None = None
    error_after_mg: float | None = None
    why_not: str | None = None
    """Why the data were left as they are; None if they were corrected."""


def fit_calibration(still_g: NDArray[np.floating]) -> Calibration:
    """Fit on the means of still windows, shaped (windows, 3)."""
    points = still_g.astype(np.float64)
    points = points[np.abs(points).max(axis=1, initial=0) < 2]
    # A stuck sensor repeats itself, and a lost one reads zero; neither shows gravity.
    points = points[np.diff(points, axis=0, prepend=np.inf).any(axis=1) & points.any(axis=1)]
    before_mg = _error_mg(points) if len(points) else None

    def unchanged(why_not: str) -> Calibration:
        return Calibration(error_before_mg=before_mg, error_after_mg=before_mg, why_not=why_not)

    if before_mg is None or len(points) < MIN_WINDOWS:
        return unchanged("it was hardly ever still")
    orientations = _orientations(points)
    noise_gain = _noise_gain(orientations)
    if noise_gain > MAX_NOISE_GAIN:
        return unchanged("it was still in too few orientations")
    scale, offset_g = _fit_sphere(orientations)
    after_mg = _error_mg(points * scale + offset_g)
    if not after_mg < before_mg or before_mg < NOISE_MG * noise_gain:
        return unchanged("no correction would surely improve it")
    if after_mg >= MAX_ERROR_MG or np.abs([scale - 1, offset_g]).max() > MAX_CORRECTION:
        return unchanged("no plausible scale and offset explain its error")
    return Calibration(tuple(scale.tolist()), tuple(offset_g.tolist()), before_mg, after_mg)


def _error_mg(points: NDArray[np.float64]) -> float:
    return 1000 * float(np.abs(np.sqrt(np.einsum("ij,ij->i", points, points)) - 1).mean())


def _orientations(points: NDArray[np.float64]) -> NDArray[np.float64]:
    cells = np.rint(points / ORIENTATION_CELL_G).astype(np.int32) @ np.array([1, 1 << 8, 1 << 16], np.int32)
    _, cell, counts = np.unique(cells, return_inverse=True, return_counts=True)
    return np.column_stack([np.bincount(cell, axis) / counts for axis in points.T])


def _noise_gain(points: NDArray[np.float64]) -> float:
    if len(points) < 6 or points.min(axis=0).max() > -COVERAGE_G or points.max(axis=0).min() < COVERAGE_G:
        return np.inf
    # Two opposite corners reach both sides of every axis, yet cannot settle six unknowns.
    _, slopes = _residuals_and_slopes(points, np.ones(3), np.zeros(3))
    return float(max(np.linalg.eigvalsh(slopes.T @ slopes)[0], 1e-12) ** -0.5)


def _fit_sphere(points: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    scale, offset_g = np.ones(3), np.zeros(3)
    weights = np.ones(len(points))
    for done in range(ROUNDS):
        residuals_g, slopes = _residuals_and_slopes(points, scale, offset_g)
        if done:
            weights = 1 / np.maximum(np.abs(residuals_g), TRUSTED_G)
        step = np.linalg.lstsq((slopes.T * weights) @ slopes, (slopes.T * weights) @ residuals_g)[0]
        scale, offset_g = scale - step[:3], offset_g - step[3:]
    return scale, offset_g


def _residuals_and_slopes(
    points: NDArray[np.float64], scale: NDArray[np.float64], offset_g: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    corrected = points * scale + offset_g
    norms = np.maximum(np.linalg.norm(corrected, axis=1), 1e-6)
    directions = corrected / norms[:, None]
    return norms - 1, np.hstack([directions * points, directions])
