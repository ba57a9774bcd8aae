"""The choices behind intensity and valid days: the `[energy]` and `[days]` tables of a settings file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from actiweek._errors import ArgumentError
from actiweek._vocabulary import LOCATIONS, SEDENTARY, Location

Method = Literal["model", "activpal", "enmo", "mad"]
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

# Hours of wear, and of wear out of bed: ProPASS (thigh), Troiano 2008 (hip) and GGIR (wrist).
_PROTOCOL_HOURS = {"thigh": (20.0, 0.0), "hip": (0.0, 10.0), "wrist": (16.0, 0.0)}


@dataclass(frozen=True, kw_only=True)
class DayRules:
    """Which days count, and how many of them make a week.

    Attributes:
        min_wear_h: Hours on the body for a valid day. By default 20 (thigh), 0 (hip) or 16 (wrist).
        min_waking_wear_h: Hours on the body and out of bed. By default 10 (hip), else any at all.
        min_days: Valid days needed for weekly minutes and a verdict.
        min_weekdays: How many of those must be weekdays.
        min_weekend_days: How many of those must fall in the weekend.
        weekend: The days of the weekend, by their English names.
        bout_pause_s: The longest pause that does not end a moderate-to-vigorous bout.
    """

    min_wear_h: float | None = None
    min_waking_wear_h: float | None = None
    min_days: int = 4
    min_weekdays: int = 0
    min_weekend_days: int = 0
    weekend: Sequence[str] = ("saturday", "sunday")
    bout_pause_s: int = 0

    def __post_init__(self) -> None:
        for name in ("min_wear_h", "min_waking_wear_h"):
            if getattr(self, name) is not None:
                _check_number(f"days.{name}", getattr(self, name), 0, 24)
        _check_number("days.min_days", self.min_days, 1, 366, whole=True)
        _check_number("days.min_weekdays", self.min_weekdays, 0, 366, whole=True)
        _check_number("days.min_weekend_days", self.min_weekend_days, 0, 366, whole=True)
        _check_number("days.bout_pause_s", self.bout_pause_s, 0, 600, whole=True)
        named = {day.strip().lower() for day in _words("days.weekend", self.weekend)}
        if not named < set(WEEKDAYS):
            raise ArgumentError(
                f"days.weekend is {self.weekend!r}; give up to six of {', '.join(WEEKDAYS)}",
            )
        object.__setattr__(self, "weekend", tuple(day for day in WEEKDAYS if day in named))

    def hours_needed(self, location: Location) -> tuple[float, float]:
        """The hours of wear, and of wear out of bed, that make a day valid at this location."""
        if location not in LOCATIONS:
            raise ArgumentError(f"location is {location!r}; choose from {', '.join(LOCATIONS)}")
        wear_h, waking_h = _PROTOCOL_HOURS[location]
        return (
            wear_h if self.min_wear_h is None else self.min_wear_h,
            waking_h if self.min_waking_wear_h is None else self.min_waking_wear_h,
        )


@dataclass(frozen=True, kw_only=True)
class EnergyRules:
    """How METs are estimated, and how they become intensities.

    Attributes:
        method: "model" (actiweek's own; on the wrist, ENMO cut-points), "activpal" (its equation; thigh),
            "enmo" (cut-points; hip or wrist) or "mad" (cut-points; hip).
        epoch_s: Intensity is judged on the mean MET of clock epochs of this length.
        moderate_met: Moderate intensity starts here.
        vigorous_met: Vigorous intensity starts here.
        met_error: The SD of a person's log(estimated / true MET); it widens the interval of weekly minutes.
        mets: A fixed MET per activity, for a model's own labels or to overrule actiweek's value.
        sedentary_labels: The activities that are sitting or lying.
        cut_points_mg: Where light, moderate and vigorous start, in place of the published cut-points.
    """

    method: Method = "model"
    epoch_s: int = 60
    moderate_met: float = 3.0
    vigorous_met: float = 6.0
    met_error: float = 0.12
    mets: Mapping[str, float] = field(default_factory=dict, hash=False)
    sedentary_labels: Sequence[str] = (*SEDENTARY, "sedentary")
    cut_points_mg: Sequence[float] | None = None

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            raise ArgumentError(
                f"energy.method is {self.method!r}; choose from {', '.join(get_args(Method))}"
            )
        _check_number("energy.epoch_s", self.epoch_s, 1, 1800, whole=True)
        if 1800 % self.epoch_s:
            raise ArgumentError(
                f"energy.epoch_s is {self.epoch_s}; give seconds that divide half an hour, such as 5, 15 or 60"
            )
        _check_number("energy.moderate_met", self.moderate_met, 1.5, 25)
        _check_number("energy.vigorous_met", self.vigorous_met, self.moderate_met, 25)
        _check_number("energy.met_error", self.met_error, 0, 1)
        if not isinstance(self.mets, Mapping) or not all(isinstance(label, str) for label in self.mets):
            raise ArgumentError(f"energy.mets is {self.mets!r}; give a table such as {{ jumping = 10.0 }}")
        for label, met in self.mets.items():
            _check_number(f"energy.mets.{label}", met, 0.5, 25)
        object.__setattr__(self, "mets", dict(sorted(self.mets.items())))
        object.__setattr__(self, "sedentary_labels", _words("energy.sedentary_labels", self.sedentary_labels))
        if self.cut_points_mg is not None:
            object.__setattr__(
                self, "cut_points_mg", _rising_three("energy.cut_points_mg", self.cut_points_mg)
            )


def _check_number(name: str, value: object, low: float, high: float, *, whole: bool = False) -> None:
    is_number = isinstance(value, int if whole else int | float) and not isinstance(value, bool)
    if not (is_number and isinstance(value, int | float) and low <= value <= high):
        kind = "a whole number" if whole else "a number"
        raise ArgumentError(f"{name} is {value!r}; give {kind} from {low:g} to {high:g}")


def _words(name: str, value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple) or not all(isinstance(word, str) for word in value):
        raise ArgumentError(f"{name} is {value!r}; give a list of words in quotes")
    return tuple(value)


def _rising_three(name: str, value: object) -> tuple[float, ...]:
    if isinstance(value, list | tuple) and len(value) == 3:
        for number in value:
            _check_number(name, number, 1, 8000)
        if value[0] < value[1] < value[2]:
            return tuple(value)
    raise ArgumentError(f"{name} is {value!r}; give three rising numbers: light, moderate and vigorous")
