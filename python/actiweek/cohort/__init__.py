"""Many people: finding their files, running and resuming, the result folder, population estimates."""

from typing import TYPE_CHECKING

from actiweek._lazy import lazy_exports

if TYPE_CHECKING:
    from actiweek.cohort._population import estimate_population
    from actiweek.cohort._results import Results
    from actiweek.cohort._squash import SquashComparison, compare_squash, score_squash

__all__ = [
    "Results",
    "SquashComparison",
    "compare_squash",
    "estimate_population",
    "score_squash",
]

__getattr__ = lazy_exports(
    __name__,
    {
        "Results": "._results",
        "SquashComparison": "._squash",
        "compare_squash": "._squash",
        "estimate_population": "._population",
        "score_squash": "._squash",
    },
)
