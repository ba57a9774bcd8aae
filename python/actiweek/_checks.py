"""Checks on settings and arguments, whose errors name the value and say what would do."""

from collections.abc import Sequence
from difflib import get_close_matches
from numbers import Integral, Real
from typing import cast
from zoneinfo import ZoneInfo, available_timezones

from actiweek._errors import ArgumentError


def check_number(name: str, value: object, low: float, high: float, *, whole: bool = False) -> None:
    is_number = isinstance(value, Integral if whole else Real) and not isinstance(value, bool)
    if not (is_number and low <= cast(float, value) <= high):
        kind = "a whole number" if whole else "a number"
        raise ArgumentError(f"{name} is {value!r}; give {kind} from {low:g} to {high:g}")


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if value not in choices:
        raise ArgumentError(f"{name} is {value!r}; choose from {', '.join(choices)}")


def check_switch(name: str, value: object) -> None:
    if not isinstance(value, bool):
        raise ArgumentError(f"{name} is {value!r}; give true or false")


def check_timezone(name: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, OSError, TypeError, ValueError):
        zones = sorted(zone for zone in available_timezones() if "/" in zone or zone == "UTC")
    spellings = {word.lower(): zone for zone in zones for word in (zone, zone.rpartition("/")[2])}
    close = get_close_matches(str(name).lower(), spellings, n=1, cutoff=0.8)
    advice = f"did you mean {spellings[close[0]]}?" if close else "give a name such as Europe/London"
    raise ArgumentError(f"there is no time zone {name!r}; {advice}")
