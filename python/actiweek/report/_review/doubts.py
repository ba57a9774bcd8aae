"""Reasons to look at a person's days that no warning gives: what is possible, but often a mistake."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import polars as pl

from actiweek._messages import some
from actiweek.report import _wording


@dataclass(frozen=True)
class DoubtThresholds:
    """Ours. They only order the list of people, and change no result."""

    short_night_min: int = 4 * 60
    long_night_min: int = 13 * 60
    daytime_h: tuple[int, int] = (11, 20)
    """A night whose middle is between these hours stands out."""
    near_min: int = 15
    """A night this near to an end of the recording may be cut short; non-wear this near may be sleep."""
    sleepless_wear_min: int = 22 * 60
    least_non_wear_min: int = 60
    least_diary_agreement: float = 0.7


DOUBT = DoubtThresholds()
WARNING_WEIGHT, ODD_WEIGHT, LOST_DAY_WEIGHT = 10, 3, 1
"""What each warning, each odd night and each day lost to non-wear add to a person's need of a look."""
_MOST_NAMED = 3


class Doubt(NamedTuple):
    weight: int
    words: str
    needs_check: bool = True


class DoubtTables(NamedTuple):
    """The rows of one person, or of everybody."""

    quality: pl.DataFrame
    days: pl.DataFrame
    nights: pl.DataFrame
    periods: pl.DataFrame


def find_doubts(tables: DoubtTables, *, bed_was_sought: bool) -> dict[str, list[Doubt]]:
    """The doubts of each id that has any, the weightiest first."""
    read = tables.quality.filter(pl.col("status") != "failed")
    found = defaultdict(list)
    if read.height:
        for id, doubt in (
            *_odd_nights(tables.nights, read),
            *(_days_without_bed(tables.days) if bed_was_sought else ()),
            *_non_wear_beside_nights(tables.periods, tables.nights),
            *_diary_at_odds(read),
            *_lost_days(tables.days),
        ):
            found[id].append(doubt)
    return {id: sorted(doubts, key=lambda doubt: -doubt.weight) for id, doubts in found.items()}


def _odd_nights(nights: pl.DataFrame, quality: pl.DataFrame) -> Iterator[tuple[str, Doubt]]:
    start, end, in_bed_min = pl.col("start"), pl.col("end"), pl.col("in_bed_min")
    near = pl.duration(minutes=DOUBT.near_min)
    # Whoever corrected a night has looked at it.
    detected = nights.filter(pl.col("source") != "corrected").join(
        quality.select("id", first="start", last="end"), on="id", maintain_order="left"
    )
    is_whole = (start > pl.col("first") + near) & (end < pl.col("last") - near)
    by_day = (start + (end - start) / 2).dt.hour().is_between(*DOUBT.daytime_h, closed="left")
    for is_odd, words in (
        (in_bed_min > DOUBT.long_night_min, "Very long in bed"),
        (is_whole & (in_bed_min < DOUBT.short_night_min), "Very short in bed"),
        (is_whole & by_day, "In bed by day"),
    ):
        for id, rows in _by_id(detected.filter(is_odd), "start", "in_bed_min"):
            named = _stretches(rows)
            yield id, Doubt(ODD_WEIGHT * len(rows), f"{words}: {named}.")


def _days_without_bed(days: pl.DataFrame) -> Iterator[tuple[str, Doubt]]:
    sleepless = days.filter(pl.col("wear_min") >= DOUBT.sleepless_wear_min, pl.col("in_bed_min") == 0)
    for id, rows in _by_id(sleepless, "date"):
        named = some([_wording.day_and_month(date) for (date,) in rows], _MOST_NAMED, last=" and ")
        yield id, Doubt(ODD_WEIGHT * len(rows), f"Worn day and night, but never in bed, on {named}.")


def _non_wear_beside_nights(periods: pl.DataFrame, nights: pl.DataFrame) -> Iterator[tuple[str, Doubt]]:
    if periods.is_empty() or nights.is_empty():
        return
    near = pl.duration(minutes=DOUBT.near_min)
    off = periods.with_columns(length_min=(pl.col("end") - pl.col("start")).dt.total_seconds() / 60).filter(
        pl.col("kind") == "non-wear", pl.col("length_min") >= DOUBT.least_non_wear_min
    )
    detected = nights.filter(pl.col("source") != "corrected").select("id", down="start", up="end")
    beside = off.join(detected, on="id", maintain_order="left").filter(
        pl.col("start") < pl.col("up") + near, pl.col("end") > pl.col("down") - near
    )
    for id, rows in _by_id(beside.unique(["id", "start"], maintain_order=True), "start", "length_min"):
        named = _stretches(rows)
        words = f"Non-wear touches time in bed, and one may have been taken for the other: {named}."
        yield id, Doubt(ODD_WEIGHT * len(rows), words)


def _diary_at_odds(quality: pl.DataFrame) -> Iterator[tuple[str, Doubt]]:
    at_odds = quality.filter(pl.col("diary_agreement") < DOUBT.least_diary_agreement)
    for id, share in at_odds.select("id", "diary_agreement").iter_rows():
        yield id, Doubt(2 * ODD_WEIGHT, f"The diary and the sensor agree for only {share:.0%} of the time.")


def _lost_days(days: pl.DataFrame) -> Iterator[tuple[str, Doubt]]:
    lost = days.filter(~pl.col("valid"), pl.col("non_wear_min") >= DOUBT.least_non_wear_min)
    for id, rows in _by_id(lost, "non_wear_min"):
        off = _wording.duration(sum(minutes for (minutes,) in rows))
        words = (
            f"Not worn for {off} on {_wording.counted(len(rows), 'day that does', 'days that do')} not count."
        )
        yield id, Doubt(LOST_DAY_WEIGHT * len(rows), words, needs_check=False)


def _by_id(frame: pl.DataFrame, *columns: str) -> Iterator[tuple[str, list[tuple[Any, ...]]]]:
    rows = defaultdict(list)
    for row in frame.select("id", *columns).iter_rows():
        rows[row[0]].append(row[1:])
    yield from rows.items()


def _stretches(rows: list[tuple[Any, ...]]) -> str:
    """Rows of a start and a length in minutes, in words."""
    named = [f"{_wording.duration(length)} from {_wording.moment(first)}" for first, length in rows]
    return some(named, _MOST_NAMED, last=" and ")
