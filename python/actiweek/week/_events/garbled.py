"""Exports in which the vendor's software decoded the signal wrongly, so that its labels mean nothing."""

from dataclasses import dataclass

import polars as pl

from actiweek._intervals import HOUR_S, MINUTE_S
from actiweek.week._events.codes import (
    CYCLING,
    LYING,
    PRIMARY_LYING,
    SECONDARY_LYING,
    SITTING,
    STANDING,
    STEPPING,
)


@dataclass(frozen=True)
class GarbledThresholds:
    """Ours, set between two real garbled exports and ten sound ones, whose figures follow in that order."""

    long_rest_s: int = HOUR_S
    shaking_per_s: float = 300.0
    """The signal's summed change in a long rest: about 1,000 a second, against under 100."""
    min_shaking_s: int = 4 * HOUR_S
    min_shaking_share: float = 0.25
    """Of the time in long rests. Less could be rowing, or a rough ride."""
    min_sits: int = 50
    brief_sit_s: int = MINUTE_S
    brief_sit_share: float = 0.35
    """0.47 and 0.64, against at most 0.27."""
    short_walk_steps: int = 4
    short_walk_share: float = 0.65
    """0.81 in both, against at most 0.46."""


GARBLED_EXPORT = GarbledThresholds()

_is_rest = pl.col("code").is_in([SITTING, LYING, PRIMARY_LYING, SECONDARY_LYING])
_length_s = pl.col("duration_s")


def garbling(events: pl.DataFrame) -> str | None:
    """A warning that says why the export is garbled, or None for a sound one.

    The signal's sums decide where the export has them, since frail people's bouts can be short too.
    """
    has_sums = (events["signal_change"] > 0).any()
    sign = _shaking_at_rest(events) if has_sums else _flickering_postures(events)
    return sign and (
        f"the export is garbled, so all its time counts as missing: {sign}; analyse the raw .datx file, or "
        "export it again with current activPAL software"
    )


def _shaking_at_rest(events: pl.DataFrame) -> str | None:
    limits = GARBLED_EXPORT
    rests = events.filter(_is_rest, _length_s >= limits.long_rest_s)
    shaking = rests.filter(pl.col("signal_change") >= limits.shaking_per_s * _length_s)
    shaking_s, rest_s = float(shaking["duration_s"].sum()), float(rests["duration_s"].sum())
    if shaking_s < max(limits.min_shaking_s, limits.min_shaking_share * rest_s):
        return None
    return f"in {shaking_s / HOUR_S:.0f} h of sitting or lying the signal changes as much as in walking"


def _flickering_postures(events: pl.DataFrame) -> str | None:
    limits, code = GARBLED_EXPORT, pl.col("code")
    bouts = (
        events.with_columns(pl.when(_is_rest).then(SITTING).otherwise(code).alias("code"))
        .filter(code.is_in([SITTING, STANDING, STEPPING, CYCLING]))
        .group_by(bout=code.rle_id())
        .agg(code.first(), pl.sum("duration_s", "steps"))
    )
    sits, brief, short = bouts.select(
        sits=(code == SITTING).sum(),
        brief=(_length_s < limits.brief_sit_s).filter(code == SITTING).mean(),
        short=(pl.col("steps") <= limits.short_walk_steps).filter(code == STEPPING).mean().fill_null(0),
    ).row(0)
    if sits < limits.min_sits or brief < limits.brief_sit_share or short < limits.short_walk_share:
        return None
    return (
        f"its postures flicker, with {brief:.0%} of the sits under {limits.brief_sit_s} s and {short:.0%} of "
        f"the walks at most {limits.short_walk_steps} steps long"
    )
