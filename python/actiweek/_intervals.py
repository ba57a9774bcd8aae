"""Between a flag per second and the runs of seconds in which it is set."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

MINUTE_S = 60
HOUR_S = 3600
DAY_S = 86_400

Flags = NDArray[np.bool_]


class Span(NamedTuple):
    """Seconds from `first` up to, but not including, `end`."""

    first: int
    end: int

    @property
    def length_s(self) -> int:
        return self.end - self.first

    def overlap_s(self, other: "Span") -> int:
        return max(0, min(self.end, other.end) - max(self.first, other.first))

    def distance_s(self, other: "Span") -> int:
        return max(0, self.first - other.end, other.first - self.end)

    def shifted(self, by_s: int) -> "Span":
        return Span(self.first + by_s, self.end + by_s)

    def widened(self, margin_s: int) -> "Span":
        return Span(self.first - margin_s, self.end + margin_s)

    def flagged_s(self, flags: Flags) -> int:
        return int(np.count_nonzero(flags[max(self.first, 0) : max(self.end, 0)]))


def run_edges(flags: Flags) -> NDArray[np.intp]:
    """The first second and the end of each run, shaped (runs, 2)."""
    changes = np.zeros(len(flags) + 1, np.bool_)
    if len(flags):
        changes[0], changes[-1] = flags[0], flags[-1]
        np.not_equal(flags[1:], flags[:-1], out=changes[1:-1])
    return np.flatnonzero(changes).reshape(-1, 2)


def runs(flags: Flags, *, min_s: int = 1) -> list[Span]:
    edges = run_edges(flags)
    return [Span(first, end) for first, end in edges[edges[:, 1] - edges[:, 0] >= min_s].tolist()]


def widened(flags: Flags, margin_s: int) -> Flags:
    """Set within `margin_s` of a set flag."""
    wide = flags.copy()
    for shift in range(1, margin_s + 1):
        wide[shift:] |= flags[:-shift]
        wide[:-shift] |= flags[shift:]
    return wide


def flagged(spans: Iterable[Span], seconds: int) -> Flags:
    flags = np.zeros(seconds, np.bool_)
    for first, end in spans:
        flags[max(first, 0) : max(end, 0)] = True
    return flags


def chained(spans: Iterable[Span], max_gap_s: int) -> list[list[Span]]:
    """Group spans that are in order wherever they follow each other closely."""
    chains: list[list[Span]] = []
    for span in spans:
        if chains and span.first - chains[-1][-1].end <= max_gap_s:
            chains[-1].append(span)
        else:
            chains.append([span])
    return chains


def hull(chain: list[Span]) -> Span:
    return Span(chain[0].first, chain[-1].end)


def clipped(spans: Iterable[Span], period: Span) -> list[Span]:
    """The parts of the spans that lie within `period`."""
    return [
        Span(max(span.first, period.first), min(span.end, period.end))
        for span in spans
        if span.first < period.end and period.first < span.end
    ]
