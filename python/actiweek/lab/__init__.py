"""Laboratory studies: logbooks, clocks, calorimetry, evaluation by person, and agreement."""

from typing import TYPE_CHECKING

from actiweek._lazy import lazy_exports

if TYPE_CHECKING:
    from actiweek.io._events import read_events
    from actiweek.lab._agreement import (
        BlandAltman,
        Icc,
        MannWhitney,
        PercentageError,
        bland_altman,
        icc,
        mann_whitney,
        percentage_error,
    )
    from actiweek.lab._evaluation import compare_sensors, cross_validate, predict, split_people
    from actiweek.lab._scores import Scores, score

__all__ = [
    "BlandAltman",
    "Icc",
    "MannWhitney",
    "PercentageError",
    "Scores",
    "bland_altman",
    "compare_sensors",
    "cross_validate",
    "icc",
    "mann_whitney",
    "percentage_error",
    "predict",
    "read_events",
    "score",
    "split_people",
]

_NAMES_IN = {
    "._agreement": (
        "BlandAltman",
        "Icc",
        "MannWhitney",
        "PercentageError",
        "bland_altman",
        "icc",
        "mann_whitney",
        "percentage_error",
    ),
    "._evaluation": ("compare_sensors", "cross_validate", "predict", "split_people"),
    "._scores": ("Scores", "score"),
    "..io._events": ("read_events",),
}

__getattr__ = lazy_exports(__name__, {name: home for home, names in _NAMES_IN.items() for name in names})
