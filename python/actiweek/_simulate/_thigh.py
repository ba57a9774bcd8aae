"""Turns bouts into what a sensor on the thigh measures."""

import numpy as np
from numpy.typing import NDArray

from actiweek._simulate._people import Person
from actiweek._simulate._schedule import IN_BED
from actiweek._simulate._strides import POINTS, STRIDES, stride_table
from actiweek._vocabulary import NON_WEAR

Samples = NDArray[np.float32]

SENSOR_NOISE_G = 0.003
# Drawing fresh noise for a week would take most of the time, so stretches this long are reused.
_NOISE_S = 1800

# Gravity along the thigh, sideways and out of the skin; a bout takes one of its postures.
_IN_BED = ((0.05, 0.1, 1), (0.0, 1, 0.15), (0.05, -1, 0.1), (-0.1, 0.95, -0.3), (0.0, -0.95, -0.25))
_PRONE, _KNEES_UP = (0.1, 0.4, -0.9), (-0.55, 0.1, 0.85)
_POSTURES = {
    NON_WEAR: ((0, 0, 1),),
    IN_BED: (*_IN_BED, _PRONE, _KNEES_UP),
    "lying": _IN_BED[1:],
    "sitting": ((0.3, 0.0, 1), (0.4, 0.1, 1), (0.24, -0.08, 1)),
    "standing": ((1, -0.03, -0.04),),
}
# How far a posture varies (g), the steady sway (g), and the share of seconds with a fidget and its size (g).
_RESTLESSNESS = {
    NON_WEAR: (0.0, 0.0, 0.0, 0.0),
    IN_BED: (0.08, 0.002, 0.003, 0.04),
    "lying": (0.08, 0.002, 0.01, 0.04),
    "sitting": (0.04, 0.006, 0.12, 0.04),
    "standing": (0.03, 0.014, 0.15, 0.04),
}


class Thigh:
    """One person wearing one slightly miscalibrated sensor; `render` is called bout after bout."""

    def __init__(self, person: Person, rate_hz: int, rng: np.random.Generator) -> None:
        self._person, self._rate_hz, self._rng = person, rate_hz, rng
        self._to_device = np.diag(rng.uniform(0.985, 1.015, 3) * ([-1, -1, 1] if person.upside_down else 1))
        self._offset_g = rng.uniform(-0.015, 0.015, 3)
        # Apart, since how much noise is drawn depends on the rate, and the truth must not.
        self._effort_rng = rng.spawn(1)[0]
        self._wobble = self._smooth_noise()
        self._rest: dict[str, Samples] = {}
        self._last: Samples | None = None

    def render(self, activity: str, out: Samples) -> float:
        """Fill `out` with a bout; return its steps or pedal strokes a minute."""
        if activity in STRIDES:
            cadence_spm = self._move(activity, out)
        else:
            cadence_spm = 0.0
            self._hold(activity, out)
        self._last = out[-self._rate_hz :].mean(axis=0)
        return cadence_spm

    def _move(self, activity: str, out: Samples) -> float:
        stride, rng = STRIDES[activity], self._rng
        purposeful = activity != "walking" or len(out) > 60 * self._rate_hz
        effort = self._effort_rng.uniform(0.97, 1.03) * (1.0 if purposeful else 0.9)
        cadence_spm = self._person.cadence_spm * stride.pace * effort
        stride_hz = cadence_spm / 120

        table = stride_table(activity, 0.45 * self._rate_hz / stride_hz)
        vigour = (self._person.cadence_spm * effort / 114) ** 2 if activity == "walking" else effort
        table = (table.mean(axis=0) + vigour * (table - table.mean(axis=0))) @ self._to_device
        time_s = np.arange(len(out)) / self._rate_hz
        strides = stride_hz * time_s + 0.04 * np.sin(0.7 * time_s) + rng.random()
        self._fill(out, self._wobble)
        out *= stride.wobble_g * vigour
        out += (table + self._offset_g).astype(np.float32)[(strides * POINTS).astype(np.int64) % POINTS]
        return float(cadence_spm)

    def _hold(self, activity: str, out: Samples) -> None:
        postures, spread_g = _POSTURES[activity], _RESTLESSNESS[activity][0]
        posture = postures[self._rng.integers(len(postures))] + self._rng.normal(0, spread_g, 3)
        gravity = (posture / np.linalg.norm(posture) @ self._to_device + self._offset_g).astype(np.float32)
        if activity not in self._rest:
            self._rest[activity] = self._restless_noise(activity)
        self._fill(out, self._rest[activity])
        for axis in range(3):
            out[:, axis] += gravity[axis]
        if self._last is not None:
            change = out[: 2 * self._rate_hz]
            fading = np.linspace(1, 0, len(change), dtype=np.float32)[:, None] ** 2
            jolt_g = 0.5 if activity == NON_WEAR else 0.12
            change += fading * (self._last - gravity + jolt_g * self._wobble[: len(change)])

    def _fill(self, out: Samples, noise: Samples) -> None:
        piece = len(noise) // 2
        for start in range(0, len(out), piece):
            part = out[start : start + piece]
            part[:] = noise[self._rng.integers(piece) :][: len(part)]

    def _smooth_noise(self) -> Samples:
        """Noise of SD 1 with most of its power below 4 Hz, as body movement has."""
        count = _NOISE_S * self._rate_hz
        spectrum = np.fft.rfft(self._rng.standard_normal((count, 3), np.float32), axis=0)
        spectrum /= 1 + (np.fft.rfftfreq(count, 1 / self._rate_hz)[:, None] / 4) ** 2
        noise = np.fft.irfft(spectrum, count, axis=0)
        return np.ascontiguousarray(noise / noise.std(), np.float32)

    def _restless_noise(self, activity: str) -> Samples:
        _, sway_g, fidget_share, fidget_g = _RESTLESSNESS[activity]
        fidgets = (self._rng.random(_NOISE_S) < fidget_share) * self._rng.exponential(fidget_g, _NOISE_S)
        time_s = np.arange(len(self._wobble)) / self._rate_hz
        size_g = sway_g + np.interp(time_s, np.arange(_NOISE_S), np.minimum(fidgets, 0.15))
        sensor = self._rng.standard_normal(self._wobble.shape, np.float32) * SENSOR_NOISE_G
        # Small turns of a limb hardly change the axis that carries gravity.
        across = 1 - 0.6 * np.abs(_POSTURES[activity][0])
        return np.ascontiguousarray(sensor + self._wobble * size_g[:, None] * across, np.float32)
