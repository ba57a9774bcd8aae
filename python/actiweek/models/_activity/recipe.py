"""The numbers in which training differs between thigh and hip, chosen by leaving whole studies out."""

from collections.abc import Mapping
from dataclasses import dataclass

from actiweek._vocabulary import STAIRS_ONE_WAY
from actiweek.models._activity.odd_surroundings import OddShift
from actiweek.models._activity.own_walking import StairsShift

_ODD_SHIFT = OddShift(reach_s=60, usual_share=0.2, gain=20.0, least=-1.5)


@dataclass(frozen=True)
class Recipe:
    """One location's numbers."""

    axes_errors_deg: tuple[tuple[float, float, float], ...]
    """How far the axes that are found may be off, usually and at worst: SDs about up, forward and side."""
    back_to_front: float
    """The share of the copies in which forward is taken for backward."""
    dropout: float
    row_weights: Mapping[str, float]
    """What a row of a state counts for, where that is not 1."""
    log_priors: Mapping[str, float]
    """Added to the trained network's score of a state."""
    odd_movement_g: tuple[float, float]
    brisk_standing_g: tuple[float, float] | None
    stairs_shift: StairsShift
    calibration: Mapping[str, tuple[float, float, float, float]]
    """Per label, and under "" for any other: as `tools.validation.new_studies` fits and prints it."""
    odd_shift: OddShift = _ODD_SHIFT


ODD = "none of the activities"

RECIPES = {
    "thigh": Recipe(
        axes_errors_deg=((10, 3, 3), (20, 6, 6)),
        back_to_front=0.0,
        dropout=0.15,
        row_weights={ODD: 1.3},
        log_priors={"cycling": 0.7},
        odd_movement_g=(0.12, 0.3),
        brisk_standing_g=(0.25, 0.5),
        stairs_shift=StairsShift(usual=-5.0, gain=1.0, share_gain=0.0, least=-4.0, most=0.0),
        calibration={
            "": (-0.04, 0.15, 0.45, -1.13),
            "cycling": (0.24, 0.27, 0.45, -0.82),
            "lying": (-0.3, -0.03, 0.36, -1.03),
            "running": (0.28, 0.36, 0.37, -1.01),
            "sitting": (-0.39, 0.15, 0.39, -1.04),
            "stairs": (0.69, 0.21, 0.35, -0.89),
            "standing": (-0.52, -0.04, 0.85, -1.13),
            "walking": (-0.28, 0.16, 0.36, -2.0),
        },
    ),
    "hip": Recipe(
        axes_errors_deg=((15, 2, 2), (35, 4, 4)),
        back_to_front=0.05,
        dropout=0.35,
        row_weights={ODD: 0.3} | dict.fromkeys(("stairs", *STAIRS_ONE_WAY, "running", "cycling"), 2.0),
        log_priors={},
        odd_movement_g=(0.1, 0.2),
        brisk_standing_g=None,
        stairs_shift=StairsShift(usual=-6.0, gain=0.5, share_gain=1.0, least=-3.0, most=2.5),
        calibration={
            "": (-0.08, 0.01, 0.72, -6.42),
            "cycling": (0.22, 0.26, 0.17, -6.4),
            "lying": (-0.35, -0.34, 1.8, -6.42),
            "running": (-0.28, 0.01, 0.54, -6.42),
            "sitting": (-0.49, -0.03, 0.98, -6.42),
            "stairs": (0.53, 0.06, 0.27, -6.43),
            "standing": (0.13, 0.08, 0.5, -6.43),
            "walking": (-0.31, 0.03, 0.75, -6.51),
        },
    ),
}
