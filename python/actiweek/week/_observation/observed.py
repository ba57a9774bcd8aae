"""What a source says about each second, whether from raw samples or from the vendor's events."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import Flags
from actiweek.week._observation.minute_signal import MinuteSignal
from actiweek.week._observation.placed_samples import PlacedSamples
from actiweek.week._observation.provenance import Provenance
from actiweek.week._timeline import Timeline
from actiweek.week._wear.wear import Wear

NO_ACTIVITY = -1
MEASURES = ("confidence", "met", "steps", "cadence_spm", "enmo_mg", "mad_mg")


class Origin(IntEnum):
    """What a second was taken from, which decides how its time in bed is found."""

    SAMPLES = 0
    EVENTS = 1
    EVENTS_OUT_OF_BED = 2
    """In an export that marks primary lying, a second that is not."""
    EVENTS_IN_BED = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Observed:
    """A row per second, as if the person were never in bed. Only the study period goes into the results."""

    timeline: Timeline
    wear: Wear
    origins: NDArray[np.int8]
    moving: Flags
    """Any movement above the sensor's noise. An export cannot tell, and has none."""
    labels: tuple[str, ...]
    codes: NDArray[np.int16]
    """Places in `labels`, or `NO_ACTIVITY`."""
    measures: dict[str, NDArray[np.floating]]
    """Those of `MEASURES` that the source has, and some that are not stored, with NaN where unknown."""
    lying_in_bed_met: float | None = None
    """None where the MET does not follow from the activity, as with cut-points."""
    provenance: Provenance
    minute_signal: MinuteSignal | None = None
    samples: tuple[PlacedSamples, ...] = ()

    @property
    def with_trunk(self) -> Flags:
        """Worn, with a second sensor on the trunk to tell lying from sitting."""
        tilt_deg = self.measures.get("trunk_tilt_deg")
        return np.zeros(len(self.codes), np.bool_) if tilt_deg is None else np.isfinite(tilt_deg)

    def is_from(self, origin: Origin) -> Flags:
        return np.equal(self.origins, np.int8(origin))

    def is_any_of(self, *wanted: str) -> Flags:
        flags = np.zeros(len(self.codes), np.bool_)
        for code, label in enumerate(self.labels):
            if label in wanted:
                flags |= self.codes == code
        return flags
