"""A person's nights, from whatever their seconds were taken from."""

from collections.abc import Sequence

from actiweek._intervals import Flags, Span, chained, runs
from actiweek.week._bed.long_rest import cut_to_length
from actiweek.week._bed.main_periods import MAIN_PERIOD
from actiweek.week._bed.postures import Night, Postures
from actiweek.week._bed.time_in_bed import find_nights
from actiweek.week._observation.observed import Observed, Origin
from actiweek.week._review.corrections import PlacedCorrections
from actiweek.week._settings import Settings
from actiweek.week._sleep.wrist_nights import wrist_nights
from actiweek.week._sleep.wrist_rest import WristRest, wrist_rest
from actiweek.week._wear.stillness import sustained_stillness


def rest_at_the_wrist(
    observed: Observed, settings: Settings, corrections: PlacedCorrections
) -> WristRest | None:
    """None for a sensor worn elsewhere. What the user says was worn is never too still to be scored."""
    if settings.location != "wrist" or not observed.samples:
        return None
    marks = corrections.marks(len(observed.codes))
    return wrist_rest(observed, marks.worn | (not settings.wear.detect), marks.non_wear | marks.excluded)


def nights_of(
    observed: Observed, settings: Settings, diary_sleep: Sequence[Span], wrist: WristRest | None
) -> list[Night]:
    """By the bed rule, but for a wrist, and for an export that has the vendor's own primary lying."""
    if not settings.bed.detect:
        return []
    if wrist:
        return wrist_nights(observed, wrist, settings.bed, diary_sleep)
    worn = observed.wear.worn
    resting = observed.is_any_of(*settings.energy.sedentary_labels) & worn
    lying = observed.is_any_of("lying") if "lying" in observed.labels else None
    nights = []
    if (sampled := worn & observed.is_from(Origin.SAMPLES)).any():
        postures = _postures_in_samples(observed, sampled, resting, lying, settings)
        nights += find_nights(postures, settings.bed, diary_sleep=diary_sleep)
    if (exported := worn & observed.is_from(Origin.EVENTS)).any():
        postures = Postures(exported, resting & exported, lying)
        nights += find_nights(postures, settings.bed, diary_sleep=diary_sleep)
    if bouts := runs(worn & observed.is_from(Origin.EVENTS_IN_BED)):
        vendors = [
            Night(chain, "vendor") for chain in chained(bouts, MAIN_PERIOD.max_waking_in_short_night_s)
        ]
        nights += cut_to_length(vendors, Postures(worn, resting))
    return sorted(nights, key=lambda night: night.span)


def _postures_in_samples(
    observed: Observed, worn: Flags, resting: Flags, lying: Flags | None, settings: Settings
) -> Postures:
    """Without postures from a classifier, sustained stillness stands in."""
    if not set(settings.energy.sedentary_labels) & set(observed.labels):
        return Postures(worn, sustained_stillness(observed.moving) & worn, moving=observed.moving)
    # On the trunk, lying down is plain to see, so sitting is never taken for it.
    trunk_tells = settings.location == "hip" and lying is not None
    return Postures(worn, resting & worn, lying, observed.moving, trunk_tells, observed.with_trunk)
