"""Warnings about settings that the user changed, but that the run's recordings have no use for."""

from collections.abc import Iterator
from operator import attrgetter
from typing import NamedTuple

import polars as pl

from actiweek.cohort._results import Results
from actiweek.week._settings import Settings


class _Scope(NamedTuple):
    """The rows of `quality.csv` that a setting applies to."""

    rows: pl.Expr
    words: str


_is_raw = pl.col("model").ne_missing("vendor")
_is_classified = _is_raw & pl.col("model").is_not_null()
_RAW = _Scope(_is_raw, "raw data, and not to Events exports")
_CUT_POINTS = "energy.cut_points_mg"
_SCOPES = {
    _CUT_POINTS: _Scope(
        pl.col("met_method").is_in(["enmo", "mad"]),
        'the wrist, and to the hip if energy.method is "enmo" or "mad"',
    ),
    "energy.method": _RAW,
    "energy.use_weight": _Scope(
        pl.col("met_method") == "model", 'raw data from the thigh or hip, if energy.method is "model"'
    ),
    "energy.mets": _Scope(_is_classified, "raw data that a model classifies"),
    "model": _RAW,
    "wear.min_still_min": _RAW,
}


def unused_settings(settings: Settings, results: Results) -> Iterator[str]:
    """One warning per setting that applies to nobody.

    Cut-points get one as soon as they miss anybody, as a reader takes them for the whole study's definition.
    """
    defaults = Settings()
    for name, scope in _SCOPES.items():
        if attrgetter(name)(settings) == attrgetter(name)(defaults):
            continue
        read = results.quality.filter(pl.col("status") != "failed")
        used = read.filter(scope.rows).height
        if used < read.height and (not used or name == _CUT_POINTS):
            whom = f"only {used} of the {read.height} recordings with results" if used else "no recording"
            yield f"the setting {name} was used for {whom}: it applies to {scope.words}"
