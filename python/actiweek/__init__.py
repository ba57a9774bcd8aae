"""Raw week-long accelerometer files in; activities, METs and guideline adherence out."""

from typing import TYPE_CHECKING

from actiweek._errors import ArgumentError, Error, ReadError, WriteError
from actiweek._lazy import lazy_exports
from actiweek._native import __version__

if TYPE_CHECKING:
    from actiweek import cohort, io, lab, methods, models, report, signal, week
    from actiweek._run import run
    from actiweek.cohort import Results
    from actiweek.io import Recording, read
    from actiweek.signal._epochs import epochs
    from actiweek.week import Week, process

__all__ = [
    "ArgumentError",
    "Error",
    "ReadError",
    "Recording",
    "Results",
    "Week",
    "WriteError",
    "__version__",
    "cohort",
    "epochs",
    "io",
    "lab",
    "methods",
    "models",
    "process",
    "read",
    "report",
    "run",
    "signal",
    "week",
]

__getattr__ = lazy_exports(
    __name__,
    {
        "Recording": ".io",
        "Results": ".cohort",
        "Week": ".week",
        "epochs": ".signal._epochs",
        "process": ".week",
        "read": ".io",
        "run": "._run",
        **{
            name: f".{name}"
            for name in ("cohort", "io", "lab", "methods", "models", "report", "signal", "week")
        },
    },
)
