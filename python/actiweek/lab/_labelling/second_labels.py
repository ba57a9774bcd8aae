"""From a logbook or activPAL's events to a label per second."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import TypeAlias

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._checks import check_number
from actiweek._errors import ArgumentError, reading
from actiweek._vocabulary import NON_WEAR
from actiweek.io import Recording
from actiweek.io._frame_zone import zone_for
from actiweek.io._instruments.activpal_events import EVENT_ACTIVITIES
from actiweek.io._instruments.heart_rate import HELD_S
from actiweek.io._spreadsheet.dates import as_zone
from actiweek.io._spreadsheet.time_column import on_local_clock
from actiweek.io._study.ids import match_ids
from actiweek.io._study.participant_table import Participant
from actiweek.io._study.start_end import Period
from actiweek.lab._frame_checks import require_columns, require_one_clock, zone_of
from actiweek.models._labelled import MAX_LABELLED_SPAN_S, Labelled

FROM_EVENTS = "activPAL"
"""The condition of seconds whose labels are activPAL's, not an observer's."""

WarmUp: TypeAlias = float | Mapping[str, float]


def label(
    recording: Recording,
    labels: pl.DataFrame,
    *,
    person: str | Participant,
    dataset: str = "study",
    margin_s: float = 0,
    measured: pl.DataFrame | None = None,
    timezone: str | None = None,
) -> Labelled:
    """Give a recording a label per second, for training and evaluation.

    A second gets a label only if one activity, and no other, covers all of it.

    Parameters
    ----------
    recording : actiweek.Recording
        One person's raw acceleration.
    labels : polars.DataFrame
        The result of `read_logbook`, of which this person's rows are taken, or of `read_events`.
    person : str
        The id of who wore the sensor, or the `participant` of a `Labelled`. Splits keep one person's
        recordings together.
    dataset : str, default="study"
        The name of the study or sensor that the recording belongs to.
    margin_s : float, default=0
        The seconds left unlabelled at both ends of each activity, for a logbook that is slightly off.
    measured : polars.DataFrame, default=None
        The column `time` with `met`, `heart_rate_bpm` or both, for methods that learn from them.
    timezone : str, default=None
        The zone of the logbook's clock. It is needed only for a recording that keeps UTC.

    Returns
    -------
    Labelled
        The recording with its labels.

    Examples
    --------
    >>> import polars as pl
    >>> from actiweek import Recording, lab
    >>> recording = Recording.from_arrays([[0, 0, 1]] * 2400, rate_hz=20, start="2024-03-04 09:00")
    >>> entry = {"activity": "sitting", "start": "2024-03-04 09:00", "end": "2024-03-04 09:01"}
    >>> labelled = lab.label(recording, lab.read_logbook(pl.DataFrame([entry])), person="P01", margin_s=5)
    >>> labelled.labels.tolist().count("sitting")
    50
    """
    check_number("margin_s", margin_s, 0, 86_400)
    participant = person if isinstance(person, Participant) else None
    name = person.id if isinstance(person, Participant) else str(person)
    spans = event_spans(labels) if "code" in labels.columns else _own_rows(labels, name)
    if spans.is_empty():
        raise ArgumentError(f"there are no labels for {name}")
    first_us, last_us = (_clock_us(spans[column], recording, timezone) for column in ("start", "end"))
    first_s, last_s = _span_s(recording)
    if not np.any((last_us > first_s * 1e6) & (first_us < last_s * 1e6)):
        period = " to ".join(map(str, recorded_period(recording, timezone)))
        raise ArgumentError(
            f"no label falls within {name}'s recording ({period}); check the dates and clocks"
        )
    start_s, seconds = int(first_us.min() // 10**6), int((last_us.max() - first_us.min()) // 10**6) + 2
    if seconds > MAX_LABELLED_SPAN_S:
        raise ArgumentError(f"the labels for {name} span more than a year; check their dates")
    ticks_us = (start_s + np.arange(seconds)) * 10**6
    margin_us = round(margin_s * 1e6)
    words = _covering(ticks_us, 10**6, spans["activity"], first_us, last_us, margin_us, margin_us)

    def per_second(column: str) -> NDArray[np.float32] | None:
        if measured is None or column not in measured.columns:
            return None
        times = _clock_us(measured["time"], recording, timezone)
        known = pl.DataFrame({"us": times, "value": measured[column]}).drop_nulls().sort("us")
        held = pl.DataFrame({"us": ticks_us}).join_asof(
            known, on="us", strategy="nearest", tolerance=HELD_S * 10**6
        )
        return held["value"].cast(pl.Float32).to_numpy() if known.height else None

    conditions = np.broadcast_to(np.str_(FROM_EVENTS), seconds) if "code" in labels.columns else None
    channels = per_second("heart_rate_bpm"), per_second("met")
    return Labelled(name, dataset, recording, words, start_s, conditions, *channels, participant)


def with_activity(frame: pl.DataFrame, logbook: pl.DataFrame, *, warm_up_s: WarmUp = 0) -> pl.DataFrame:
    """Add the logbook's activity at each row's time.

    Parameters
    ----------
    frame : polars.DataFrame
        Any frame with `time`. Its rows are matched by `id` when both frames have that.
    logbook : polars.DataFrame
        The `activity`, `start` and `end` of each activity, as from `read_logbook`.
    warm_up_s : float or dict of str to float, default=0
        The seconds at the start of each activity that stay without it: one length, or a length by activity,
        with 0 for those that it does not name.

    Returns
    -------
    polars.DataFrame
        The frame with `activity`, which is null between activities, where two overlap, and in a warm-up.

    Examples
    --------
    >>> from datetime import datetime
    >>> import polars as pl
    >>> from actiweek import lab
    >>> time = [datetime(2024, 3, 4, 9, minute) for minute in range(4)]
    >>> logbook = pl.DataFrame({"activity": ["walking"], "start": [time[0]], "end": [time[3]]})
    >>> lab.with_activity(pl.DataFrame({"time": time}), logbook, warm_up_s=60)["activity"].to_list()
    [None, 'walking', 'walking', None]
    """
    require_columns(frame, "frame", "time")
    require_columns(logbook, "logbook", "activity", "start", "end")
    require_one_clock(zone_of(frame, "time"), zone_of(logbook, "start"))
    if isinstance(warm_up_s, Mapping) and (unknown := set(warm_up_s) - set(logbook["activity"])):
        raise ArgumentError(f"warm_up_s names {min(unknown)!r}, which is no activity in the logbook")
    if "id" in frame.columns and "id" in logbook.columns:
        typed = {known: person for person, known in match_ids(_ids(logbook), _ids(frame)).items()}
        people = [
            _with_activity(
                rows, logbook.filter(pl.col("id").cast(pl.String) == typed.get(str(person), "")), warm_up_s
            )
            for (person,), rows in frame.with_row_index("_row").group_by("id")
        ]
        return pl.concat(people).sort("_row").drop("_row") if people else _with_activity(frame, logbook, 0)
    if len(_ids(logbook)) > 1:
        raise ArgumentError(
            "the logbook holds several people; give the frame a column id, or filter the logbook"
        )
    return _with_activity(frame, logbook, warm_up_s)


def event_spans(events: pl.DataFrame) -> pl.DataFrame:
    """activPAL's events as `activity, start, end`, with a bout's strides joined and non-wear left out."""
    require_columns(events, "events", "start", "duration_s", "code")
    activity = pl.col("code").replace_strict(EVENT_ACTIVITIES, default=None)
    end = pl.col("start") + (pl.col("duration_s") * 1e6).round().cast(pl.Duration("us"))
    after_a_gap = (pl.col("start") - end.shift()).dt.total_milliseconds() > 500
    opens = (activity.ne_missing(activity.shift()) | after_a_gap).fill_null(True)
    return (
        events.group_by(opens.cum_sum().alias("bout"), maintain_order=True)
        .agg(activity=activity.first(), start=pl.col("start").first(), end=end.last())
        .drop("bout")
        .filter(pl.col("activity") != NON_WEAR)
    )


def recorded_period(recording: Recording, timezone: str | None) -> Period:
    """The first and last time, on the clock that a logbook goes by."""
    zone = UTC if recording.clock == "local" else as_zone(timezone)
    if zone is None and recording._first_offset_s is None:
        raise ArgumentError(f"{recording.path} keeps UTC; give the time zone of the labels as timezone")
    offset_s = 0 if zone else recording._first_offset_s or 0
    first, last = (
        datetime.fromtimestamp(time_s + offset_s, zone or UTC).replace(tzinfo=None, microsecond=0)
        for time_s in _span_s(recording)
    )
    return first, last


def _span_s(recording: Recording) -> tuple[float, float]:
    with reading(recording.path):
        coverage = recording._source.coverage()
    return coverage.first_s, coverage.last_s + 1


def _ids(frame: pl.DataFrame) -> list[str]:
    return frame["id"].cast(pl.String).drop_nulls().unique().to_list() if "id" in frame.columns else []


def _own_rows(logbook: pl.DataFrame, person: str) -> pl.DataFrame:
    require_columns(logbook, "logbook", "activity", "start", "end")
    rows = logbook.drop_nulls(["activity", "start", "end"])
    if "id" not in logbook.columns:
        return rows
    return rows.filter(pl.col("id").cast(pl.String).is_in(list(match_ids(_ids(logbook), [person]))))


def _clock_us(times: pl.Series, recording: Recording, timezone: str | None) -> NDArray[np.int64]:
    """Microseconds since 1970 on the recording's clock."""
    zoned, offset_s = zone_of(times.to_frame(), times.name) is not None, 0
    if recording.clock == "local":
        times = on_local_clock(times, timezone)
        require_one_clock(zone_of(times.to_frame(), times.name), None)
    elif not zoned and timezone is not None:
        zone = zone_for(times, timezone)
        times = times.dt.replace_time_zone(zone, ambiguous="earliest", non_existent="null").forward_fill()
    elif not zoned:
        if recording._first_offset_s is None:
            raise ArgumentError(f"{recording!r} keeps UTC; give the time zone of the labels as timezone")
        offset_s = recording._first_offset_s
    return (times.dt.epoch("us") - offset_s * 10**6).to_numpy()


