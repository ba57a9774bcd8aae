"""What the script of a person's page draws the days from. Times are in seconds since 1970."""

from base64 import b64encode
from collections.abc import Iterator
from datetime import datetime, tzinfo
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from actiweek._intervals import HOUR_S, MINUTE_S
from actiweek.report import _wording
from actiweek.report._charts.day_parts import MISSING
from actiweek.report._charts.minutes import DAY_MIN, Minutes
from actiweek.week import Week
from actiweek.week._observation.minute_signal import TRACES, UNKNOWN

_LEAST_LISTED_GAP_MIN = 10
_PERIOD_WORDS = {"non-wear": "Not worn", "gap": "No data", "fault": "Sensor fault", "excluded": "Excluded"}
_SOURCE_WORDS = {
    "sensor": "Found from the sensor",
    "diary": "From the diary alone",
    "sensor and diary": "The sensor and the diary agree",
    "vendor": "Marked by activPAL's software (primary lying)",
    "corrected": "Corrected",
}


class Stretch(NamedTuple):
    """A night, or a period that is not measured wear."""

    start_s: int
    end_s: int
    start: datetime
    end: datetime
    what: str
    why: str


def stretches(week: Week) -> list[Stretch]:
    """What a reviewer judges, in order of time. Idle sleep and brief gaps would drown the rest."""
    nights = [
        (start_s, end_s, start, end, "In bed", _night_words((end_s - start_s) / MINUTE_S, *night))
        for start_s, end_s, start, end, *night in _with_seconds(
            week.nights, "source", "times_up", "in_bed_min"
        )
    ]
    periods = [
        (start_s, end_s, start, end, _PERIOD_WORDS[kind], " ".join(_wording.sentences(reason)))
        for start_s, end_s, start, end, kind, reason in _with_seconds(week.periods, "kind", "reason")
        if kind in _PERIOD_WORDS and (kind != "gap" or end_s - start_s >= _LEAST_LISTED_GAP_MIN * MINUTE_S)
    ]
    return sorted(map(Stretch._make, [*nights, *periods]))


def week_data(week: Week, minutes: Minutes, listed: list[Stretch]) -> dict[str, Any]:
    time, signal = week.seconds["time"], week._minute_signal
    start_s, last_s = time.gather([0, -1]).dt.epoch("s")
    codes = np.full((1 + len(TRACES), len(minutes.part_in_time)), UNKNOWN, np.uint8)
    codes[0] = minutes.part_in_time
    if signal and (signal.first_minute, signal.codes.shape) == (start_s // MINUTE_S, codes[1:].shape):
        codes[1:] = signal.codes
    missing = [part.key for part in minutes.parts].index(MISSING)
    known = [0, *(row for row in range(1, len(codes)) if (codes[row] != UNKNOWN).any())]
    has_data = (codes[0] != missing) | (codes[1:] != UNKNOWN).any(axis=0)
    return {
        "id": week.quality["id"].item(),
        "start": start_s,
        "end": last_s + 1,
        "offsets": _offsets(time[0].tzinfo, start_s, last_s),
        "parts": [{"key": part.key, "words": part.words, "colour": part.colour} for part in minutes.parts],
        "traces": [TRACES[row - 1]._asdict() for row in known[1:]],
        "isOnBodyAxes": bool(signal and signal.is_on_body_axes),
        "pieces": [
            [first, *(b64encode(codes[row, first:end].tobytes()).decode() for row in known)]
            for first, end in _pieces(np.flatnonzero(has_data).tolist())
        ],
        "days": {
            str(day["date"]): None if day["valid"] else invalid_words(day)
            for day in week.days.iter_rows(named=True)
        },
        "stretches": [[stretch.start_s, stretch.end_s, stretch.what, stretch.why] for stretch in listed],
        "diary": [[row[0], row[1], row[-1]] for row in _with_seconds(week.diary, "activity")],
    }


def invalid_words(day: dict[str, Any]) -> str:
    """Why a day does not count. Folders of version 0.1 give no reason, and knew only this one."""
    return day.get("invalid_reason") or "too little wear"


def _night_words(length_min: float, source: str, times_up: int, in_bed_min: float) -> str:
    up = f"; up {'once' if times_up == 1 else f'{times_up} times'}" if times_up else ""
    in_bed = _wording.duration(in_bed_min)
    net = "" if in_bed == _wording.duration(length_min) else f" Of this time, {in_bed} was in bed."
    return f"{_SOURCE_WORDS.get(source, source)}{up}.{net}"


def _with_seconds(table: pl.DataFrame, *columns: str) -> list[tuple[Any, ...]]:
    """Rows of start and end in seconds, the same as times, and `columns`."""
    if table.is_empty():
        return []
    return table.select(
        pl.col("start", "end").dt.epoch("s").name.suffix("_s"), "start", "end", *columns
    ).rows()


def _pieces(minutes: list[int]) -> Iterator[tuple[int, int]]:
    """The stretches that have data, so that a page's size does not follow a gap of months."""
    cuts = [at + 1 for at, (one, other) in enumerate(pairwise(minutes)) if other - one > DAY_MIN]
    for first, end in pairwise([0, *cuts, len(minutes)] if minutes else []):
        yield minutes[first], minutes[end - 1] + 1


def _offsets(zone: tzinfo | None, first_s: int, last_s: int) -> list[tuple[int, int]]:
    """Each UTC offset from two days before to two days after, with the second from which it holds."""
    changes: list[tuple[int, int]] = []
    # Clocks change on a quarter of an hour.
    for second in range(first_s // HOUR_S * HOUR_S - 48 * HOUR_S, last_s + 48 * HOUR_S, HOUR_S // 4):
        offset = datetime.fromtimestamp(second, zone).utcoffset() if zone else None
        offset_s = int(offset.total_seconds()) if offset else 0
        if not changes or offset_s != changes[-1][1]:
            changes.append((second, offset_s))
    return changes
