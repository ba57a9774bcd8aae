"""Frames of seconds made from a list of bouts, for the stages after the classifier."""

from datetime import datetime, timedelta

import polars as pl
from actiweek.week import with_intensity

MONDAY = datetime(2024, 3, 4)
MINUTE, HOUR, DAY = 60, 3600, 86_400

_MET = {"lying": 1.0, "sitting": 1.3, "standing": 1.4, "walking": 4.0, "running": 9.0, "cycling": 5.0}
_STEPS = {"walking": 2.0, "running": 3.0}
_SCHEMA = {
    "activity": pl.String,
    "recorded": pl.Boolean,
    "in_bed": pl.Boolean,
    "met": pl.Float32,
    "steps": pl.Float32,
    "enmo_mg": pl.Float32,
    "seconds": pl.Int64,
}


def seconds_of(bouts, *, start=MONDAY, zone=None, energy=None):
    """Each bout is an activity, "bed" or "gap"; its seconds; and optionally a dict of other values."""
    rows = []
    for kind, seconds, *others in bouts:
        activity = {"bed": "lying", "gap": None}.get(kind, kind)
        row = {"activity": activity, "recorded": kind != "gap", "in_bed": kind == "bed", "seconds": seconds}
        if activity in _MET:
            row |= {"met": _MET[activity], "steps": _STEPS.get(activity, 0.0), "enmo_mg": 10.0}
        rows.append(row | dict(*others))
    table = pl.from_dicts(rows, _SCHEMA)
    table = table[
        table.select(pl.int_range(pl.len()).repeat_by("seconds")).to_series().explode().drop_nulls()
    ]
    time = pl.datetime_range(
        start, start + timedelta(seconds=table.height + 2 * HOUR), "1s", eager=True, time_zone=zone
    )
    return with_intensity(table.drop("seconds").with_columns(time=time[: table.height]), energy=energy)


def day_with(*active):
    """24 h: eight in bed, then these bouts, then sitting."""
    return [("bed", 8 * HOUR), *active, ("sitting", 16 * HOUR - sum(bout[1] for bout in active))]
