"""The stretches in which the sensor was broken, each with what was wrong, and the warnings about them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from actiweek._intervals import MINUTE_S, Flags, Span, clipped, runs, widened
from actiweek._native.per_second import lengths
from actiweek._vocabulary import Location
from actiweek.signal._grid import ResampledSignal, without_seconds
from actiweek.week._faults.gravity import judge_gravity
from actiweek.week._faults.noise import noisy_seconds
from actiweek.week._faults.stuck_axis import constant_axes, stuck_seconds
from actiweek.week._periods import Period
from actiweek.week._timeline import Timeline

ZEROS = "the samples were 0,0,0"
MAX_WARNINGS = 5


@dataclass(frozen=True)
class FaultThresholds:
    """How far a fault reaches beyond the seconds that show it; actiweek's own."""

    margin_s: int = 2
    """The resampling filter rings this long on either side of a step."""
    max_gap_s: int = 15 * MINUTE_S
    """Movement can mask a fault, so two are one unless the sensor was sound at rest between them."""


FAULTS = FaultThresholds()


def find_faults(signal: ResampledSignal, location: Location = "thigh") -> list[Period]:
    """The faults of a signal that has not been calibrated, in order of time."""
    wrong_force, sound = judge_gravity(signal, location)
    stuck, noisy = stuck_seconds(signal), noisy_seconds(signal)
    shown = wrong_force | stuck | noisy
    faults = [Period(span, "fault", ZEROS) for span in runs(signal.grid.zeroed())]
    if shown.any():
        faulty = widened(_joined(shown, sound), FAULTS.margin_s) & signal.recorded
        share = np.count_nonzero(faulty) / np.count_nonzero(signal.recorded)
        faults += (Period(span, "fault", _reason(signal, span, shown, noisy, share)) for span in runs(faulty))
    return sorted(faults, key=lambda fault: fault.span)


def without_faults(signal: ResampledSignal, faults: Sequence[Period]) -> ResampledSignal:
    """The same signal with the seconds of these faults unrecorded."""
    return without_seconds(signal, [fault.span for fault in faults if fault.reason != ZEROS])


def fault_warnings(faults: Sequence[Period], period: Span, timeline: Timeline) -> list[str]:
    """A warning for each reason, the longest first, about the faults within `period`."""
    by_reason: dict[str, list[Span]] = {}
    for fault in faults:
        for span in clipped([fault.span], period):
            by_reason.setdefault(fault.reason, []).append(span)
    ranked = sorted(by_reason.items(), key=lambda item: -sum(span.length_s for span in item[1]))
    if len(ranked) > MAX_WARNINGS:
        others = sorted(span for _, spans in ranked[MAX_WARNINGS - 1 :] for span in spans)
        ranked[MAX_WARNINGS - 1 :] = [("it failed in other ways, which periods.csv lists", others)]
    return [
        f"sensor fault {_when(spans, timeline)}: {reason}; that time is missing" for reason, spans in ranked
    ]


def _when(spans: list[Span], timeline: Timeline) -> str:
    total_s = sum(span.length_s for span in spans)
    length = f"{total_s} s" if total_s < 2 * MINUTE_S else f"{total_s / MINUTE_S:.0f} min"
    first, end = (
        f"{timeline.wall_clock(second):%Y-%m-%d %H:%M}" for second in (spans[0].first, spans[-1].end)
    )
    if len(spans) == 1:
        return f"for {length} from {first}"
    return f"for {length} in {len(spans)} stretches between {first} and {end}"


def _joined(shown: Flags, sound: Flags) -> Flags:
    joined = shown.copy()
    for gap in runs(~shown):
        is_between = gap.first > 0 and gap.end < len(shown)
        # A stray second can look sound by chance.
        if is_between and gap.length_s <= FAULTS.max_gap_s and not runs(sound[slice(*gap)], min_s=2):
            joined[slice(*gap)] = True
    return joined


def _reason(signal: ResampledSignal, span: Span, shown: Flags, noisy: Flags, faulty_share: float) -> str:
    seconds = span.first + np.flatnonzero(shown[slice(*span)])
    if not len(seconds):
        return "it failed just before or after"
    if span.flagged_s(noisy) > len(seconds) / 2:
        return "it gave noise instead of movement"
    constant = {axis: round(value_g, 1) + 0.0 for axis, value_g in constant_axes(signal, seconds).items()}
    if len(constant) == 3:
        return "all axes were frozen at {x:g}, {y:g}, {z:g} g, which is not gravity".format(**constant)
    if constant:
        return " and ".join(
            f"the {axis} axis was stuck at {value_g:g} g" for axis, value_g in constant.items()
        )
    force_g = np.median(lengths(signal.means_g[seconds]))
    advice = " (check the unit and the range)" if faulty_share > 0.5 else ""
    return f"gravity read about {force_g:.1f} g instead of 1 g{advice}"
