"""Prototype."""

import numpy as np

from actiweek.models._seconds import unit, widened

REACHES = (6, 24, 96)
CH = ("up", "forward", "side", "level", "moving", "drift")
CONTEXT_NAMES = (
    *(f"now {c}" for c in CH[:4]),
    *(f"at {d} {c}" for d in (-2, -1, 1, 2) for c in ("up", "forward", "level")),
    *(f"{w} {r} {c}" for r in REACHES for w in ("past", "future") for c in CH),
    *(f"gait {w} {c}" for w in ("last", "next") for c in ("forward", "side", "level", "wait")),
    *(f"usual gait {c}" for c in ("forward", "level")),
    *(f"standing {c}" for c in ("forward", "side", "known")),
    *(f"bout {c}" for c in ("up", "level", "drift", "rolled", "rolled share", "abs")),
    "seat up",
    "tilt",
)


def context(seconds, mounting, at):
    a, b = mounting.first_s, mounting.last_s
    at = at - a
    n = b - a
    usable = seconds.usable[a:b]
    s = seconds.strength_g[a:b]
    m = seconds.postures(slice(a, b)) @ mounting.rotation.T
    level = np.sqrt(np.sqrt(s + 0.005))
    moving = s > 0.06
    drift = np.zeros(n, np.float32)
    d = np.diff(m, axis=0)
    drift[1:] = np.sqrt(np.einsum("ij,ij->i", d, d)) * (usable[1:] & usable[:-1])
    drift = np.sqrt(np.sqrt(drift + 0.0005))
    ch = np.column_stack([m, level, moving, drift])
    sums = np.concatenate([np.zeros((1, 6)), np.cumsum(ch, axis=0, dtype=np.float64)])

    def bounds(mask):
        edges = np.concatenate([[0], np.flatnonzero(np.diff(mask)) + 1, [n]])
        k = np.searchsorted(edges, at, "right")
        return edges[k - 1], edges[k]

    def box(sums, lo, hi):
        return (sums[hi] - sums[lo]) / (hi - lo)[:, None]

    lo, hi = bounds(usable)
    out = [ch[at, :4]]
    out += [ch[np.clip(at + k, lo, hi - 1)][:, [0, 1, 3]] for k in (-2, -1, 1, 2)]
    for r in REACHES:
        out += [box(sums, np.maximum(at - r, lo), at + 1), box(sums, at, np.minimum(at + r + 1, hi))]
    stepping = ~widened((s <= 0.1) | (m[:, 0] < 0.8), 1)
    st = np.flatnonzero(stepping)
    gs = np.concatenate([np.zeros((1, 3)), np.cumsum(ch[st, 1:4], axis=0, dtype=np.float64)])
    k = np.searchsorted(st, at)

    def gait(i, j):
        i, j = np.maximum(i, 0), np.minimum(j, len(st))
        return (gs[j] - gs[i] + np.array([0, 0, 0.75])) / (j - i + 1)[:, None]

    ext = np.concatenate([[-(10**9)], st, [10**9]])
    for g, near, ok in (
        (gait(k - 20, k), ext[k], ext[k] >= lo),
        (gait(k, k + 20), ext[k + 1], ext[k + 1] < hi),
    ):
        out += [g, np.sqrt(np.sqrt(np.where(ok, np.minimum(np.abs(near - at), 120), 120) / 120))[:, None]]
    out.append(gait(k - 300, k + 300)[:, [0, 2]])
    stand = usable & (s < 0.05) & (m[:, 0] > 0.8)
    near = stand & widened(stepping, 5)
    w = near + 0.02 * stand
    ref = np.append(w @ m[:, 1:] / (w.sum() + 0.5), min(w.sum(), 5) / 5)
    out.append(np.broadcast_to(ref, (len(at), 3)))
    raised = usable & (m[:, 0] < 0.75)
    rolled = raised & (m[:, 1] < 0.45) & (s < 0.06)
    lo, hi = bounds(raised)
    r = raised[at, None]
    out.append(box(sums, np.maximum(at - 300, lo), np.minimum(at + 301, hi))[:, [0, 3, 5]] * r)
    rs = np.append(0, np.cumsum(rolled))
    l, h = np.maximum(at - 900, lo), np.minimum(at + 901, hi)
    c = rs[h] - rs[l]
    out.append(np.column_stack([np.minimum(c, 30) / 30, c / (h - l)]) * r)
    out.append(np.abs(m[at, 2:]))
    start = np.maximum.accumulate(np.where(raised, 0, np.arange(n)))
    seat = raised & (m[:, 1] > 0.7) & (s < 0.06) & (np.arange(n) - start < 120)
    out.append(np.full((len(at), 1), (m[seat, 0].sum() + 0.2 * 10) / (seat.sum() + 10)))
    out.append(np.sqrt(np.hypot(m[at, 1], m[at, 2]))[:, None])
    return np.concatenate(out, axis=1, dtype=np.float32)
