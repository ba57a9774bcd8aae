"""What a simulated person does: days made of blocks (work, travel, bed), and blocks made of bouts."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from actiweek._simulate._people import Person
from actiweek._vocabulary import NON_WEAR

HOUR_S, DAY_S = 3600, 86400
IN_BED = "in_bed"
HOME, SLEEP, OFF_BODY = "home", "sleep", "non-wear"

# The typical seconds in a seat, and the number of walks before the next seat.
_SITTING_S = {HOME: 550, "desk": 1100, "on foot": 450}
_WALKS = {HOME: (1, 6), "desk": (1, 4), "on foot": (6, 16)}


class Bout(NamedTuple):
    activity: str
    seconds: int


class Block(NamedTuple):
    """A stretch of the day, in seconds from the first midnight; `domain` is its word in a diary."""

    domain: str
    doing: str
    start_s: int
    end_s: int


def plan_blocks(person: Person, first_day: date, days: int, rng: np.random.Generator) -> list[Block]:
    """Blocks that follow each other without a gap, from the day before `first_day` to past the last."""
    changes = [
        (round(day * DAY_S + hour * HOUR_S), domain, doing)
        for day in range(-1, days + 1)
        for hour, domain, doing in _day(person, (first_day.weekday() + day) % 7, rng)
    ]
    blocks = [
        Block(domain, doing, start_s, end_s) for (start_s, domain, doing), (end_s, *_) in pairwise(changes)
    ]
    for day, hour, hours in person.off_body:
        off_s = round(day * DAY_S + hour * HOUR_S)
        on_s = off_s + round(hours * HOUR_S)
        blocks = [
            *(block._replace(end_s=min(block.end_s, off_s)) for block in blocks if block.start_s < off_s),
            Block(OFF_BODY, NON_WEAR, off_s, on_s),
            *(block._replace(start_s=max(block.start_s, on_s)) for block in blocks if block.end_s > on_s),
        ]
    return blocks


def plan_bouts(person: Person, block: Block, rng: np.random.Generator) -> Iterator[Bout]:
    """Bouts that fill the block exactly."""
    left_s = block.end_s - block.start_s
    for activity, seconds in _endless_bouts(person, block.doing, rng):
        bout = Bout(activity, min(left_s, max(4, round(seconds))))
        yield bout
        left_s -= bout.seconds
        if left_s == 0:
            return


def _day(person: Person, weekday: int, rng: np.random.Generator) -> Iterator[tuple[float, str, str]]:
    """The hours at which the person turns to something else."""
    weekend = weekday >= 5
    hour = person.rises_h + 0.75 * weekend + rng.uniform(-0.3, 0.3)
    yield hour, HOME, HOME
    if person.job and not weekend:
        trip_h = person.commute_min / 60
        hour += rng.uniform(0.9, 1.2)
        yield hour, "travel", person.commute
        yield hour + trip_h, "work", person.job
        hour += trip_h + rng.uniform(7.5, 8.5)
        yield hour, "travel", person.commute
        hour += trip_h
        yield hour, HOME, HOME
    if weekday in person.sport_weekdays:
        hour += rng.uniform(1.2, 2.5)
        yield hour, "sports", person.sport
        yield hour + person.sport_min / 60 * rng.uniform(0.85, 1.15), HOME, HOME
    yield person.sleeps_h + rng.uniform(-0.4, 0.4), SLEEP, IN_BED


def _endless_bouts(person: Person, doing: str, rng: np.random.Generator) -> Iterator[tuple[str, float]]:
    while True:
        if doing == NON_WEAR:
            yield doing, 365 * DAY_S
        elif doing == IN_BED:
            yield doing, rng.uniform(600, 3000)
        elif doing == "sitting":
            yield "walking", rng.uniform(20, 50)
            yield doing, HOUR_S
        elif doing in _SITTING_S:
            for _ in range(rng.integers(*_WALKS[doing])):
                yield "standing", rng.uniform(15, 170)
                yield "walking", rng.uniform(8, 28)
                if rng.random() < person.stairs_chance:
                    yield str(rng.choice(["stairs_up", "stairs_down"])), rng.uniform(10, 22)
                    yield "walking", rng.uniform(5, 12)
            yield "sitting", min(_SITTING_S[doing] * rng.lognormal(0, 0.7), 1.5 * HOUR_S)
        else:
            yield doing, rng.uniform(300, 900)
            yield "standing", rng.uniform(10, 30)
