"""The parts of a day as a composition of 24 h, and its isometric log-ratios."""

from collections.abc import Mapping, Sequence
from functools import partial
from math import sqrt

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._checks import check_number
from actiweek._errors import ArgumentError
from actiweek.week._summary.frames import Frame, schema_with, through

DAY_MIN = 1440
DEFAULT_PARTS = ("in_bed_min", "sedentary_min", "light_min", "mvpa_min")
# Means over days are rounded, so their sum may pass the day's length by a hair.
_SLACK_MIN = 0.01

Split = tuple[Sequence[str], Sequence[str]]


def to_composition(
    table: Frame,
    *,
    parts: Sequence[str] | Mapping[str, Sequence[str]] = DEFAULT_PARTS,
    fixed: Sequence[str] = (),
    max_unmeasured_min: float = 240,
) -> Frame:
    """Scale the parts of each day, or of each person's mean day, so that they add up to 1440 min.

    Time that is in no part, such as non-wear, is shared out over the parts in proportion to their size. A day
    of 23 or 25 h is scaled to 24 h.

    Parameters
    ----------
    table : polars.DataFrame or polars.LazyFrame
        The days or the participants of a run. It needs `day_min` and the parts.
    parts : list of str or dict, default=("in_bed_min", "sedentary_min", "light_min", "mvpa_min")
        Columns of minutes that do not overlap; or new names, each with the list of columns that add up to it.
    fixed : list of str, default=()
        The parts that get none of the unmeasured time: ``["in_bed_min"]`` if sensors came off only by day.
    max_unmeasured_min : float, default=240
        The most time in no part that is shared out, in minutes. The default is what a ProPASS day may lack.

    Returns
    -------
    polars.DataFrame or polars.LazyFrame
        The rows of `table`, with its `id` and `date`, and the parts in minutes. The parts are all null on a
        day that is not `valid`, for a person without `enough_days`, where one is unknown, and where too much
        is unmeasured.

    Examples
    --------
    The 160 minutes without wear are shared out over the waking parts:

    >>> import polars as pl
    >>> from actiweek import week
    >>> day = {"day_min": 1440, "in_bed_min": 480, "sedentary_min": 500, "light_min": 250, "mvpa_min": 50}
    >>> week.to_composition(pl.DataFrame([day]), fixed=["in_bed_min"]).row(0, named=True)
    {'in_bed_min': 480.0, 'sedentary_min': 600.0, 'light_min': 300.0, 'mvpa_min': 60.0}
    """
    sums: dict[str, list[str]] = (
        {name: _names("parts", own) for name, own in parts.items()}
        if isinstance(parts, Mapping)
        else {name: [name] for name in _names("parts", parts)}
    )
    schema = _with_minutes(table, _names("parts", [name for own in sums.values() for name in own]))
    _with_minutes(table, ["day_min"])
    held = _names("fixed", fixed) if fixed else []
    if not set(held) < sums.keys():
        raise ArgumentError(f"fixed is {fixed!r}; give some, but not all, of {', '.join(sums)}")
    check_number("max_unmeasured_min", max_unmeasured_min, 0, DAY_MIN)

    def closed(rows: pl.DataFrame) -> pl.DataFrame:
        minutes = np.column_stack([_minutes(rows, own).sum(axis=1) for own in sums.values()])
        day_min = _minutes(rows, ["day_min"])
        unmeasured = day_min - minutes.sum(axis=1, keepdims=True)
        if (unmeasured < -_SLACK_MIN).any():
            raise ArgumentError(
                f"{', '.join(sums)} add up to more than day_min; give parts that do not overlap"
            )
        free = minutes * [name not in held for name in sums]
        free_min = free.sum(axis=1, keepdims=True)
        counted = (unmeasured <= max_unmeasured_min) & (free_min > 0)
        # Beside `enough_days`, a column `valid` is the study's own.
        if flag := next((name for name in ("enough_days", "valid") if name in schema), None):
            counted &= rows[flag].fill_null(False).to_numpy()[:, None]
        whole: NDArray[np.float64] = (
            (minutes + unmeasured * free / np.where(counted, free_min, np.nan)) * DAY_MIN / day_min
        )
        keys: list[pl.Series] = [rows[key] for key in ("id", "date") if key in schema]
        return pl.DataFrame([*keys, *_columns(list(sums), whole)])

    return through(table, closed)


