"""Simulated people and their habits."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class Person:
    """Hours count from the midnight that starts the day, so 25.5 is half past one at night."""

    id: str = "P01"
    age: int = 34
    sex: Literal["F", "M"] = "F"
    height_cm: int = 171
    weight_kg: int = 66
    rises_h: float = 6.75
    sleeps_h: float = 23.0
    job: Literal["desk", "on foot"] | None = "desk"
    commute: Literal["cycling", "walking", "sitting"] = "cycling"
    commute_min: int = 20
    sport: Literal["running", "cycling", "walking"] = "running"
    sport_min: int = 35
    sport_weekdays: tuple[int, ...] = (1, 5)
    stairs_chance: float = 0.1
    cadence_spm: float = 114
    off_body: tuple[tuple[int, float, float], ...] = ()
    """Per time that the sensor is taken off: the day (from 0), the hour, and for how many hours."""
    upside_down: bool = False


PEOPLE = (
    Person(off_body=((3, 19.5, 2.0),)),
    Person(
        id="P02",
        age=52,
        sex="M",
        height_cm=182,
        weight_kg=97,
        rises_h=7.5,
        sleeps_h=24.25,
        commute="sitting",
        commute_min=35,
        sport_weekdays=(),
        stairs_chance=0.02,
        cadence_spm=102,
    ),
    Person(
        id="P03",
        age=74,
        height_cm=162,
        weight_kg=70,
        rises_h=6.0,
        sleeps_h=21.75,
        job=None,
        sport="walking",
        sport_min=50,
        sport_weekdays=(0, 1, 2, 4, 6),
        stairs_chance=0.03,
        cadence_spm=104,
        upside_down=True,
    ),
    Person(
        id="P04",
        age=27,
        sex="M",
        height_cm=178,
        weight_kg=74,
        rises_h=12.0,
        sleeps_h=28.0,
        job="on foot",
        commute="walking",
        commute_min=15,
        sport="cycling",
        sport_min=80,
        sport_weekdays=(6,),
        cadence_spm=112,
    ),
    Person(
        id="P05",
        age=68,
        sex="M",
        height_cm=175,
        weight_kg=88,
        rises_h=8.5,
        sleeps_h=23.5,
        job=None,
        sport_weekdays=(),
        stairs_chance=0.01,
        cadence_spm=96,
    ),
    Person(
        id="P06",
        age=45,
        height_cm=167,
        weight_kg=72,
        commute="walking",
        commute_min=10,
        sport_weekdays=(),
        off_body=((2, 9.0, 130.0),),
    ),
)
"""Active and inactive, an early riser, a late shift, and one who gives up on the third day."""
