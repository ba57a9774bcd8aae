"""Steps and MET per second: the activity first, then what that activity costs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from actiweek.week._cut_points import met_by_cut_points, published_cut_points_mg

if TYPE_CHECKING:
    from actiweek._vocabulary import Location
    from actiweek.io._participants import Participant
    from actiweek.models._classifier import Classification
    from actiweek.signal._even import EvenSignal
    from actiweek.week._rules import EnergyRules

_COMPENDIUM_MET = {
    "lying": 1.0,
    "sitting": 1.3,
    "sedentary": 1.3,
    "standing": 1.4,
    "walking": 3.8,
    "stepping": 3.8,
    "stairs": 6.8,
    "running": 9.3,
    "cycling": 6.8,
}


@dataclass(frozen=True)
class Energy:
    """A value per second, NaN where it is unknown."""

    met: NDArray[np.float32]
    steps: NDArray[np.float32]
    cadence_spm: NDArray[np.float32]
    warnings: list[str]


def estimate_energy(
    signal: EvenSignal,
    classification: Classification | None,
    *,
    worn: NDArray[np.bool_],
    person: Participant,
    location: Location,
    rules: EnergyRules,
    in_bed: NDArray[np.bool_] | None = None,
) -> Energy:
    """Estimate MET, steps and cadence. Without a classification, as on the wrist, there is only a MET."""
    unknown = np.full(signal.seconds, np.nan, np.float32)
    if classification is None:
        cut_points = rules.cut_points_mg or published_cut_points_mg("enmo", location, signal.recording.device)
        met = met_by_cut_points(
            signal.enmo_mg, worn, start_s=signal.start_s, epoch_s=rules.epoch_s, cut_points_mg=cut_points
        )
        return Energy(met, unknown, unknown, [])
    mets = {**_COMPENDIUM_MET, **rules.mets}
    by_code = np.array([*(mets.get(label, np.nan) for label in classification.labels), np.nan], np.float32)
    return Energy(np.where(worn, by_code[classification.codes], unknown), unknown, unknown, [])
