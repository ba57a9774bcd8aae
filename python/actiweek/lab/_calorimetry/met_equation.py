"""A study's own MET equation, on movement, heart rate above rest, or both."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._errors import ArgumentError
from actiweek.lab._frame_checks import person_key, require_columns


def with_heart_rate_above_rest(frame: pl.DataFrame) -> pl.DataFrame:
    """Add how far each heart rate lies above the person's resting one.

    Rest is the column `resting_heart_rate_bpm` if the frame has it. Otherwise it is the person's lowest
    median over a clock minute, among minutes with at least half the usual number of readings.

    Parameters
    ----------
    frame : polars.DataFrame
        The columns `time` and `heart_rate_bpm`, and `id` for several people.

    Returns
    -------
    polars.DataFrame
        The frame with `resting_heart_rate_bpm` and `heart_rate_above_rest_bpm`, in beats per minute.

    Examples
    --------
    >>> from datetime import datetime
    >>> import polars as pl
    >>> from actiweek import lab
    >>> time = [datetime(2024, 3, 4, 9, minute) for minute in range(3)]
    >>> frame = pl.DataFrame({"time": time, "heart_rate_bpm": [60, 75, 120]})
    >>> lab.with_heart_rate_above_rest(frame)["heart_rate_above_rest_bpm"].to_list()
    [0.0, 15.0, 60.0]
    """
    require_columns(frame, "frame", "time", "heart_rate_bpm")
    rate, rest = pl.col("heart_rate_bpm").cast(pl.Float64).fill_nan(None), pl.col("resting_heart_rate_bpm")
    if "resting_heart_rate_bpm" not in frame.columns:
        person = "id" if "id" in frame.columns else pl.lit(0)
        minute = [*person_key(frame), pl.col("time").dt.truncate("1m")]
        readings = pl.col("_readings")
        lowest = pl.col("_median").filter(readings >= readings.filter(readings > 0).median() / 2).min()
        frame = (
            frame.with_columns(_median=rate.median().over(minute), _readings=rate.count().over(minute))
            .with_columns(resting_heart_rate_bpm=lowest.over(person))
            .drop("_median", "_readings")
        )
    return frame.with_columns(heart_rate_above_rest_bpm=rate - rest)


@dataclass(frozen=True, eq=False)
class MetEquation:
    """A study's own linear equation for MET, as `fit_met` gives it.

    Attributes
    ----------
    intercept : float
        The MET when every input is 0.
    slopes : dict of str to float
        For each input column, the MET that one unit of it adds.
    held_out : polars.DataFrame
        The rows that were fitted, with `estimated_met` by an equation that left that person out.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import lab
    >>> frame = pl.DataFrame({"id": ["A", "B", "C"], "mad_mg": [0, 200, 400], "met": [1.0, 3.2, 5.0]})
    >>> equation = lab.fit_met(frame, "mad_mg")
    >>> equation.held_out["estimated_met"].round(1).to_list()
    [1.4, 3.0, 5.4]
    """

    intercept: float
    slopes: dict[str, float]
    held_out: pl.DataFrame = field(repr=False)

    def estimate(self) -> pl.Expr:
        """Give the equation as a Polars expression.

        Returns
        -------
        polars.Expr
            The column `estimated_met`, for any frame that has the inputs. It is null where an input is.

        Examples
        --------
        >>> import polars as pl
        >>> from actiweek import lab
        >>> frame = pl.DataFrame({"id": ["A", "B", "C"], "mad_mg": [0, 200, 400], "met": [1.0, 3.2, 5.0]})
        >>> equation = lab.fit_met(frame, "mad_mg")
        >>> round(pl.DataFrame({"mad_mg": [300]}).select(equation.estimate()).item(), 1)
        4.1
        """
        terms = (pl.col(name) * slope for name, slope in self.slopes.items())
        return (self.intercept + pl.sum_horizontal(terms, ignore_nulls=False)).alias("estimated_met")


def fit_met(frame: pl.DataFrame, inputs: str | Sequence[str]) -> MetEquation:
    """Fit a study's own equation for MET, by least squares.

    Parameters
    ----------
    frame : polars.DataFrame
        The columns `id`, `met` and the inputs, as from `steady_state`, for two or more people. Incomplete
        rows are left out.
    inputs : str or list of str
        The columns to estimate from, such as `mad_mg` and `heart_rate_above_rest_bpm`.

    Returns
    -------
    MetEquation
        The equation, and each person's estimates by an equation that was fitted without them.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import lab
    >>> frame = pl.DataFrame({"id": ["A", "B", "C"], "mad_mg": [0, 200, 400], "met": [1.0, 3.2, 5.0]})
    >>> equation = lab.fit_met(frame, "mad_mg")
    >>> round(equation.intercept, 2), round(equation.slopes["mad_mg"], 3)
    (1.07, 0.01)
    """
    names = [inputs] if isinstance(inputs, str) else list(inputs)
    require_columns(frame, "frame", "id", "met", *names)
    rows = frame.drop_nulls("id").filter(
        pl.all_horizontal(pl.col("met", *names).cast(pl.Float64).is_finite())
    )
    design = np.column_stack([np.ones(rows.height), rows.select(names).to_numpy()])
    met, people = rows["met"].to_numpy(), rows["id"].rank("dense").to_numpy()
    intercept, *slopes = _least_squares(design, met).tolist()
    estimated = np.empty(rows.height)
    for own in (people == person for person in np.unique(people)):
        estimated[own] = design[own] @ _least_squares(design[~own], met[~own])
    return MetEquation(
        intercept, dict(zip(names, slopes, strict=True)), rows.with_columns(estimated_met=estimated)
    )


def _least_squares(design: NDArray[np.float64], met: NDArray[np.float64]) -> NDArray[np.float64]:
    coefficients, _, rank, _ = np.linalg.lstsq(design, met)
    if rank < design.shape[1]:
        raise ArgumentError("there are too few people or rows, or an input is constant or repeats another")
    return np.asarray(coefficients, np.float64)
