"""The signal behind a person's nights and non-wear, per minute: enough to judge them without the raw file."""

import json
import zlib
from base64 import b64decode, b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import MINUTE_S, Span
from actiweek._native.per_second import largest
from actiweek.models._classifier import Mounting
from actiweek.signal._grid import ResampledSignal

UNKNOWN = 255
_METADATA_KEY = "actiweek.minute_signal.1"
"""Ends in the version of the format. A reader that does not find its own key draws no signal."""
_PROBES_S = np.arange(2, MINUTE_S, 5)
"""The seconds of a minute that stand for its direction and temperature."""
_LEAST_ROLL_SHARE = 0.5
"""Within 30 degrees of the axis, gravity says little about the turn around it."""
_FACE_UP = np.eye(3, dtype=np.float32)[[2, 0, 1]]


class Trace(NamedTuple):
    """One quantity in a byte: it is `zero + step * code`, or 2 to that power if `is_logarithmic`."""

    name: str
    zero: float
    step: float
    is_logarithmic: bool = False

    def encode(self, values: NDArray[np.floating]) -> NDArray[np.uint8]:
        scaled = np.log2(np.maximum(values, 2**self.zero)) if self.is_logarithmic else values
        codes = np.rint((scaled - self.zero) / self.step).clip(0, UNKNOWN - 1)
        return np.asarray(np.nan_to_num(codes, nan=UNKNOWN), np.uint8)


TRACES = (
    Trace("inclination_deg", 0, 1),
    Trace("roll_deg", -180, 2),
    Trace("movement_mg", 0, 0.25, is_logarithmic=True),
    Trace("temperature_c", -10, 0.25),
)


@dataclass(frozen=True, eq=False)
class MinuteSignal:
    """`codes` has a row for each of `TRACES`, and a column per minute from `first_minute`.

    Minutes count from 1970 as the times of the seconds do. With `is_on_body_axes`, inclination is 0 when
    upright and roll is 0 on the back; without, inclination is 0 with the sensor face up. Movement is the
    largest standard deviation of any axis in any second of the minute.
    """

    first_minute: int
    is_on_body_axes: bool
    codes: NDArray[np.uint8]

    @classmethod
    def of(cls, signal: ResampledSignal, mountings: Sequence[Mounting], period: Span, start_s: int) -> Self:
        """Sum up the seconds of `period`. `start_s` is the timeline's."""
        first_minute, into_minute_s = divmod(start_s + period.first, MINUTE_S)
        firsts = np.arange(period.first - into_minute_s, period.end, MINUTE_S)
        sds_g = largest(signal.sds_g[period.first : period.end])
        movement_g = np.fmax.reduceat(sds_g, (firsts - period.first).clip(0))
        has_data = np.isfinite(movement_g)
        firsts = firsts[has_data]
        probes = (firsts + _PROBES_S[:, None]).clip(period.first, period.end - 1)
        up, forward, side = _on_body_axes(
            _known_mean(signal.means_g.take(probes, axis=0)), firsts, mountings
        ).T
        across = np.hypot(forward, side)
        shows_roll = across > _LEAST_ROLL_SHARE * np.hypot(across, up)
        warmth_c = signal.temperature_c
        values = (
            np.degrees(np.arctan2(across, up)),
            np.where(shows_roll, np.degrees(np.arctan2(side, forward)), np.nan),
            1000 * movement_g[has_data],
            np.full(len(firsts), np.nan) if warmth_c is None else _known_mean(warmth_c[probes]),
        )
        codes = np.full((len(TRACES), len(has_data)), UNKNOWN, np.uint8)
        codes[:, has_data] = [trace.encode(value) for trace, value in zip(TRACES, values, strict=True)]
        return cls(first_minute, bool(mountings), codes)

    @classmethod
    def joined(cls, parts: Sequence[Self | None]) -> Self | None:
        """Of several devices or blocks. Where they overlap, the first that knows a minute has it."""
        known = [part for part in parts if part]
        if len(known) <= 1:
            return next(iter(known), None)
        first = min(part.first_minute for part in known)
        end = max(part.first_minute + part.codes.shape[1] for part in known)
        codes = np.full((len(TRACES), end - first), UNKNOWN, np.uint8)
        for part in reversed(known):
            place = codes[:, part.first_minute - first :][:, : part.codes.shape[1]]
            np.copyto(place, part.codes, where=part.codes[0] != UNKNOWN)
        return cls(first, any(part.is_on_body_axes for part in known), codes)

    def to_metadata(self) -> dict[str, str]:
        """For the footer of the person's Parquet file, so that it goes wherever their seconds go."""
        changes = np.diff(self.codes, prepend=np.uint8(0))
        stored = [
            self.first_minute,
            self.is_on_body_axes,
            b64encode(zlib.compress(changes.tobytes())).decode(),
        ]
        return {_METADATA_KEY: json.dumps(stored)}

    @classmethod
    def from_metadata(cls, metadata: Mapping[str, str]) -> Self | None:
        """Undo `to_metadata`; None if the file has no signal, or a damaged one."""
        try:
            first_minute, is_on_body_axes, packed = json.loads(metadata[_METADATA_KEY])
            changes = np.frombuffer(zlib.decompress(b64decode(packed)), np.uint8).reshape(len(TRACES), -1)
        except (KeyError, ValueError, TypeError, zlib.error):
            return None
        return cls(first_minute, is_on_body_axes, changes.cumsum(axis=1, dtype=np.uint8))


def _known_mean(values: NDArray[np.float32]) -> NDArray[np.floating]:
    """Over the first axis; NaN where nothing is known."""
    with np.errstate(invalid="ignore"):
        return np.asarray(np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0))


def _on_body_axes(
    means_g: NDArray[np.floating], seconds: NDArray[np.intp], mountings: Sequence[Mounting]
) -> NDArray[np.floating]:
    """Each mounting holds until the next begins, so that time off the body has angles too."""
    rotations = np.array([mounting.rotation for mounting in mountings] or [_FACE_UP])
    which = np.searchsorted([mounting.first_s for mounting in mountings[1:]], seconds, side="right")
    return np.asarray(np.einsum("nij,nj->ni", rotations[which], means_g))
