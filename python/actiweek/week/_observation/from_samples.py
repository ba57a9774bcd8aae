"""Gathers what the stages found in raw samples into the form that an Events export shares."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from actiweek.models._classifier import Classification, Classifier
from actiweek.signal._grid import ResampledSignal
from actiweek.week._energy.estimate import Energy, lying_in_bed_met
from actiweek.week._faults.broken_sensor import fault_warnings
from actiweek.week._observation.activity import location_warnings, mounting_in_words
from actiweek.week._observation.minute_signal import MinuteSignal
from actiweek.week._observation.observed import NO_ACTIVITY, Observed, Origin
from actiweek.week._observation.placed_samples import PlacedSamples
from actiweek.week._observation.provenance import Provenance
from actiweek.week._periods import Period
from actiweek.week._settings import Settings
from actiweek.week._timeline import Timeline
from actiweek.week._wear.stillness import Movement
from actiweek.week._wear.wear import Wear

if TYPE_CHECKING:
    from actiweek.week._trunk.together import TrunkFindings

_STEPS_PER_MG = np.float32(8)


@dataclass(frozen=True, eq=False)
class SampleFindings:
    """Each stage's result, in the order of the stages."""

    signal: ResampledSignal
    timeline: Timeline
    faults: list[Period]
    movement: Movement
    wear: Wear
    activity: Classification | None
    energy: Energy
    trunk: "TrunkFindings | None" = None

    def to_observed(self, model: Classifier | None, settings: Settings) -> Observed:
        activity, seconds = self.activity, self.signal.seconds
        codes = activity.codes if activity else np.full(seconds, NO_ACTIVITY, np.int16)
        mountings = activity.mountings if activity else ()
        return Observed(
            timeline=self.timeline,
            wear=replace(self.wear, periods=(*self.faults, *self.wear.periods)),
            origins=np.full(seconds, Origin.SAMPLES, np.int8),
            moving=self.movement.moving,
            labels=tuple(activity.labels) if activity else (),
            codes=np.where(self.wear.worn, codes, np.int16(NO_ACTIVITY)),
            measures=self._measures(settings),
            lying_in_bed_met=lying_in_bed_met(activity, settings.location, settings.energy),
            provenance=self._provenance(model, settings),
            minute_signal=MinuteSignal.of(
                self.signal, mountings, self.wear.study.span, self.timeline.start_s
            ),
            samples=(PlacedSamples.of(self.signal, self.wear.worn),),
        )

    def _measures(self, settings: Settings) -> dict[str, NDArray[np.floating]]:
        measures: dict[str, NDArray[np.floating]] = {
            "met": self.energy.met,
            "steps": self.energy.steps,
            "cadence_spm": self.energy.cadence_spm,
            "enmo_mg": _rounded(self.signal.enmo_mg),
            "mad_mg": _rounded(self.signal.mad_mg),
            **self.energy.other_mets,
        }
        if settings.propass and settings.location == "thigh":
            measures["largest_sd_g"] = self.movement.largest_sd_g
        if activity := self.activity:
            unknown = (activity.codes == NO_ACTIVITY) | ~self.wear.worn
            measures["confidence"] = np.where(unknown, np.float32("nan"), activity.confidence)
        if self.trunk:
            measures["trunk_tilt_deg"] = self.trunk.tilt_deg
        return measures

    def _provenance(self, model: Classifier | None, settings: Settings) -> Provenance:
        signal, recording, activity = self.signal, self.signal.recording, self.activity
        return Provenance(
            path=recording.path,
            device=recording.device,
            format=recording.format,
            serial=recording.serial,
            rate_hz=recording.rate_hz,
            location=settings.location,
            model=model.name if model else None,
            met_method=settings.energy.method_at(settings.location),
            calibration=signal.calibration,
            mounting=mounting_in_words(activity, self.timeline),
            trunk_clocks=self.trunk.clocks if self.trunk else [],
            warnings=[
                *fault_warnings(self.faults, self.wear.study.span, self.timeline),
                *location_warnings(signal, self.wear.worn, model, settings),
                *(activity.warnings if activity else ()),
                *(self.trunk.warnings if self.trunk else ()),
                *self.energy.warnings,
            ],
            notes=[*(activity.notes if activity else ()), *self.energy.notes],
        )


def _rounded(values_mg: NDArray[np.float32]) -> NDArray[np.float32]:
    """To an eighth of a mg, far below any sensor's noise. More digits would be most of a stored week."""
    return np.asarray(np.rint(values_mg * _STEPS_PER_MG) / _STEPS_PER_MG, np.float32)
