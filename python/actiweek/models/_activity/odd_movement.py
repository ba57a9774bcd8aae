"""Simulated movement that is none of the seven activities, for training only.

Few public recordings hold any, so a network would take every strong rhythm for stairs, running or cycling.
Each kind is a rigid limb that turns about the hip while the hip moves, at a random pace and size.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from actiweek._vocabulary import GRID_HZ, Location

Wave = NDArray[np.float64]

_G_M_S2 = 9.81
_OVERSAMPLING = 3
_RATE_HZ = GRID_HZ * _OVERSAMPLING


class _Movement(NamedTuple):
    flexion_deg: Wave
    abduction_deg: Wave
    hip_g: Wave
    """The hip's acceleration without gravity: up, forward and side."""


def odd_movement(seconds: int, location: Location, rng: np.random.Generator) -> NDArray[np.float32]:
    """Hops, jumps, squats, knee lifts or dancing: g along up, forward and side, as (seconds, GRID_HZ, 3)."""
    count = seconds * _RATE_HZ
    kinds = (_hops, _hops, _jumps, _squats, _dance, _dance, _knee_lifts)
    # The trunk moves in marching on the spot as it does in walking.
    movement = kinds[rng.integers(len(kinds) - (location != "thigh"))](count, rng)
    share = 1.0 if location == "thigh" else -rng.uniform(0.1, 0.7)
    flexion = np.radians(share * movement.flexion_deg + rng.normal(0, 3))
    abduction = np.radians(share * movement.abduction_deg)
    up, forward, side = np.add(movement.hip_g, [1, 0, 0]).T
    up, side = (
        up * np.cos(abduction) - side * np.sin(abduction),
        side * np.cos(abduction) + up * np.sin(abduction),
    )
    up, forward = (
        up * np.cos(flexion) - forward * np.sin(flexion),
        forward * np.cos(flexion) + up * np.sin(flexion),
    )

    lever_g = rng.uniform(0.05, 0.38) / _G_M_S2 * (location == "thigh")
    turning = _rate(flexion), _rate(abduction)
    xyz = np.column_stack([up, forward, side]) + lever_g * np.column_stack(
        [turning[0] ** 2 + turning[1] ** 2, _rate(turning[0]), _rate(turning[1])]
    )
    jolt_g = np.convolve(np.abs(_rate(xyz[:, 0])) / 10, np.hanning(11) / 5, "same").clip(0, 1.5) + 0.2
    wobble = np.column_stack([_noise(count, rng.uniform(3, 9), 2.5, rng) for _ in range(3)])
    xyz += wobble * jolt_g[:, None] * rng.uniform(0.05, 0.45) * rng.uniform(0.6, 1, 3)
    return np.asarray(xyz.reshape(seconds, GRID_HZ, _OVERSAMPLING, 3).mean(axis=2), np.float32)


def scrambled_gait(seconds: int, gait: NDArray[np.float32], rng: np.random.Generator) -> NDArray[np.float32]:
    """Scraps of real gait, in any order, direction and strength: its jolts without its stride, as in a game.

    `gait` has a row per sample along up, forward and side. The answer is shaped as that of `odd_movement`.
    """
    count = seconds * GRID_HZ
    xyz = np.zeros((count + 4 * GRID_HZ, 3))
    lean, at = rng.normal([1, 0.1, 0], [0, 0.12, 0.06]), 0
    while at < count + GRID_HZ:
        half = int(rng.integers(4, 14))
        first = rng.integers(len(gait) - 2 * half)
        scrap = (gait[first : first + 2 * half] - gait.mean(axis=0))[:: rng.choice([-1, 1])]
        turn = rng.normal(0, 1)
        turning = [[1, 0, 0], [0, np.cos(turn), np.sin(turn)], [0, -np.sin(turn), np.cos(turn)]]
        taper = np.sqrt(np.hanning(2 * half))[:, None]
        xyz[at : at + 2 * half] += scrap @ turning * taper * rng.uniform(0.3, 1.3)
        at += half
    xyz = xyz[GRID_HZ : GRID_HZ + count] + lean / np.linalg.norm(lean)
    return np.asarray(xyz.reshape(seconds, GRID_HZ, 3), np.float32)


def _hops(count: int, rng: np.random.Generator) -> _Movement:
    """Both legs together, so the thigh bends at every landing. In running it swings once in two."""
    rate_hz = rng.triangular(0.7, 2, 2.9)
    cycles = _cycles(count, rate_hz, rng)
    contact = 1 - min(rng.uniform(0.08, 0.35) * rate_hz, 0.55)
    push = np.sin(np.pi * np.minimum(cycles % 1 / contact, 1)).clip(0) ** rng.uniform(0.6, 2)
    bend = _pulse(cycles + rng.normal(0, 0.05), min(1.0, contact + 0.25))
    hip_g = _sway(cycles, rng) * rng.uniform(0.02, 0.2)
    push += _pulse(cycles, 0.12 * rate_hz) * rng.uniform(0, 0.8)  # the landing
    hip_g[:, 0] += push / push.mean() - 1
    hip_g[:, 1] += (push - push.mean()) * rng.uniform(-1.5, 0.3)
    straddle = np.sin(np.pi * cycles + rng.normal(0, 0.4)) * rng.choice([0, rng.uniform(4, 14)])
    return _Movement(bend * rng.uniform(8, 45) / rate_hz + rng.uniform(-5, 10), straddle, hip_g)


