"""Time in bed, from posture bouts, at whatever hours a person sleeps.

After Winkler 2016 and the ActiPASS bedtime rule: bouts of rest that look like sleep are joined across short
trips, and the long periods are kept. The time of day plays no part, so a shift worker's sleep is found alike.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from actiweek._spans import DAY_S, HOUR_S, MINUTE_S, Flags, Span, chained, flagged, hull, runs
from actiweek.week._diary import DIARY_SLACK_S
from actiweek.week._settings import BedRules

# Turning over can look like a moment upright.
MAX_TURN_S = 15
MIN_LYING_S = 20 * MINUTE_S
# On the back, a thigh lies as it does on a chair, so length and stillness have to tell.
MIN_QUIET_S = HOUR_S
QUIET_MOVING_SHARE = 0.025
RESTLESS_LYING_SHARE = 0.2
CLEAR_BOUT_S = 150 * MINUTE_S
SURE_NIGHT_S = 4 * HOUR_S
MAX_WAKEFUL_S = HOUR_S
MIN_DAY_S = 8 * HOUR_S


@dataclass(frozen=True)
class Postures:
    """Flags per second. `lying` and `moving` are None where the source cannot tell."""

    worn: Flags
    resting: Flags
    lying: Flags | None = None
    moving: Flags | None = None
    sleep_shows_as_lying: bool = False


@dataclass(frozen=True)
class Night:
    """A main period of sleep: its bouts in bed, between which the person was up."""

    bouts: list[Span]
    source: Literal["sensor", "diary", "sensor and diary", "vendor"]

    @property
    def span(self) -> Span:
        return hull(self.bouts)

    @property
    def in_bed_s(self) -> int:
        return sum(bout.length_s for bout in self.bouts)


def find_nights(postures: Postures, rules: BedRules, *, diary_sleep: Sequence[Span] = ()) -> list[Night]:
    if not rules.detect:
        return []
    bouts = [hull(chain) for chain in chained(runs(postures.resting), MAX_TURN_S)]
    bouts = [bout for bout in bouts if bout.length_s >= MINUTE_S]
    sensed = _main_periods(_candidates(bouts, postures, rules), postures, rules)
    sensed += _cut_off_nights(bouts, sensed, postures)
    nights = []
    for entry in runs(flagged(diary_sleep, len(postures.worn))):
        if reported := _reported_bouts(entry, bouts, sensed, postures):
            agrees = any(night.span.overlap_s(entry) for night in sensed)
            nights.append(Night(reported, "sensor and diary" if agrees else "diary"))
    nights += [night for night in sensed if not any(night.span.overlap_s(other.span) for other in nights)]
    return sorted(nights, key=lambda night: night.span)


def in_bed_seconds(nights: Sequence[Night], worn: Flags) -> Flags:
    return flagged((bout for night in nights for bout in night.bouts), len(worn)) & worn


def _share(flags: Flags | None, bouts: Sequence[Span]) -> float:
    if flags is None:
        return np.nan
    return sum(bout.flagged_s(flags) for bout in bouts) / sum(bout.length_s for bout in bouts)


def _is_lying(bouts: Sequence[Span], postures: Postures) -> bool:
    return _share(postures.lying, bouts) >= 0.3


def _looks_asleep(bout: Span, postures: Postures) -> bool:
    """The longer a bout, the more restless it may be; and lying may be more so than sitting."""
    is_lying = _is_lying([bout], postures)
    if bout.length_s < (MIN_LYING_S if is_lying else MIN_QUIET_S):
        return False
    if postures.sleep_shows_as_lying and not is_lying:
        return False
    if postures.moving is None:
        return is_lying or bout.length_s >= CLEAR_BOUT_S
    leeway = bout.length_s / (HOUR_S / 2 if is_lying else 2 * HOUR_S)
    return _share(postures.moving, [bout]) < QUIET_MOVING_SHARE * max(1, leeway)


def _candidates(bouts: list[Span], postures: Postures, rules: BedRules) -> list[Night]:
    """Bouts that look like sleep, joined across short breaks with whatever rest lies between them."""
    asleep = [bout for bout in bouts if _looks_asleep(bout, postures)]
    periods: list[Span] = []
    for bout in asleep:
        between = Span(periods[-1].end, bout.first) if periods else None
        if (
            between
            and between.length_s <= MAX_WAKEFUL_S
            and between.length_s - between.flagged_s(postures.resting) <= rules.max_break_min * MINUTE_S
        ):
            periods[-1] = Span(periods[-1].first, bout.end)
        else:
            periods.append(bout)
    nights = []
    for period in periods:
        inside = _within(period, bouts)
        settled = Span(_settled(inside[0], postures).first, _settled(inside[-1], postures).end)
        nights.append(Night(_within(settled, inside), "sensor"))
    return nights


def _settled(bout: Span, postures: Postures) -> Span:
    """Leave out the restless time at either end: the sofa or the bedside, before lying down for the night."""
    if postures.moving is None:
        return bout
    moving = postures.moving[slice(*bout)]
    lying = np.zeros_like(moving) if postures.lying is None else postures.lying[slice(*bout)]
    usual_share = max(QUIET_MOVING_SHARE, 1.5 * moving.mean())
    excess: NDArray[np.float64] = moving - np.where(lying, max(usual_share, RESTLESS_LYING_SHARE), usual_share)
    before_s, after_s = (
        int(np.cumsum(np.append(0, inwards[: bout.length_s // 3])).argmax())
        for inwards in (excess, excess[::-1])
    )
    # Lying down itself takes a moment.
    return Span(bout.first + before_s * (before_s > MINUTE_S), bout.end - after_s * (after_s > MINUTE_S))


def _within(period: Span, bouts: Sequence[Span]) -> list[Span]:
    return [
        Span(max(bout.first, period.first), min(bout.end, period.end))
        for bout in bouts
        if bout.first < period.end and period.first < bout.end
    ]


def _main_periods(candidates: list[Night], postures: Postures, rules: BedRules) -> list[Night]:
    """Keep the likeliest first; a lesser period within a waking day of one is a nap or a long sit."""
    # A long stretch off the body may well have been the night.
    unseen = runs(~postures.worn, min_s=SURE_NIGHT_S)
    nights: list[Night] = []
    for night in sorted(
        candidates, key=lambda night: -night.in_bed_s * (1 + _is_lying(night.bouts, postures))
    ):
        is_lying = _is_lying(night.bouts, postures)
        nearest = min(nights, key=lambda other: other.span.distance_s(night.span), default=None)
        apart_s = np.inf if nearest is None else nearest.span.distance_s(night.span)
        min_s = rules.min_night_h * HOUR_S
        if nearest and apart_s <= MAX_WAKEFUL_S and night.in_bed_s >= (HOUR_S if is_lying else SURE_NIGHT_S):
            nights[nights.index(nearest)] = Night(sorted(nearest.bouts + night.bouts), "sensor")
        elif is_lying:
            if night.in_bed_s >= (min_s if apart_s >= MIN_DAY_S else max(min_s, SURE_NIGHT_S)):
                nights.append(night)
        elif apart_s >= MIN_DAY_S and night.in_bed_s >= max(min_s, SURE_NIGHT_S):
            beside_unseen = any(span.distance_s(night.span) < MIN_DAY_S for span in unseen)
            if not beside_unseen or night.in_bed_s >= 1.5 * SURE_NIGHT_S:
                nights.append(night)
    return nights


def _cut_off_nights(bouts: list[Span], nights: list[Night], postures: Postures) -> list[Night]:
    """Rest at the edge of the data is too short to judge, unless the person sleeps then on other days."""
    seconds = len(postures.worn)
    edges = {0, seconds, *(edge for span in runs(~postures.worn, min_s=HOUR_S) for edge in span)}
    found = []
    for bout in bouts:
        if bout.length_s < MIN_LYING_S or not any(bout.distance_s(Span(e, e)) <= MINUTE_S for e in edges):
            continue
        is_calm = _is_lying([bout], postures) or not _share(postures.moving, [bout]) > QUIET_MOVING_SHARE
        bout = _settled(bout, postures)
        shifted = [Span(bout.first + shift_s, bout.end + shift_s) for shift_s in (-DAY_S, DAY_S)]
        usual_s = max((span.overlap_s(night.span) for span in shifted for night in nights), default=0)
        if is_calm and usual_s >= bout.length_s / 2 and not any(n.span.overlap_s(bout) for n in nights):
            found.append(Night([bout], "sensor"))
    return found


def _reported_bouts(entry: Span, bouts: list[Span], sensed: list[Night], postures: Postures) -> list[Span]:
    """The bouts in bed for a diary's sleep; none if the sensor shows that the person was mostly up."""
    worn_s = entry.flagged_s(postures.worn)
    if worn_s < MIN_LYING_S or entry.flagged_s(postures.resting) < 0.7 * worn_s:
        return []
    in_sensed = [bout for night in sensed if night.span.overlap_s(entry) for bout in night.bouts]
    reported = []
    for bout in bouts:
        if not (inside_s := bout.overlap_s(entry)):
            continue
        # Getting in and out of bed shows in the signal, and a diary is easily a quarter of an hour off.
        if seen := _within(bout, in_sensed):
            reported.append(_kept(hull(seen), entry, postures))
        elif inside_s >= min(bout.length_s, entry.length_s) / 2 and bout.overlap_s(
            entry.widened(-DIARY_SLACK_S)
        ):
            reported.append(_kept(bout, entry, postures))
    clear = [bout for bout in in_sensed if not bout.overlap_s(entry) and bout.length_s >= CLEAR_BOUT_S]
    return sorted(reported + clear)


def _kept(bout: Span, entry: Span, postures: Postures) -> Span:
    """Cut a bout at the diary's times where it runs far past them without being clearly in bed."""

    def is_up(beyond: Span) -> bool:
        return beyond.length_s > 2 * DIARY_SLACK_S and not _is_lying([beyond], postures)

    first = entry.first if is_up(Span(bout.first, entry.first)) else bout.first
    end = entry.end if is_up(Span(entry.end, bout.end)) else bout.end
    return Span(first, end) if first < end else bout
