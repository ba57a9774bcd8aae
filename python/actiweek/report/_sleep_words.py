"""Sleep and rhythm in words: the figures of both pages, and their part of the methods paragraph."""

from collections.abc import Callable, Iterator

from actiweek._tables.participants import as_declared
from actiweek.report import _wording
from actiweek.report._stored_run import Contributors
from actiweek.week._sleep.scoring import METHODS

Words = Callable[[float | None], str]


def _share(value: float | None) -> str:
    return _wording.UNKNOWN if value is None else f"{value:.2f}"


FIGURES: tuple[tuple[str, str, Words, str], ...] = (
    ("sleep_min", "Asleep a night", _wording.duration, ""),
    ("bedtime_h", "Bedtime", _wording.clock, ""),
    ("rise_time_h", "Rising time", _wording.clock, ""),
    ("sleep_regularity", "Sleep regularity", _wording.whole, "100 is the same each day"),
    ("interdaily_stability", "Day-to-day stability", _share, "IS: 1 if all days are alike"),
    ("intradaily_variability", "Hour-to-hour variability", _share, "IV: 0 is smooth, 2 is random"),
    ("m10_start_h", "Busiest 10 hours from", _wording.clock, ""),
    ("l5_start_h", "Calmest 5 hours from", _wording.clock, ""),
)
"""Each is a column of `participants.csv`, its name, how to say its value, and a note on its scale."""

_DAY_H = 24
_RANGES = {"sleep_regularity": (-100, 100), "interdaily_stability": (0, 1)}
_RULES = {
    METHODS["thigh"]: "at the thigh with the sleep index of Johansson et al. (2023)",
    METHODS["hip"]: "at the hip with the trunk version of Acti4's sleep index",
    METHODS["wrist"]: "at the wrist as sustained inactivity (van Hees et al. 2015)",
}


def possible_part(measure: str, words: Words, low: float, high: float) -> tuple[float, float]:
    """An interval, cut to the values that the measure can have."""
    if words is _wording.clock:
        return low, high
    least, most = _RANGES.get(measure, (0, high))
    return max(low, least), min(high, most)


def interval_words(measure: str, words: Words, low: float | None, high: float | None) -> str:
    """An interval that goes round the clock says nothing."""
    if low is None or high is None or (words is _wording.clock and high - low >= _DAY_H):
        return ""
    return " to ".join(map(words, possible_part(measure, words, low, high)))


def sleep_methods(contributors: Contributors) -> set[str]:
    return set(contributors.nights["sleep_method"].drop_nulls())


def sleep_sentences(contributors: Contributors) -> Iterator[str]:
    """Only for what they have a value of."""
    people = as_declared(contributors.participants)

    def has(column: str) -> bool:
        return column in people.columns and people[column].count() > 0

    used = sleep_methods(contributors)
    if rules := [words for method, words in _RULES.items() if method in used]:
        yield f"Sleep was estimated from movement, {_wording.listed(rules)}."
    if has("bedtime_h"):
        yield "Bedtimes and rising times were averaged on the circle, over nights that were recorded whole."
    if has("sleep_regularity"):
        yield "The sleep regularity index (Phillips et al. 2017) was computed on main sleep, without naps."
    if has("interdaily_stability"):
        yield (
            "Interdaily stability, intradaily variability, M10, L5 and a 24-hour cosinor were computed from "
            "ENMO per minute, following GGIR."
        )
    if has("sitting_break_probability"):
        yield "The fragmentation of sitting was computed on 1-minute epochs."