def _jumps(count: int, rng: np.random.Generator) -> _Movement:
    """One at a time: a dip, a push, the flight and a landing, with a stand before the next."""
    flight_s, push_s, landing_s = rng.uniform([0.08, 0.2, 0.15], [0.45, 0.5, 0.45])
    rate_hz = 1 / (flight_s + 1.5 * (push_s + landing_s) + rng.exponential(0.6))
    cycles, size = _cycles(count, rate_hz, rng), _size(count, rng)

    def pulse(start_s: float, length_s: float) -> Wave:
        return _pulse(cycles - start_s * rate_hz, length_s * rate_hz)

    lost = np.minimum(2 * pulse(-0.05, flight_s + 0.1), 1) * rng.uniform(0.6, 1)
    lost += pulse(-1.8 * push_s, push_s) * rng.uniform(0, 0.5)
    gained = pulse(-push_s, push_s) + pulse(flight_s, landing_s) * rng.uniform(0.7, 2)
    bend = pulse(-1.6 * push_s, 1.6 * push_s) + pulse(flight_s, 2 * landing_s) * rng.uniform(0.5, 1.2)
    hip_g = _sway(cycles, rng) * rng.uniform(0.01, 0.08)
    hip_g[:, 0] += (gained * lost.mean() / gained.mean() - lost) * size
    hip_g[:, 1] += (gained - gained.mean()) * rng.uniform(-0.8, 0.2)
    flexion_deg = bend * size * rng.uniform(15, 110) * min(push_s, landing_s)
    return _Movement(flexion_deg, flexion_deg * rng.normal(0, 0.15), hip_g)


def _squats(count: int, rng: np.random.Generator) -> _Movement:
    cycles = _cycles(count, rng.uniform(0.3, 0.9), rng)
    flexion_deg = _pulse(cycles, rng.uniform(0.65, 1)) * rng.uniform(30, 90) * _size(count, rng)
    hip_g = _sway(cycles, rng) * rng.uniform(0.01, 0.1)
    hip_g[:, 0] += _rate(_rate(rng.uniform(0.3, 0.6) * np.cos(np.radians(flexion_deg)))) / _G_M_S2
    return _Movement(flexion_deg, flexion_deg * rng.normal(0, 0.15), hip_g)


def _knee_lifts(count: int, rng: np.random.Generator) -> _Movement:
    """The foot lands under a straight leg. On stairs it lands under a bent one."""
    rate_hz = rng.uniform(0.35, 1.1)
    cycles = _cycles(count, rate_hz, rng)
    lift_deg = _pulse(cycles, rng.uniform(0.4, 0.6)) * rng.uniform(25, 80) * _size(count, rng)
    aside = rng.choice([rng.normal(0, 0.15), rng.uniform(-2, 2)])
    hip_g = _sway(cycles, rng) * rng.uniform(0.02, 0.12)
    hip_g[:, 0] += np.sin(4 * np.pi * cycles + rng.uniform(0, 2 * np.pi)) * rng.uniform(0, 0.25) * rate_hz
    return _Movement(lift_deg * np.cos(aside), lift_deg * np.sin(aside) / 2, hip_g)


def _dance(count: int, rng: np.random.Generator) -> _Movement:
    """From a steady beat with any shape of wave, to no beat at all."""
    rate_hz = rng.uniform(0.4, 1.3)
    cycles, steady = _cycles(count, rate_hz, rng), rng.uniform(0, 0.9)

    def waves(centre_hz: float) -> Wave:
        free = np.column_stack(
            [_noise(count, centre_hz, centre_hz * rng.uniform(0.2, 0.8), rng) for _ in range(3)]
        )
        return np.asarray((steady * _sway(cycles, rng) + (1 - steady) * free) * _size(count, rng)[:, None])

    angles_deg = np.apply_along_axis(np.convolve, 0, waves(rate_hz), np.hanning(25) / 12, "same")
    angles_deg *= rng.uniform(3, 18, 3)
    hip_g = waves(2 * rate_hz) * rng.uniform(0.3, 1, 3) * rng.uniform(0.1, 0.6)
    return _Movement(angles_deg[:, 0] + rng.uniform(0, 30), angles_deg[:, 1] / 2, hip_g)


def _cycles(count: int, rate_hz: float, rng: np.random.Generator) -> Wave:
    pace = np.exp(_noise(count, 0, 0.3, rng) * rng.uniform(0.01, 0.12))
    return np.asarray(rng.random() + np.cumsum(pace) * rate_hz / _RATE_HZ)


def _pulse(cycles: Wave, share: float) -> Wave:
    """From 0 to 1 and back in the first `share` of each cycle."""
    return np.asarray(np.sin(np.pi * np.minimum(cycles % 1 / share, 1)) ** 2)


def _size(count: int, rng: np.random.Generator) -> Wave:
    return np.asarray(np.exp(_noise(count, 0, 0.2, rng) * rng.uniform(0.02, 0.25)).clip(0.5, 1.4))


def _sway(cycles: Wave, rng: np.random.Generator) -> Wave:
    """Three random waves that repeat with each cycle, with an SD of about 1."""
    harmonics = np.exp(2j * np.pi * cycles[:, None] * np.arange(1, 5))
    weights = (rng.normal(size=(4, 3)) + 1j * rng.normal(size=(4, 3))) * [[0.7], [0.6], [0.3], [0.2]]
    return np.asarray((harmonics @ weights).real)


def _noise(count: int, centre_hz: float, width_hz: float, rng: np.random.Generator) -> Wave:
    band = np.exp(-0.5 * ((np.fft.rfftfreq(count, 1 / _RATE_HZ) - centre_hz) / width_hz) ** 2)
    wave = np.fft.irfft(np.fft.rfft(rng.normal(size=count)) * band, count)
    return np.asarray((wave - wave.mean()) / (wave.std() + 1e-9))


def _rate(values: Wave) -> Wave:
    return np.asarray(np.gradient(values) * _RATE_HZ)
