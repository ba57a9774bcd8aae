"""Simulated signals made of held poses, for the rules on stillness."""

import numpy as np
from actiweek import Recording

RATE_HZ = 10
FLAT, FACE_DOWN = (0, 0, -1), (0, 0, 1)
ON_BACK, LEFT_SIDE, RIGHT_SIDE = (0.02, 0.03, -1), (0.1, 0.9, -0.4), (0.05, -0.9, -0.3)
SEATED, UPRIGHT, ASKEW = (-0.2, 0.1, -1), (-1, 0, -0.1), (0.5, 0.4, 0.7)


def held(pose, minutes, *, stirs_every_min=None, noise_g=0.004):
    """A pose that begins with a few seconds of movement."""
    rng = np.random.default_rng(round(minutes * 60))
    xyz = np.array(pose) / np.linalg.norm(pose) + rng.normal(0, noise_g, (round(minutes * 60 * RATE_HZ), 3))
    for first in range(0, len(xyz), round((stirs_every_min or minutes) * 60 * RATE_HZ)):
        stir = xyz[first : first + 3 * RATE_HZ]
        stir += rng.normal(0, 0.1, stir.shape)
    return xyz


def active(minutes):
    return held(UPRIGHT, minutes, noise_g=0.2)


def recording_of(*parts, start="2024-05-06 12:00"):
    return Recording.from_arrays(np.concatenate(parts), rate_hz=RATE_HZ, start=start)
