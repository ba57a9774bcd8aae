"""Heart rate from a Hexoskin export, or from any table with times."""

import json
import wave
from datetime import UTC, datetime
from os import PathLike
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._errors import ReadError, reading
from actiweek.io._spreadsheet.dates import DateOrder
from actiweek.io._spreadsheet.table import Columns, TableSource, read_table
from actiweek.io._spreadsheet.time_column import TIME_HEADINGS, on_local_clock, read_times

HEART_RATE_HEADINGS = ("HR", "heart rate", "HF", "FC", "bpm", "pulse", "hartslag")
HELD_S = 5
"""A reading stands for the seconds that lie this near to it."""

_COLUMNS: Columns = {"time": TIME_HEADINGS, "date": ("datum",), "heart_rate_bpm": HEART_RATE_HEADINGS}
_TICKS_PER_S = 256
_PLACEHOLDER_BPM = 70
_POSSIBLE_BPM = (20, 250)


def read_heart_rate(
    source: TableSource, *, timezone: str | None = None, date_order: DateOrder | None = None
) -> pl.DataFrame:
    """Read heart rate from a Hexoskin export, or from any table with times.

    Parameters
    ----------
    source : str, path or polars.DataFrame
        A table with a time and a heart rate column; or a Hexoskin folder, its ``heart_rate.wav``, or its
        ``RR_interval.csv``, which has a row per beat.
    timezone : str, default=None
        A zone such as ``"Europe/London"``, on whose clock Unix and UTC times are given. Without one they stay
        in UTC. Hexoskin's times are UTC.
    date_order : {"dmy", "mdy"}, default=None
        Whether a date such as 03/04/2024 has the day or the month first. None works it out from the table,
        and refuses where that cannot be done for sure.

    Returns
    -------
    polars.DataFrame
        The columns `time` and `heart_rate_bpm`. A rate below 20 or above 250 beats per minute is null, as are
        the 70s with which Hexoskin opens a record.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import lab
    >>> export = pl.DataFrame({"time": ["2024-03-04 09:00:00", "2024-03-04 09:00:01"], "HR": [0, 72]})
    >>> lab.read_heart_rate(export)["heart_rate_bpm"].to_list()
    [None, 72.0]
    """
    path = Path(source) if isinstance(source, str | PathLike) else None
    if path and (path.is_dir() or path.suffix.lower() == ".wav"):
        time, bpm = _hexoskin_channel(_member(path, "heart_rate.wav") if path.is_dir() else path)
    elif path and path.name.lower() == "rr_interval.csv":
        time, bpm = _hexoskin_beats(path)
    else:
        table = read_table(source, _COLUMNS, required=("time", "heart_rate_bpm"), kind="heart rate table")
        time = read_times(table, "time", date_order)
        bpm = np.array(table.numbers("heart_rate_bpm", units={"bpm": 1}), dtype=np.float64)
    rate = pl.col("heart_rate_bpm")
    frame = pl.DataFrame({"time": on_local_clock(time, timezone), "heart_rate_bpm": bpm})
    return frame.with_columns(pl.when(rate.is_between(*_POSSIBLE_BPM)).then(rate)).sort(
        "time", maintain_order=True
    )


def _hexoskin_channel(path: Path) -> tuple[pl.Series, NDArray[np.float64]]:
    with reading(path), path.open("rb") as file:
        try:
            with wave.open(file) as channel:
                if channel.getparams()[:3] != (1, 2, 1) or not path.name.lower().startswith("heart_rate"):
                    raise wave.Error
                content = channel.readframes(path.stat().st_size // 2)
        except (wave.Error, EOFError, RuntimeError):
            raise ReadError(
                "is not Hexoskin's heart_rate.wav, with a value a second; export it again"
            ) from None
    bpm = np.frombuffer(content, "<i2", len(content) // 2).astype(np.float64)
    bpm[np.logical_and.accumulate(bpm == _PLACEHOLDER_BPM)] = np.nan
    return _since_start(path.parent, np.arange(1, len(bpm) + 1, dtype=np.float64)), bpm


def _hexoskin_beats(path: Path) -> tuple[pl.Series, NDArray[np.float64]]:
    table = read_table(
        path, {"time": (), "rr_interval": ()}, required=("time", "rr_interval"), kind="RR table"
    )
    times_s, intervals_s = (
        np.array(table.numbers(name), dtype=np.float64)
        / (_TICKS_PER_S if "/256" in table.headings[name] else 1)
        for name in ("time", "rr_interval")
    )
    timed = np.isfinite(times_s)
    return _since_start(path.parent, times_s[timed]), 60 / np.where(intervals_s > 0, intervals_s, np.nan)[
        timed
    ]


def _since_start(folder: Path, seconds: NDArray[np.float64]) -> pl.Series:
    path = _member(folder, "info.json")
    with reading(path):
        try:
            info = json.loads(path.read_bytes())
            ticks = float(info["start"] if "start" in info else info["start_timestamp"])
            start = datetime.fromtimestamp(ticks / _TICKS_PER_S, UTC)
        except (ValueError, KeyError, TypeError, OverflowError):
            start = None
        if start is None or not 2010 <= start.year <= 2100:
            raise ReadError("gives no Hexoskin start time; export the record again")
    unix_s = np.where(seconds > 1e9, seconds, start.timestamp() + seconds)
    return pl.Series(np.round(unix_s * 1e6).astype(np.int64)).cast(pl.Datetime("us", "UTC"))


def _member(folder: Path, name: str) -> Path:
    with reading(folder):
        return next((path for path in folder.iterdir() if path.name.lower() == name), folder / name)
