"""From gas exchange to MET: per second, per activity, and beside other measures of intensity."""

from collections.abc import Sequence

import numpy as np
import polars as pl
import polars.selectors as cs
from numpy.typing import NDArray

from actiweek._checks import check_number
from actiweek._errors import ArgumentError
from actiweek.lab._frame_checks import person_key, require_columns
from actiweek.lab._labelling.second_labels import WarmUp, with_activity

ML_O2_PER_KG_MIN = 3.5
"""One MET."""

_SLOWEST_BREATH_S = 20
_STEADY_EPOCH_S, _STEADY_VARIATION = 30, 0.1


def met_per_second(calorimetry: pl.DataFrame, *, weight_kg: float | None = None) -> pl.DataFrame:
    """Turn gas exchange into a MET for each second, so that any later mean is weighted by time.

    One MET is 3.5 mL of oxygen per kg and minute. Each row holds from the row before it to its own time.
    Seconds in a pause, of over 20 s and over three usual steps, are null.

    Parameters
    ----------
    calorimetry : polars.DataFrame
        The result of `read_calorimetry`. It needs `time` and `vo2_ml_min`.
    weight_kg : float, default=None
        The person's weight in kg. With None, the export's own uptake per kg is used.

    Returns
    -------
    polars.DataFrame
        A row per second, with `time`, `met` and, if the input has it, `heart_rate_bpm`.

    Examples
    --------
    >>> from datetime import datetime
    >>> import polars as pl
    >>> from actiweek import lab
    >>> time = [datetime(2024, 3, 4, 9, 0, second) for second in (0, 2, 5)]
    >>> breaths = pl.DataFrame({"time": time, "vo2_ml_min": [245, 245, 735]})
    >>> lab.met_per_second(breaths, weight_kg=70)["met"].round(1).to_list()
    [1.0, 1.0, 3.0, 3.0, 3.0]
    """
    require_columns(calorimetry, "calorimetry", "time", "vo2_ml_min")
    if weight_kg is not None:
        check_number("weight_kg", weight_kg, low=5, high=400)
    elif "vo2_ml_kg_min" in calorimetry.columns:
        weight_kg = calorimetry.select((pl.col("vo2_ml_min") / pl.col("vo2_ml_kg_min")).median()).item()
    if weight_kg is None:
        raise ArgumentError("the export has no uptake per kg; give weight_kg")
    rows = (
        calorimetry.drop_nulls("time")
        .group_by("time")
        .agg(
            (pl.col("vo2_ml_min") / weight_kg / ML_O2_PER_KG_MIN).mean().alias("met"),
            cs.by_name("heart_rate_bpm", require_all=False).mean(),
        )
        .sort("time")
    )
    if rows.height < 2:
        raise ArgumentError("the calorimetry has no times; give read_calorimetry the start of the test")
    first = pl.col("time").first().dt.truncate("1s")
    ends_s = rows.select((pl.col("time") - first).dt.total_microseconds() / 1e6).to_series().to_numpy()
    seconds = int(np.ceil(ends_s[-1]))
    check_number("the calorimetry's length in days", seconds / 86_400, low=0, high=366)
    means = (
        pl.Series(column.name, _second_means(ends_s, column.to_numpy(), seconds))
        for column in rows.drop("time")
    )
    return (
        rows.select(time=first + pl.duration(seconds=pl.int_range(seconds)))
        .with_columns(means)
        .fill_nan(None)
    )