def with_log_ratios(
    table: Frame,
    *,
    parts: Sequence[str] | None = None,
    partition: Sequence[Split] | None = None,
    zero_min: float = 0.65,
) -> Frame:
    """Add the isometric log-ratios of a composition, as `ilr_1`, `ilr_2` and so on.

    With r parts above the line and s below it, a ratio is sqrt(r s / (r + s)) times the natural logarithm of
    the one geometric mean over the other.

    Parameters
    ----------
    table : polars.DataFrame or polars.LazyFrame
        What `to_composition` gave, or any frame with columns of minutes. Their total does not matter.
    parts : list of str, default=None
        The columns, for pivot coordinates: the first against all later ones, then the second, and so on. None
        takes the columns of `table` but for `id` and `date`.
    partition : list of pairs of lists of str, default=None
        In place of `parts`, a sequential binary partition: for each ratio, the columns above the line and
        those below it. One pair splits all parts, and each other pair splits one side of another.
    zero_min : float, default=0.65
        The minutes that stand in for a 0, which has no logarithm. The row's other parts give them up in
        proportion. The default is 65 % of an epoch of a minute (Martín-Fernández et al. 2003).

    Returns
    -------
    polars.DataFrame or polars.LazyFrame
        The frame with one ratio fewer than there are parts. They are null where a part is, or all parts are
        0.

    References
    ----------
    Egozcue, Pawlowsky-Glahn, Mateu-Figueras and Barceló-Vidal (2003). Isometric logratio transformations for
    compositional data analysis. Mathematical Geology 35, 279-300.

    Martín-Fernández, Barceló-Vidal and Pawlowsky-Glahn (2003). Dealing with zeros and missing values in
    compositional data sets using nonparametric imputation. Mathematical Geology 35, 253-278.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import week
    >>> day = pl.DataFrame({"in_bed_min": [480], "sedentary_min": [660], "active_min": [300]})
    >>> week.with_log_ratios(day).select(pl.col("ilr_1", "ilr_2").round(3)).row(0)
    (0.062, 0.558)
    """
    if partition is None:
        names = _names("parts", _own_parts(table) if parts is None else parts)
        partition = [([name], names[place:]) for place, name in enumerate(names[:-1], start=1)]
    elif parts is not None:
        raise ArgumentError("give either parts or partition, not both")
    names, contrasts = _contrasts(partition)
    _with_minutes(table, names)
    check_number("zero_min", zero_min, 1e-6, 60)
    return through(table, partial(_with_log_ratios, names=names, contrasts=contrasts, zero_min=zero_min))


def _with_log_ratios(
    table: pl.DataFrame, names: list[str], contrasts: NDArray[np.float64], zero_min: float
) -> pl.DataFrame:
    minutes = _minutes(table, names)
    total = minutes.sum(axis=1, keepdims=True)
    left = total - zero_min * (minutes == 0).sum(axis=1, keepdims=True)
    if ((total > 0) & (left <= 0)).any():
        raise ArgumentError(f"zero_min is {zero_min}, too much for a row's total; give the parts in minutes")
    replaced = np.where(minutes == 0, zero_min, minutes * left / np.where(total > 0, total, np.nan))
    ratios = np.where(total > 0, np.log(replaced) @ contrasts, np.nan)
    return table.with_columns(_columns([f"ilr_{number}" for number in range(1, len(names))], ratios))


def _own_parts(table: Frame) -> list[str]:
    schema = schema_with(table)
    if "day_min" in schema:
        raise ArgumentError("the frame is no composition; pass it through to_composition, or name the parts")
    return [name for name in schema if name not in ("id", "date") and not name.startswith("ilr_")]


def _contrasts(partition: Sequence[Split]) -> tuple[list[str], NDArray[np.float64]]:
    """The parts, and an orthonormal basis shaped (parts, ratios)."""
    if not isinstance(partition, list | tuple) or any(
        not isinstance(split, list | tuple) or len(split) != 2 for split in partition
    ):
        raise ArgumentError(f"partition is {partition!r}; give a list of pairs, each of two lists of columns")
    splits = [(_names("partition", above), _names("partition", below)) for above, below in partition]
    names = list(dict.fromkeys(name for above, below in splits for name in (*above, *below)))
    if len(names) < 2:
        raise ArgumentError("a log-ratio needs at least two parts")
    contrasts = np.zeros((len(names), len(splits)))
    for ratio, (above, below) in enumerate(splits):
        scale = sqrt(len(above) * len(below) / (len(above) + len(below)))
        contrasts[[names.index(name) for name in above], ratio] += scale / len(above)
        contrasts[[names.index(name) for name in below], ratio] -= scale / len(below)
    if len(splits) != len(names) - 1 or not np.allclose(contrasts.T @ contrasts, np.eye(len(splits))):
        raise ArgumentError(
            f"the partition of {len(names)} parts needs {len(names) - 1} pair(s): one that splits all "
            "parts in two, and one for each side that has several parts"
        )
    return names, contrasts


def _names(argument: str, value: object) -> list[str]:
    names = [value] if isinstance(value, str) else value
    if not isinstance(names, list | tuple) or not names or not all(isinstance(name, str) for name in names):
        raise ArgumentError(f"{argument} has {value!r}; give a list of columns")
    if twice := [name for name in names if names.count(name) > 1]:
        raise ArgumentError(f"{argument} has {twice[0]} twice")
    return list(names)


def _with_minutes(table: Frame, names: Sequence[str]) -> pl.Schema:
    schema = schema_with(table, *names)
    if odd := [name for name in names if not (schema[name].is_numeric() or schema[name] == pl.Null)]:
        raise ArgumentError(
            f"the column {odd[0]} is {schema[odd[0]]}; name parts that are numbers of minutes"
        )
    return schema


def _minutes(table: pl.DataFrame, names: Sequence[str]) -> NDArray[np.float64]:
    """Shaped (rows, names), with NaN for null."""
    minutes = np.column_stack([table[name].cast(pl.Float64).to_numpy() for name in names])
    if len(odd := np.argwhere((minutes < 0) | np.isinf(minutes))):
        row, place = odd[0]
        raise ArgumentError(
            f"{names[place]} is {minutes[row, place]:g} in row {row + 1}; give minutes from 0"
        )
    return minutes


def _columns(names: Sequence[str], values: NDArray[np.float64]) -> list[pl.Series]:
    return [pl.Series(name, column, nan_to_null=True) for name, column in zip(names, values.T, strict=True)]
