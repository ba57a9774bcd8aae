"""What the measures of a whole recording need of each block: a few values per clock minute."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from datetime import datetime, timedelta
from typing import Self

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import MINUTE_S, Flags, Span
from actiweek.week._analysed import Analysed
from actiweek.week._observation.observed import NO_ACTIVITY
from actiweek.week._rhythm.regularity import without_short_wakings
from actiweek.week._rules import EnergyRules
from actiweek.week._summary.frames import MILLION
from actiweek.week._summary.stretches import known_sums

DAY_MIN = 1440
_QUARTER_MIN = 15


@dataclass(frozen=True, eq=False)
class ClockMinutes:
    """A row per whole minute, in order of time, with NaN where a value is unknown.

    `clock` counts the wearer's clock from 1970, so it skips or repeats an hour when the clocks change.
    """

    clock: NDArray[np.int64]
    enmo_mg: NDArray[np.float32]
    asleep: NDArray[np.float32]
    """1 or 0, for each half of the minute."""
    sitting: NDArray[np.float32]
    """1 for sitting or lying and 0 for another activity, out of bed."""

    @classmethod
    def of(cls, block: Analysed, rules: EnergyRules) -> Self:
        observed, sleep, wrist, worn = block.observed, block.sleep, block.wrist, block.observed.wear.worn
        first_s = block.kept.first + -(observed.timeline.start_s + block.kept.first) % MINUTE_S
        minutes = max(block.kept.end - first_s, 0) // MINUTE_S
        whole = slice(first_s, first_s + minutes * MINUTE_S)

        def count(flags: Flags, epoch_s: int = MINUTE_S) -> NDArray[np.uint8]:
            return np.asarray(np.einsum("ij->i", flags[whole].view(np.uint8).reshape(-1, epoch_s)))

        def majority(flags: Flags, known: Flags, epoch_s: int = MINUTE_S) -> NDArray[np.float32]:
            is_known = count(known, epoch_s) == epoch_s
            return np.where(is_known, count(flags, epoch_s) > epoch_s // 2, np.float32("nan"))

        enmo_mg, sitting = np.full((2, minutes), np.nan, np.float32)
        asleep = np.full((minutes, 2), np.nan, np.float32)
        if (mg := wrist.enmo_mg if wrist else observed.measures.get("enmo_mg")) is not None:
            counted = worn[whole] | bool(wrist)
            sums = known_sums(mg[whole], counted, np.arange(0, len(counted), MINUTE_S))
            np.copyto(enmo_mg, sums.mean_millionths / MILLION, where=sums.counts > MINUTE_S // 2)
        if sleep and sleep.asleep.any():
            asleep = majority(without_short_wakings(sleep.asleep), sleep.scored, MINUTE_S // 2).reshape(-1, 2)
        if set(rules.sedentary_labels) & set(observed.labels):
            is_up = worn & ~block.in_bed & (observed.codes != NO_ACTIVITY)
            sitting = majority(observed.is_any_of(*rules.sedentary_labels), is_up)
        return cls(_clock(block, Span(whole.start, whole.stop)), enmo_mg, asleep, sitting)

    @classmethod
    def joined(cls, blocks: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(block, f.name) for block in blocks]) for f in fields(cls)))


def _clock(block: Analysed, whole: Span) -> NDArray[np.int64]:
    timeline = block.observed.timeline
    elapsed = (timeline.start_s + np.arange(*whole, MINUTE_S)) // MINUTE_S
    if timeline.zone is None or not len(elapsed):
        return elapsed
    # Clocks change on a quarter of an hour only.
    quarters = np.arange(elapsed[0] // _QUARTER_MIN, elapsed[-1] // _QUARTER_MIN + 1) * _QUARTER_MIN
    times = (timeline.wall_clock(minute * MINUTE_S - timeline.start_s) for minute in quarters.tolist())
    shown = np.array([(time - datetime(1970, 1, 1)) // timedelta(minutes=1) for time in times])
    return np.asarray(elapsed + (shown - quarters)[(elapsed - quarters[0]) // _QUARTER_MIN])