def steady_state(seconds: pl.DataFrame, logbook: pl.DataFrame, *, warm_up_s: WarmUp = 120) -> pl.DataFrame:
    """Average each activity's METs and other measures, after its warm-up.

    Parameters
    ----------
    seconds : polars.DataFrame
        The result of `met_per_second`, with any other measures joined on. With a column `id`, each person is
        averaged on their own.
    logbook : polars.DataFrame
        The `activity`, `start` and `end` of each activity, as from `read_logbook`.
    warm_up_s : float or dict of str to float, default=120
        The seconds left out at the start of each activity: one length, or a length by activity.

    Returns
    -------
    polars.DataFrame
        A row per `activity` that outlasts its warm-up, with the `duration_min` of the seconds used and the
        mean of each numeric column. `steady` says whether the MET of whole half minutes has a standard
        deviation of at most 10 % of its mean; it is null with fewer than two.

    Examples
    --------
    >>> from datetime import datetime
    >>> import polars as pl
    >>> from actiweek import lab
    >>> start, end = datetime(2024, 3, 4, 9), datetime(2024, 3, 4, 9, 5)
    >>> time = pl.datetime_range(start, end, "1s", closed="left", eager=True)
    >>> seconds = pl.DataFrame({"time": time, "met": [2.0] * 120 + [4.0] * 180})
    >>> logbook = pl.DataFrame({"activity": ["walking"], "start": [start], "end": [end]})
    >>> lab.steady_state(seconds, logbook).row(0, named=True)
    {'activity': 'walking', 'duration_min': 3.0, 'met': 4.0, 'steady': True}
    """
    require_columns(seconds, "seconds", "time", "met")
    keys = [*person_key(seconds), "activity"]
    used = with_activity(seconds, logbook, warm_up_s=warm_up_s).drop_nulls(["activity", "met"]).sort("time")
    epochs = (
        used.group_by(*keys, pl.int_range(pl.len()).over(keys) // _STEADY_EPOCH_S)
        .agg(pl.col("met").mean(), pl.len().alias("seconds"))
        .filter(pl.col("seconds") == _STEADY_EPOCH_S)
    )
    steady = epochs.group_by(keys).agg(steady=pl.col("met").std() / pl.col("met").mean() <= _STEADY_VARIATION)
    means = used.group_by(keys, maintain_order=True).agg(
        (pl.len() / 60).alias("duration_min"), (cs.numeric() - cs.by_name(keys)).mean()
    )
    joined = means.join(steady, on=keys, how="left", maintain_order="left")
    return joined.sort("id", maintain_order=True) if "id" in keys else joined


def correlate(
    seconds: pl.DataFrame, measures: str | Sequence[str], *, against: str = "met", epoch_s: int = 10
) -> pl.DataFrame:
    """Give each person's Pearson correlation of measures such as MAD or heart rate with measured MET.

    Both sides are first averaged over epochs.

    Parameters
    ----------
    seconds : polars.DataFrame
        The columns `time`, `against` and `measures`, and `id` for several people. If it has `activity`, as
        from `with_activity`, rows without one are left out, and with them the warm-up.
    measures : str or list of str
        The columns to correlate.
    against : str, default="met"
        The column that they are correlated with.
    epoch_s : int, default=10
        The length of an epoch, in seconds.

    Returns
    -------
    polars.DataFrame
        A row per `id` (if given) and `measure`, with the number of `epochs` and `r`. That is null below three
        epochs, or if either side never changes.

    References
    ----------
    van Hoek, Windmeijer, Luiten, Bolte and Schouten (2022). Comparing activity trackers to investigate
    physical activity: balancing quality, costs, and usability. Statistics Netherlands.

    Examples
    --------
    >>> from datetime import datetime
    >>> import polars as pl
    >>> from actiweek import lab
    >>> time = [datetime(2024, 3, 4, 9, minute) for minute in range(4)]
    >>> frame = pl.DataFrame({"time": time, "mad_mg": [0, 100, 200, 400], "met": [1.0, 2.5, 3.0, 6.0]})
    >>> lab.correlate(frame, "mad_mg").select("measure", "epochs", pl.col("r").round(2)).rows()
    [('mad_mg', 4, 0.99)]
    """
    names = [measures] if isinstance(measures, str) else list(measures)
    require_columns(seconds, "seconds", "time", against, *names)
    check_number("epoch_s", epoch_s, 1, 3600, whole=True)
    keys = person_key(seconds)
    used = seconds.drop_nulls("activity") if "activity" in seconds.columns else seconds
    per_measure = [
        used.select(*keys, "time", x=pl.col(name).cast(pl.Float64), y=pl.col(against).cast(pl.Float64))
        .fill_nan(None)
        .drop_nulls()
        .group_by(*keys, pl.col("time").dt.truncate(f"{epoch_s}s"))
        .agg(pl.col("x", "y").mean())
        .group_by(*keys, measure=pl.lit(name))
        .agg(epochs=pl.len(), r=pl.when(pl.len() > 2).then(pl.corr("x", "y").fill_nan(None)))
        .sort(*keys, "measure")
        for name in names
    ]
    return pl.concat(per_measure)


def _second_means(
    ends_s: NDArray[np.float64], values: NDArray[np.float64], seconds: int
) -> NDArray[np.float64]:
    steps_s = np.diff(ends_s, prepend=ends_s[0])
    known = np.isfinite(values) & (steps_s <= max(_SLOWEST_BREATH_S, 3 * np.median(steps_s[1:])))
    edges_s = np.arange(seconds + 1)
    covered_s, amounts = (
        np.diff(np.interp(edges_s, ends_s, np.cumsum(np.where(known, steps_s * weight, 0))))
        for weight in (1, values)
    )
    return np.asarray(amounts / np.where(covered_s > 1e-6, covered_s, np.nan))
