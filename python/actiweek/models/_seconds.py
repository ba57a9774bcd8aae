"""The seconds of a signal that are to be classified, and what is known of each without its samples."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import NDArray

from actiweek._errors import ArgumentError
from actiweek._native import models as native
from actiweek._native.per_second import lengths
from actiweek._vocabulary import GRID_HZ
from actiweek.models._classifier import Mounting
from actiweek.models._features import FEATURE_NAMES

if TYPE_CHECKING:
    from actiweek.models._mlp import Mlp
    from actiweek.signal._grid import ResampledSignal


@dataclass(frozen=True, eq=False)
class Describer:
    """The features of one mounting's seconds, which are asked for in rising order."""

    kernel: native.Describer

    def __call__(self, seconds: NDArray[np.intp]) -> NDArray[np.float32]:
        """A row of `FEATURE_NAMES` for each second."""
        return self.kernel.describe(seconds.astype(np.uintp))

    def predict(
        self, seconds: NDArray[np.intp], network: Mlp, kept: Sequence[str]
    ) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """A row of the network's outputs for each second, and one of the `kept` features; in Fortran order.

        This equals `network.predict(self(seconds))`, but never stores the other features.
        """
        columns = [FEATURE_NAMES.index(name) for name in kept]
        found = self.kernel.predict(seconds.astype(np.uintp), network.kernel, network.softmax, columns).T
        return found[:, : network.outputs], found[:, network.outputs :]


@dataclass(frozen=True, eq=False)
class UsableSeconds:
    """A signal on the grid, which of its seconds are recorded and worn, and how much each moves."""

    signal: ResampledSignal
    usable: NDArray[np.bool_]
    strength_g: NDArray[np.float32]
    """The SD of the acceleration as a vector, which turning the sensor leaves alone; 0 where unusable."""

    @classmethod
    def of(cls, signal: ResampledSignal, worn: NDArray[np.bool_] | None = None) -> Self:
        if signal.rate_hz != GRID_HZ:
            raise ArgumentError(f"this model needs a signal at {GRID_HZ} Hz, not {signal.rate_hz} Hz")
        if worn is not None and np.shape(worn) != (signal.seconds,):
            raise ArgumentError(f"worn needs a value for each of the {signal.seconds} seconds")
        usable = signal.recorded if worn is None else np.logical_and(signal.recorded, worn)
        strength_g = lengths(signal.sds_g)
        strength_g[~usable] = 0
        return cls(signal, usable, strength_g)

    def postures(self, seconds: NDArray[np.intp] | slice) -> NDArray[np.float32]:
        """The direction of gravity in the device's axes; zeros where unusable."""
        return unit(np.where(self.usable[seconds, None], self.signal.means_g[seconds], np.float32(0)))

    def describer(self, mounting: Mounting) -> Describer:
        period = mounting.first_s, mounting.last_s
        return Describer(native.Describer(self.signal.grid, self.usable, *period, mounting.rotation.tolist()))

    def unmounted(self, seconds: NDArray[np.intp]) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """A row of `MOTION_NAMES` for each of these rising seconds, which needs no mounting.

        Each row is computed in axes taken from its own window; these rotations are returned too.
        """
        rows, axes = native.describe_unmounted(self.signal.grid, self.usable, seconds.astype(np.uintp))
        return rows, axes.reshape(-1, 3, 3)


def unit(vectors: NDArray[np.floating]) -> NDArray[np.float32]:
    """Scale along the last axis to length 1; zeros stay zeros."""
    norms = np.sqrt(np.einsum("...i,...i->...", vectors, vectors))
    return np.asarray(vectors / np.maximum(norms, 1e-9)[..., None], np.float32)


def body_axes(up: NDArray[np.floating], forward: NDArray[np.floating]) -> NDArray[np.float32]:
    """The rotation with this up, and a forward as near to this one as a right angle allows."""
    up = unit(up)
    side = np.cross(up, forward)
    if np.linalg.norm(side) < 1e-6:
        side = np.cross(up, np.eye(3)[np.abs(up).argmin()])
    return unit(np.stack([up, np.cross(side, up), side]))


def angle_deg(a: NDArray[np.floating], b: NDArray[np.floating]) -> float:
    return float(np.degrees(np.arccos(np.clip(unit(a) @ unit(b), -1, 1))))
