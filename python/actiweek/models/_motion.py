"""The names of the motion features, which Rust computes, and their NumPy twin."""

import numpy as np

_AXES = ("up", "forward", "side")
_PAIRS = (("up", "forward"), ("up", "side"), ("forward", "side"))
_TRIPLES = (
    ("up", "up"),
    ("up", "forward"),
    ("forward", "up"),
    ("forward", "forward"),
    ("side", "side"),
    ("swing", "swing"),
)
_SELF_LAGS = (1, 2, 3, 4, 5, 6, 8, 10, 12)
_LAGS = {
    "narrow": (("up", "up", (1, 2, 4)), ("forward", "forward", (1, 2, 4)), ("up", "forward", (-3, -1, 1, 3))),
    "wide": (
        ("up", "up", _SELF_LAGS),
        ("forward", "forward", _SELF_LAGS),
        ("side", "side", (1, 2, 4, 6)),
        ("up", "forward", (-5, -3, -2, -1, 1, 2, 3, 5)),
        ("up", "side", (-2, -1, 1, 2)),
        ("forward", "side", (-2, -1, 1, 2)),
        ("up", "impact", (-2, 0, 2)),
        ("forward", "impact", (-3, -1, 0, 1, 3)),
    ),
}
_STRIDE_STEPS = (-8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8)


def _names():
    for span in ("previous", "own", "next", "narrow", "wide"):
        yield from (f"{span} mean {a}" for a in _AXES)
        yield from (f"{span} sd {a}" for a in _AXES)
        yield f"{span} mean impact"
        if span in _LAGS:
            yield from (f"{span} {a}*{b}" for a, b in _PAIRS)
            yield from (f"{span} {a}*{a}*{b}" for a, b in _TRIPLES)
            yield f"{span} swing*swing"
            yield from (f"{span} {e} {a}" for a in ("up", "forward", "swing") for e in ("peak", "trough"))
            yield from (f"{span} {a}*{b} lag {lag}" for a, b, lags in _LAGS[span] for lag in lags)
    yield from ("rhythm best", "rhythm total", "rhythm lag")
    yield from (f"stride {a} {s}" for a in _AXES[:2] for s in _STRIDE_STEPS)


MOTION_NAMES = tuple(_names())
