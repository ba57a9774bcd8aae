"""A free-living week beside activPAL's own labels, minute by minute."""

from collections.abc import Collection
from datetime import timedelta

import polars as pl

from actiweek._errors import ArgumentError
from actiweek.io._study.diaries.person_diary import usual_activity
from actiweek.lab._frame_checks import require_columns, zone_of
from actiweek.lab._labelling.second_labels import event_spans
from actiweek.lab._validation.scores import Classes, joined_labels

_SEATED_TRANSPORT = 5


def against_activpal(
    seconds: pl.DataFrame,
    events: pl.DataFrame,
    *,
    diary: pl.DataFrame | None = None,
    leave_out: Collection[str] = ("sleep", "non-wear", "sport", "sports", "travel", "travelling"),
    margin_min: float = 15,
    classes: Classes = "three",
) -> pl.DataFrame:
    """Set each minute's commonest class by actiweek beside that by activPAL, for `score`.

    Minutes that activPAL calls non-wear or seated transport are left out, as are those of which either source
    covers less than half.

    Parameters
    ----------
    seconds : polars.DataFrame
        One person's `Week.seconds`, or any frame of `time` and `activity` per second.
    events : polars.DataFrame
        The result of `read_events`, from a device on the same clock.
    diary : polars.DataFrame, default=None
        That person's `activity`, `start` and `end`, as from `read_logbook`.
    leave_out : list of str, default=("sleep", "non-wear", "sport", "sports", "travel", "travelling")
        The diary's activities that are not compared.
    margin_min : float, default=15
        The minutes before and after those activities that are left out too.
    classes : {"seven", "five", "three"} or dict, default="three"
        How labels are joined on both sides; see `score`. A label that it does not name stays as it is.

    Returns
    -------
    polars.DataFrame
        A row per minute: `time`, activPAL's class as `truth`, and that of `seconds` as `predicted`.

    References
    ----------
    van Hoek, Windmeijer, Luiten, Bolte and Schouten (2022). Comparing activity trackers to investigate
    physical activity: balancing quality, costs, and usability. Statistics Netherlands.

    Examples
    --------
    >>> from datetime import datetime
    >>> import polars as pl
    >>> from actiweek import lab
    >>> start = datetime(2024, 3, 4, 9)
    >>> events = pl.DataFrame({"start": [start], "duration_s": [120.0], "code": [0.0]})  # sedentary
    >>> time = pl.datetime_range(start, datetime(2024, 3, 4, 9, 1, 59), "1s", eager=True)
    >>> seconds = pl.DataFrame({"time": time, "activity": ["lying"] * 60 + ["standing"] * 60})
    >>> lab.against_activpal(seconds, events).select("truth", "predicted").rows()
    [('sitting', 'sitting'), ('sitting', 'standing')]
    """
    require_columns(seconds, "seconds", "time", "activity")
    require_columns(events, "events", "start", "duration_s", "code")
    if "id" in seconds.columns and seconds["id"].n_unique() > 1:
        raise ArgumentError("the seconds hold several people; filter them to the one who wore the activPAL")
    joined = joined_labels(classes)
    zone_of(seconds, "time")
    time = pl.col("time").dt.cast_time_unit("us")
    # A device's clock ignores daylight saving, which a zoned week follows.
    device_time = time.min().dt.replace_time_zone(None) + (time - time.min())
    spans = event_spans(events.filter(pl.col("code") != _SEATED_TRANSPORT)).rename({"activity": "truth"})
    minutes = (
        seconds.select("time", middle=device_time + timedelta(seconds=0.5), predicted="activity")
        .sort("time")
        .join_asof(spans.sort("start"), left_on="middle", right_on="start")
        .filter(pl.col("middle") < pl.col("end"), pl.col("predicted").is_not_null())
        .with_columns(pl.col("truth", "predicted").cast(pl.String).replace(joined))
        .group_by(pl.col("time").dt.truncate("1m"), maintain_order=True)
        .agg(pl.col("truth", "predicted").mode().sort().first(), pl.len())
        .filter(pl.col("len") >= 30)
        .drop("len")
    )
    if minutes.is_empty():
        raise ArgumentError("the seconds and the events share no minute; check that they are one person's")
    return (
        minutes if diary is None else _outside_diary(minutes, diary, leave_out, timedelta(minutes=margin_min))
    )


def _outside_diary(
    minutes: pl.DataFrame, diary: pl.DataFrame, leave_out: Collection[str], margin: timedelta
) -> pl.DataFrame:
    require_columns(diary, "diary", "activity", "start", "end")
    if "id" in diary.columns and diary["id"].n_unique() > 1:
        raise ArgumentError("the diary holds several people; filter it to the one who wore the sensor")
    unwanted = {
        usual_activity(activity) for activity in ([leave_out] if isinstance(leave_out, str) else leave_out)
    }
    periods = diary.select("activity", pl.col("start", "end").dt.replace_time_zone(None)).drop_nulls()
    minute = pl.col("time").dt.replace_time_zone(None)
    return minutes.filter(
        pl.lit(True),
        *(
            ~minute.is_between(start - margin - timedelta(minutes=1), end + margin, closed="none")
            for activity, start, end in periods.iter_rows()
            if usual_activity(activity) in unwanted
        ),
    )
