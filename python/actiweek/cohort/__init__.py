"""Many people: finding their files, running and resuming, the result folder, population estimates."""

from typing import TYPE_CHECKING

from actiweek._lazy import lazy_exports

if TYPE_CHECKING:
    from actiweek.cohort._results import Results

__all__ = [
    "Results",
]

__getattr__ = lazy_exports(
    __name__,
    {
        "Results": "._results",
    },
)
