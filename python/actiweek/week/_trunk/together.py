"""Thigh and trunk together: the trunk's seconds are laid beside the thigh's, and settle its postures."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from actiweek._errors import ReadError
from actiweek._intervals import HOUR_S, MINUTE_S, Flags, Span, flagged
from actiweek._vocabulary import SEDENTARY, STANDING_LABELS, STEPPING
from actiweek.models._classifier import Classification
from actiweek.signal._grid import ResampledSignal
from actiweek.week._settings import Settings
from actiweek.week._timeline import Timeline
from actiweek.week._trunk.clock import TrunkClock, fit_clock
from actiweek.week._trunk.gait import PairedSeconds, settle_gait
from actiweek.week._trunk.matching import MATCH, Matching, changes_of_movement, match_movement
from actiweek.week._trunk.posture import settle_lying
from actiweek.week._trunk.sensor import NOT_USED, TrunkSensor, TrunkSignal
from actiweek.week._trunk.tilt import trunk_tilt_deg


@dataclass(frozen=True)
class SiteThresholds:
    """Ours. In HARTH, HAR70+ and DSADS, a walker's trunk moves 0.33 to 0.59 times as much as the thigh."""

    max_share_of_thigh: float = 0.85


SITE = SiteThresholds()


@dataclass(frozen=True, eq=False)
class TrunkFindings:
    """`tilt_deg` has a value for each of the thigh's seconds, and NaN where the thigh goes on alone."""

    tilt_deg: NDArray[np.float32]
    clocks: list[TrunkClock] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class ThighFindings:
    """What is known of one thigh device in one block."""

    signal: ResampledSignal
    timeline: Timeline
    worn: Flags
    activity: Classification

    @property
    def walking(self) -> Flags:
        return self.activity.is_in("walking", "stepping") & self.worn


def with_trunk(
    thigh: ThighFindings, sensor: TrunkSensor, extent: Span, settings: Settings
) -> tuple[Classification, TrunkFindings]:
    """The thigh's activities, as both sensors settle them. `extent` is that of all the thigh's files."""
    found = TrunkFindings(np.full(thigh.signal.seconds, np.nan, np.float32))
    if not sensor.devices:
        return thigh.activity, found
    if not set(SEDENTARY) <= set(thigh.activity.labels):
        found.warnings.append(f"{NOT_USED}: the model does not have both the labels lying and sitting")
        return thigh.activity, found
    activity = thigh.activity
    changes, refusals = changes_of_movement(thigh.signal.sds_g, thigh.worn), []
    try:
        for trunk in sensor.signals(thigh.timeline.span(thigh.signal.seconds), extent, settings):
            lag_s = thigh.timeline.start_s - trunk.start_s + trunk.expected_ahead_s
            matching = match_movement(changes, changes_of_movement(trunk.signal.sds_g, trunk.worn), lag_s)
            found.warnings.extend(trunk.warnings)
            if matching.matches:
                pair = _add(found, thigh, trunk, matching)
                activity = settle_gait(activity, pair) if pair else activity
            else:
                refusals.append(_why_unmatched(thigh, trunk, matching))
    except ReadError as error:
        found.warnings.append(f"{NOT_USED}: {error}")
    if not found.clocks:
        # Of several devices, blocks or files, some may well have no time in common.
        part = (
            ""
            if thigh.signal.seconds >= extent.length_s
            else f" from {thigh.timeline.wall_clock(0):%Y-%m-%d}"
        )
        found.warnings.extend(f"{NOT_USED}{part}: {why}" for why in refusals if why)
    return settle_lying(activity, thigh.signal.means_g, found.tilt_deg), found


def _add(
    found: TrunkFindings, thigh: ThighFindings, trunk: TrunkSignal, matching: Matching
) -> PairedSeconds | None:
    """Fill in the seconds that this device knows, and that no earlier one did, and return them."""
    seconds, walking = thigh.signal.seconds, thigh.walking
    places = np.arange(seconds) + np.rint(matching.lags_s(seconds)).astype(np.intp)
    usable = thigh.worn & (places >= 0) & (places < trunk.signal.seconds)
    places = places.clip(0, trunk.signal.seconds - 1)
    usable &= trunk.worn[places]
    apart = usable & flagged(matching.apart(seconds), seconds)
    usable &= ~apart
    moving = trunk.movement.moving[places]
    walks = np.flatnonzero(walking & usable & moving)
    if len(walks) and _share_of_thigh(thigh, trunk, walks, places[walks]) > SITE.max_share_of_thigh:
        found.warnings.append(
            f"{NOT_USED}: in walking it moves as much as a leg does; check that it was worn on the back or "
            "chest, and that the two files are not swapped"
        )
        return None
    standing, stepping = thigh.activity.is_in(*STANDING_LABELS), thigh.activity.is_in(*STEPPING)
    tilt_deg = trunk_tilt_deg(
        trunk.signal.means_g[places], moving, usable, walking, standing, stepping=stepping
    )
    own = np.isnan(found.tilt_deg) & np.isfinite(tilt_deg)
    found.tilt_deg[own] = tilt_deg[own]
    stretches, starts_s = matching.stretches(), (thigh.timeline.start_s, trunk.start_s)
    found.clocks.append(fit_clock(max(stretches, key=len), thigh.signal, trunk.signal, starts_s))
    if np.isnan(tilt_deg).all():
        found.warnings.append(f"{NOT_USED}: there is too little walking or standing to find its upright")
    elif apart.any():
        cause = "one of the clocks jumped" if len(stretches) > 1 else "it did not move with the thigh"
        found.warnings.append(
            f"the trunk sensor is left out for {apart.sum() / MINUTE_S:.0f} min from "
            f"{thigh.timeline.wall_clock(int(apart.argmax())):%Y-%m-%d %H:%M}, where {cause}"
        )
    return PairedSeconds(thigh.signal, trunk.signal, places, own, tilt_deg)


def _share_of_thigh(
    thigh: ThighFindings, trunk: TrunkSignal, seconds: NDArray[np.intp], places: NDArray[np.intp]
) -> float:
    own_g, other_g = (
        np.median(np.linalg.norm(sds_g, axis=1))
        for sds_g in (trunk.signal.sds_g[places], thigh.signal.sds_g[seconds])
    )
    return float(own_g / max(other_g, MATCH.floor_g))


def _why_unmatched(thigh: ThighFindings, trunk: TrunkSignal, matching: Matching) -> str | None:
    if not thigh.worn.any():
        return None
    if not (trunk.worn & trunk.movement.brisk).any():
        return "it lay still or was faulty throughout"
    if not matching.unmatched:
        return "the wearer moved too little for its clock to be matched with the thigh's"
    return (
        "it does not move with the thigh, so it may be another person's; check the file, and that the "
        f"two were worn together with clocks less than {MATCH.max_offset_s / HOUR_S:g} h apart"
    )
