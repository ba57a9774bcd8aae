"""The names of the features that Rust computes for each second, in the order of their columns."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

AXES = ("up", "forward", "side")
SPANS = ("previous", "own", "next", "narrow", "wide")
"""Three single seconds, and Hann tapers over four and seven."""
PRODUCTS = (
    *("up*forward", "up*side", "forward*side"),
    *("up*up*up", "up*up*forward", "forward*forward*up", "forward*forward*forward", "side*side*side"),
    *("swing*swing*swing", "swing*swing"),
)
PEAKED = ("up", "forward", "swing")
_SELF_LAGS = (1, 2, 3, 4, 5, 6, 8, 10, 12)
LAGS = {
    "narrow": {"up*up": (1, 2, 4), "forward*forward": (1, 2, 4), "up*forward": (-3, -1, 1, 3)},
    "wide": {
        "up*up": _SELF_LAGS,
        "forward*forward": _SELF_LAGS,
        "side*side": (1, 2, 4, 6),
        "up*forward": (-5, -3, -2, -1, 1, 2, 3, 5),
        "up*side": (-2, -1, 1, 2),
        "forward*side": (-2, -1, 1, 2),
        "up*impact": (-2, 0, 2),
        "forward*impact": (-3, -1, 0, 1, 3),
    },
}
"""In tenths of a second, like the next."""
STRIDE_STEPS = (-8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8)
NEIGHBOURS_S = (-2, -1, 1, 2)
REACHES_S = (6, 24, 96)


def _motion_names() -> Iterator[str]:
    for span in SPANS:
        yield from (f"{span} {measure} {axis}" for measure in ("mean", "sd") for axis in AXES)
        yield f"{span} mean impact"
        if span in LAGS:
            yield from (f"{span} {product}" for product in PRODUCTS)
            yield from (f"{span} {end} {channel}" for channel in PEAKED for end in ("peak", "trough"))
            yield from (f"{span} {pair} lag {lag}" for pair, lags in LAGS[span].items() for lag in lags)
    yield from ("rhythm best", "rhythm total", "rhythm lag")
    yield from (f"stride {axis} {step}" for axis in AXES[:2] for step in STRIDE_STEPS)


def _context_names() -> Iterator[str]:
    yield from (f"now {channel}" for channel in (*AXES, "level"))
    yield from (
        f"at {offset} s {channel}" for offset in NEIGHBOURS_S for channel in ("up", "forward", "level")
    )
    for reach in REACHES_S:
        for way in ("past", "coming"):
            yield from (f"{way} {reach} s {channel}" for channel in (*AXES, "level", "active", "drift"))
    yield from (
        f"{way} gait {name}" for way in ("last", "next") for name in ("forward", "side", "level", "wait")
    )
    yield from ("usual gait forward", "usual gait level")
    yield from (
        f"bout {name}" for name in ("up", "level", "drift", "lifted", "rolled", "rolled share", "length")
    )
    yield from ("standing forward", "standing side", "standing known", "seat up", "now roll", "now tilt")


MOTION_NAMES = tuple(_motion_names())
FEATURE_NAMES = (*MOTION_NAMES, *_context_names())
MOVEMENT_NAMES = tuple(f"narrow sd {axis}" for axis in AXES)


def movement_g(rows: NDArray[np.floating], names: Sequence[str] = FEATURE_NAMES) -> NDArray[np.float32]:
    """The SD of the acceleration as a vector over the four seconds around, from rows of these features."""
    up, forward, side = (np.square(rows[:, names.index(name)], dtype=np.float32) for name in MOVEMENT_NAMES)
    return np.asarray(np.sqrt(up * up + forward * forward + side * side))


def mirror_signs(names: tuple[str, ...]) -> NDArray[np.float32]:
    """What the features are multiplied by when left and right change places."""
    return np.array(
        [-1 if name.count("side") % 2 and " sd " not in name else 1 for name in names], np.float32
    )
