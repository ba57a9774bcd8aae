"""From MET to intensity, judged per clock epoch so that a few steps about the house stay light."""

from functools import partial

import numpy as np
import polars as pl

from actiweek._vocabulary import INTENSITIES
from actiweek.week._rules import EnergyRules
from actiweek.week._summary.frames import Frame, schema_with, through
from actiweek.week._summary.second_rows import SecondRows
from actiweek.week._summary.stretches import LabelColumn, least_millionths, row_counts

LIGHT_MET = 1.5
_USED = ("id", "time", "recorded", "activity", "in_bed", "met")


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
    rows = SecondRows.of(seconds.select(name for name in _USED if name in seconds.columns))
    intensity = intensity_of(rows, rules).to_series()
    return seconds.with_columns(intensity if rows.order is None else intensity[rows.order.arg_sort()])


def intensity_of(rows: SecondRows, rules: EnergyRules) -> LabelColumn:
    epochs = rows.epoch_firsts(rules.epoch_s)
    limits = [least_millionths(limit) for limit in (LIGHT_MET, rules.moderate_met, rules.vigorous_met)]
    levels = np.digitize(rows.sums("met", epochs).mean_millionths, limits).astype(np.uint8)
    levels = levels.repeat(row_counts(epochs, rows.height))

    activity = rows.label("activity")
    # 0 is sedentary and 1 light, as in INTENSITIES; 2 is a second without an activity.
    by_posture = (~activity.values.is_in(rules.sedentary_labels)).cast(pl.UInt8).fill_null(2)
    posture = activity.spread(by_posture.to_numpy())
    np.copyto(levels, posture, where=(levels < 2) & (posture < 2))
    levels[~rows.known("met") | rows.in_bed] = len(INTENSITIES)
    return LabelColumn.of_codes("intensity", [*INTENSITIES, None], levels)
