"""Cutting a signal into windows that never reach across a gap, a bounded batch at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from actiweek import signal as kernels
from actiweek._checks import check_number
from actiweek._errors import ArgumentError
from actiweek._intervals import run_edges
from actiweek.signal._grid import ResampledSignal, at_rate, without_partial_calibration

Floats = NDArray[np.float32]
Indices = NDArray[np.intp]
Words = NDArray[np.str_]

_BATCH_SAMPLES = 2**19
_LONGEST_READ_S = 7200
_FILTER_MARGIN_S = 30  # read on both sides of a piece, so that filters have settled where it begins


@dataclass(frozen=True)
class Framing:
    """The shape of windows, and what is done to the unbroken signal before it is cut.

    `prepare` takes x, y and z at `source_hz`, and gives any channels at `rate_hz`.
    """

    rate_hz: float
    window_s: float
    step_s: float
    prepare: Callable[[Floats], Floats] | None = None
    source_hz: int | None = None

    def __post_init__(self) -> None:
        check_number("rate_hz", self.rate_hz, 1, 1000)
        check_number("window_s", self.window_s, 0.001, 3600)
        check_number("step_s", self.step_s, 0.001, 3600)
        if min(self.window, self.step) < 1:
            raise ArgumentError(f"window_s and step_s must each hold a sample at {self.rate_hz} Hz")

    @property
    def window(self) -> int:
        return round(self.window_s * self.rate_hz)

    @property
    def step(self) -> int:
        return round(self.step_s * self.rate_hz)

    @property
    def grid_hz(self) -> int:
        return self.source_hz or math.ceil(self.rate_hz)


class Windows:
    """All whole windows within the unbroken stretches of seconds that are recorded and `usable`.

    Each stretch starts its own windows. `first_s` and `last_s` (exclusive) are the seconds that each touches.
    `extra_channel` has a value per second, and becomes the last channel.
    """

    def __init__(
        self,
        signal: ResampledSignal,
        usable: NDArray[np.bool_],
        framing: Framing,
        extra_channel: Floats | None = None,
    ) -> None:
        # Stored models learned from samples without one, and must go on answering as they did.
        signal = without_partial_calibration(signal)
        if signal.rate_hz != framing.grid_hz:
            signal = at_rate(signal, framing.grid_hz)
        self._signal, self._framing, self._extra_channel = signal, framing, extra_channel
        self._usable = usable & signal.recorded
        if extra_channel is not None:
            self._usable &= np.isfinite(extra_channel)
        self._bounds_s = run_edges(self._usable)
        samples = (np.diff(self._bounds_s).ravel() * framing.rate_hz).astype(np.intp)
        self._counts = np.maximum((samples - framing.window) // framing.step + 1, 0)
        self._first_rows = np.cumsum(self._counts) - self._counts

        self.stretches = np.repeat(np.arange(len(self._counts)), self._counts)
        self._offsets = (np.arange(len(self)) - self._first_rows[self.stretches]) * framing.step
        starts_s = self._bounds_s[self.stretches, 0]
        self.first_s = starts_s + (self._offsets / framing.rate_hz).astype(np.intp)
        self.last_s = starts_s + np.ceil((self._offsets + framing.window) / framing.rate_hz).astype(np.intp)

    def __len__(self) -> int:
        return len(self.stretches)

    def to_seconds(self, per_window: NDArray[Any], fill: float) -> NDArray[Any]:
        """Give each second the value of the window centred nearest to it in its stretch, or else `fill`."""
        framing = self._framing
        seconds = np.flatnonzero(self._usable)
        stretches = np.searchsorted(self._bounds_s[:, 1], seconds, side="right")
        has_window = self._counts[stretches] > 0
        seconds, stretches = seconds[has_window], stretches[has_window]
        middles = (seconds - self._bounds_s[stretches, 0] + 0.5) * framing.rate_hz
        nearest = np.floor((middles - framing.window / 2) / framing.step + 0.5).astype(np.intp)
        rows = self._first_rows[stretches] + np.clip(nearest, 0, self._counts[stretches] - 1)
        values = np.full((len(self._usable), *per_window.shape[1:]), fill, per_window.dtype)
        values[seconds] = per_window[rows]
        return values

    def batches(self, rows: Indices | None = None) -> Iterator[Floats]:
        """The windows, or those of rising `rows`, in order, shaped (windows, samples, channels)."""
        rows = np.arange(len(self)) if rows is None else rows
        size = max(1, _BATCH_SAMPLES // self._framing.window)
        for first in range(0, len(rows), size):
            batch = rows[first : first + size]
            apart = np.diff(self.stretches[batch]) | np.diff(self.first_s[batch] // _LONGEST_READ_S)
            yield np.concatenate([self._cut(piece) for piece in np.split(batch, np.flatnonzero(apart) + 1)])

    def of_one_class(
        self, classes: Words, share: float, random: "np.random.Generator"
    ) -> Iterator[tuple[Floats, Words]]:
        """Batches of a random `share` of the windows whose seconds all have one class, with that class."""
        changes = np.cumsum(np.r_[0, classes[1:] != classes[:-1]])
        is_pure = changes[self.first_s] == changes[self.last_s - 1]
        rows = np.flatnonzero(is_pure & (classes[self.first_s] != ""))
        rows = np.sort(random.choice(rows, round(share * len(rows)), replace=False))
        done = 0
        for batch in self.batches(rows):
            yield batch, classes[self.first_s[rows[done : done + len(batch)]]]
            done += len(batch)

    def _cut(self, rows: Indices) -> Floats:
        framing = self._framing
        stretch_first_s, stretch_last_s = map(int, self._bounds_s[self.stretches[rows[0]]])
        is_filtered = framing.prepare is not None or framing.grid_hz != framing.rate_hz
        margin_s = _FILTER_MARGIN_S * is_filtered
        # At a rate such as 12.5 Hz, only every other second begins on a sample.
        period_s = Fraction(framing.rate_hz).limit_denominator(1000).denominator
        skipped_s = max(int(self.first_s[rows[0]]) - margin_s - stretch_first_s, 0) // period_s * period_s
        first_s = stretch_first_s + skipped_s
        samples = self._signal.samples(first_s, min(int(self.last_s[rows[-1]]) + margin_s, stretch_last_s))
        if framing.prepare is not None:
            samples = framing.prepare(samples)
        elif is_filtered:
            samples = kernels.resample(samples, framing.grid_hz, framing.rate_hz)
        if self._extra_channel is not None:
            seconds = first_s + (np.arange(len(samples)) / framing.rate_hz).astype(np.intp)
            samples = np.column_stack([samples, self._extra_channel[seconds].astype(np.float32)])
        every = sliding_window_view(samples, framing.window, axis=0).transpose(0, 2, 1)
        return np.ascontiguousarray(every[self._offsets[rows] - round(skipped_s * framing.rate_hz)])
