"""From MET to intensity, judged per clock epoch so that a few steps about the house stay light."""

from functools import partial

import numpy as np
import polars as pl

from actiweek._vocabulary import INTENSITIES
from actiweek.week._rules import EnergyRules
from actiweek.week._summary.frames import Frame, schema_with, through
from actiweek.week._summary.seconds_frame import (
    SecondRows,
    changes,
    counts,
    least_millionths,
    lengths,
    millionths,
)

LIGHT_MET = 1.5


def with_intensity(seconds: Frame, *, energy: EnergyRules | None = None) -> Frame:
    """Add the intensity of each second, from its MET and its activity.

    A second is "moderate" or "vigorous" when the mean MET of its clock minute reaches 3 or 6. Otherwise it is
    "sedentary" if the person is sitting or lying, and else "light". Without an activity, as on the wrist, a
    minute below 1.5 MET is "sedentary".

    Parameters
    ----------
    seconds : polars.DataFrame or polars.LazyFrame
        A row per second. It needs `time` and `met`, and uses `id`, `activity`, `in_bed` and `recorded` if it
        has them.
    energy : EnergyRules, default=None
        Another epoch than the minute, or other thresholds. None takes the defaults of `EnergyRules`.

    Returns
    -------
    polars.DataFrame or polars.LazyFrame
        The frame with the column `intensity` added or replaced. It is null in bed, off the body, and where
        the second has no MET.

    Examples
    --------
    >>> from datetime import datetime
    >>> import polars as pl
    >>> from actiweek import week
    >>> time = pl.datetime_range(datetime(2024, 3, 4, 9), datetime(2024, 3, 4, 9, 29, 59), "1s", eager=True)
    >>> seconds = pl.DataFrame({"time": time, "activity": "walking", "met": 3.5})  # half an hour's walk
    >>> week.with_intensity(seconds)["intensity"].value_counts().rows()
    [('moderate', 1800)]
    """
    schema_with(seconds, "time", "met")
    return through(seconds, partial(_with_intensity, rules=energy or EnergyRules()))


def _with_intensity(seconds: pl.DataFrame, rules: EnergyRules) -> pl.DataFrame:
    rows = SecondRows.of(seconds)
    met, known = rows.amounts("met")
    epochs = rows.epoch_firsts(rules.epoch_s)
    mean = millionths(met, epochs) / counts(known, epochs).clip(1)
    limits = [least_millionths(limit) for limit in (LIGHT_MET, rules.moderate_met, rules.vigorous_met)]
    by_met = np.digitize(mean, limits).astype(np.uint8).repeat(lengths(epochs, len(met)))

    activity = rows.column("activity", pl.String)
    bouts = np.flatnonzero(changes(activity))
    # 0 is sedentary and 1 light, as in INTENSITIES; 2 is a second without an activity.
    by_posture = (~activity.gather(bouts).is_in(rules.sedentary_labels)).cast(pl.UInt8).fill_null(2)
    posture = by_posture.to_numpy().repeat(lengths(bouts, len(met)))
    levels = np.where((by_met >= 2) | (posture == 2), by_met, posture)
    levels[~known | rows.flags("in_bed")] = len(INTENSITIES)
    intensity = pl.Series([*INTENSITIES, None]).gather(levels.astype(np.uint32))
    return seconds.with_columns(
        intensity=intensity if rows.order is None else intensity[rows.order.arg_sort()]
    )