def _with_activity(frame: pl.DataFrame, logbook: pl.DataFrame, warm_up_s: WarmUp) -> pl.DataFrame:
    logbook = logbook.drop_nulls(["activity", "start", "end"])
    by_activity = (
        warm_up_s if isinstance(warm_up_s, Mapping) else dict.fromkeys(logbook["activity"], warm_up_s)
    )
    warm_up_us = np.array(
        [round(1e6 * by_activity.get(activity, 0)) for activity in logbook["activity"]], np.int64
    )
    times_us = frame["time"].dt.epoch("us").fill_null(-(2**62)).to_numpy()
    order = np.argsort(times_us, kind="stable")
    first_us, last_us = (logbook[column].dt.epoch("us").to_numpy() for column in ("start", "end"))
    words = _covering(times_us[order], 1, logbook["activity"], first_us, last_us, warm_up_us, 0)
    return frame.with_columns(activity=pl.Series(words[np.argsort(order)], dtype=pl.String).replace("", None))


def _covering(
    times_us: NDArray[np.int64],
    length_us: int,
    activities: pl.Series,
    first_us: NDArray[np.int64],
    last_us: NDArray[np.int64],
    skip_first_us: NDArray[np.int64] | int,
    skip_last_us: int,
) -> NDArray[np.str_]:
    """The one activity that covers each rising time for `length_us`; "" if none does, or two touch it."""

    def within(
        chosen: NDArray[np.bool_], low_us: NDArray[np.int64], high_us: NDArray[np.int64]
    ) -> NDArray[np.bool_]:
        low = np.searchsorted(times_us, low_us[chosen])
        high = np.maximum(np.searchsorted(times_us, high_us[chosen], side="right"), low)
        changes = np.bincount(low, minlength=len(times_us) + 1) - np.bincount(
            high, minlength=len(times_us) + 1
        )
        return np.cumsum(changes)[:-1] > 0

    names = ["", *activities.unique().sort()]
    codes, touching = np.zeros(len(times_us), np.intp), np.zeros(len(times_us), np.intp)
    for code, name in enumerate(names[1:], start=1):
        chosen = (activities == name).to_numpy()
        codes[within(chosen, first_us + skip_first_us, last_us - skip_last_us - length_us)] = code
        touching += within(chosen, first_us - length_us + 1, last_us - 1)
    return np.array(names)[np.where(touching == 1, codes, 0)]
