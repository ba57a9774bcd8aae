"""The choices behind intensity and valid days: the `[energy]` and `[days]` tables of a settings file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from actiweek._checks import check_choice, check_number, check_switch
from actiweek._errors import ArgumentError
from actiweek._vocabulary import ACTIVITIES, LABEL_SYNONYMS, LOCATIONS, SEDENTARY, STAIRS_ONE_WAY, Location

Method = Literal["model", "activpal", "enmo", "mad", "van_hoek"]
WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")

_MADE_FOR = {
    "model": LOCATIONS,
    "activpal": ("thigh",),
    "enmo": ("hip", "wrist"),
    "mad": ("hip",),
    "van_hoek": ("thigh",),
}
# Hours of wear, and of wear out of bed: ProPASS and Winkler 2016 (thigh), Troiano 2008 (hip), GGIR (wrist).
_PROTOCOL_HOURS = {"thigh": (20.0, 10.0), "hip": (0.0, 10.0), "wrist": (16.0, 0.0)}


@dataclass(frozen=True, kw_only=True)
class DayRules:
    """Which days count as valid, and how many of them make a week.

    The same names serve under ``[days]`` in a settings file.

    Parameters
    ----------
    min_wear_h : float, default=None
        The hours on the body that a valid day needs. None means 20 on the thigh, 0 on the hip and 16 on the
        wrist.
    min_waking_wear_h : float, default=None
        The hours on the body and out of bed that a valid day needs. None means 10 on the thigh and hip, and
        any time at all on the wrist. On the thigh, a `min_wear_h` under 20 lowers this default by as much,
        so that 16 hours of wear need 6 out of bed.
    min_steps : int, default=None
        The steps that a valid day needs, where the source counts them. None means 500 (Winkler 2016); a day
        with under 10 h of wear then needs them in proportion, and one with under 4 h needs none. 0 turns the
        rule off.
    max_posture_percent : float, default=None
        The largest share of the time out of bed, in percent, that one posture or activity, or sedentary time,
        may take. None means 95 (Winkler 2016), on days with 4 h of wear or more. 100 turns the rule off.
    max_days_without_bed : int, default=1
        The most days running that may be worn for 20 h without any time in bed. The default is that of
        ProPASS.
    min_days : int, default=4
        The valid days needed for weekly minutes and a verdict.
    min_weekdays, min_weekend_days : int, default=0
        How many of those must be weekdays, and how many days of the weekend.
    weekend : list of str, default=("saturday", "sunday")
        The days of the weekend, by their English names.
    bout_pause_s : int, default=0
        The longest pause, in seconds, that does not end a moderate-to-vigorous bout.

    References
    ----------
    Winkler et al. (2016). Identifying adults' valid waking wear time by automated estimation in activPAL data
    collected with a 24 h wear protocol. Physiological Measurement 37, 1653-1668.

    Troiano et al. (2008). Physical activity in the United States measured by accelerometer. Medicine and
    Science in Sports and Exercise 40, 181-188.

    Examples
    --------
    >>> from datetime import datetime
    >>> import polars as pl
    >>> from actiweek import week
    >>> time = pl.datetime_range(datetime(2024, 3, 4, 9), datetime(2024, 3, 4, 9, 29, 59), "1s", eager=True)
    >>> seconds = pl.DataFrame({"time": time, "activity": "walking", "met": 3.5})  # half an hour's walk
    >>> rules = week.DayRules(min_wear_h=0.5, min_waking_wear_h=0.5)
    >>> week.to_days(week.with_intensity(seconds), days=rules)["valid"].to_list()
    [True]
    """

    min_wear_h: float | None = None
    min_waking_wear_h: float | None = None
    min_steps: int | None = None
    max_posture_percent: float | None = None
    max_days_without_bed: int = 1
    min_days: int = 4
    min_weekdays: int = 0
    min_weekend_days: int = 0
    weekend: Sequence[str] = ("saturday", "sunday")
    bout_pause_s: int = 0

    def __post_init__(self) -> None:
        for name in ("min_wear_h", "min_waking_wear_h"):
            if getattr(self, name) is not None:
                check_number(f"days.{name}", getattr(self, name), 0, 24)
        if self.min_steps is not None:
            check_number("days.min_steps", self.min_steps, 0, 100_000, whole=True)
        if self.max_posture_percent is not None:
            check_number("days.max_posture_percent", self.max_posture_percent, 50, 100)
        check_number("days.max_days_without_bed", self.max_days_without_bed, 0, 366, whole=True)
        check_number("days.min_days", self.min_days, 1, 366, whole=True)
        check_number("days.min_weekdays", self.min_weekdays, 0, 366, whole=True)
        check_number("days.min_weekend_days", self.min_weekend_days, 0, 366, whole=True)
        check_number("days.bout_pause_s", self.bout_pause_s, 0, 600, whole=True)
        named = {day.strip().lower() for day in _words("days.weekend", self.weekend)}
        if not named < set(WEEKDAYS):
            raise ArgumentError(
                f"days.weekend is {self.weekend!r}; give up to six of {', '.join(WEEKDAYS)}",
            )
        object.__setattr__(self, "weekend", tuple(day for day in WEEKDAYS if day in named))

    def hours_needed(self, location: Location) -> tuple[float, float]:
        """Give the hours of wear that make a day valid at a location.

        Parameters
        ----------
        location : {"thigh", "hip", "wrist"}
            Where the sensor was worn.

        Returns
        -------
        tuple of float
            The hours on the body, and the hours on the body and out of bed.

        Examples
        --------
        >>> from actiweek.week import DayRules
        >>> DayRules().hours_needed("thigh"), DayRules(min_wear_h=16.0).hours_needed("thigh")
        ((20.0, 10.0), (16.0, 6.0))
        """
        check_choice("location", location, LOCATIONS)
        wear_h, waking_h = _PROTOCOL_HOURS[location]
        if self.min_wear_h is not None and self.min_wear_h < wear_h:
            waking_h = max(0.0, waking_h - (wear_h - self.min_wear_h))
        return (
            wear_h if self.min_wear_h is None else self.min_wear_h,
            waking_h if self.min_waking_wear_h is None else self.min_waking_wear_h,
        )


@dataclass(frozen=True, kw_only=True)
class EnergyRules:
    """How METs are estimated, and how they become intensities.

    A MET is a multiple of the energy that a person spends at rest. The same names serve under ``[energy]`` in
    a settings file.

    Parameters
    ----------
    method : {"model", "activpal", "enmo", "mad", "van_hoek"}, default="model"
        Where METs come from:

        - "model" is actiweek's own estimate. On the wrist it means "enmo".
        - "activpal" is activPAL's equation, for the thigh.
        - "enmo" is the cut-points of Hildebrand (2014, 2016), for the hip or wrist.
        - "mad" is the cut-points of Vähä-Ypyä (2015, 2018), for the hip.
        - "van_hoek" is the intensity of each minute by van Hoek et al. (2022), for the thigh.
    epoch_s : int, default=60
        Intensity is judged on the mean MET of clock epochs of this many seconds. It must divide 1800.
    moderate_met : float, default=3.0
        The MET at which moderate intensity starts.
    vigorous_met : float, default=6.0
        The MET at which vigorous intensity starts.
    met_error : float, default=0.15
        The standard deviation of a person's log(estimated MET / true MET). It widens the interval of weekly
        minutes.
    mets : dict of str to float, default={}
        A fixed MET per activity, for a model's own labels or to overrule actiweek's value.
    treat_as : dict of str to str, default={}
        For each of a model's own labels, the activity of actiweek's whose MET, steps and posture it gets.
    cut_points_mg : list of three floats, default=None
        Where light, moderate and vigorous intensity start, in mg. None takes the published cut-points. They
        apply to the wrist, and to the hip with the method "enmo" or "mad", but never to the thigh.
    use_weight : bool, default=False
        Whether "model" takes body weight into its equations for walking, running and stairs. With weight, the
        same movement gives heavier people fewer moderate minutes.

    References
    ----------
    Vähä-Ypyä et al. (2015). Validation of cut-points for evaluating the intensity of physical activity with
    accelerometry-based mean amplitude deviation (MAD). PLOS ONE 10, e0134813.

    van Hoek, Windmeijer, Luiten, Bolte and Schouten (2022). Comparing activity trackers to investigate
    physical activity: balancing quality, costs, and usability. Statistics Netherlands.

    Examples
    --------
    >>> from datetime import datetime
    >>> import polars as pl
    >>> from actiweek import week
    >>> time = pl.datetime_range(datetime(2024, 3, 4, 9), datetime(2024, 3, 4, 9, 29, 59), "1s", eager=True)
    >>> seconds = pl.DataFrame({"time": time, "activity": "walking", "met": 3.5})  # half an hour's walk
    >>> stricter = week.EnergyRules(moderate_met=4)
    >>> week.with_intensity(seconds, energy=stricter)["intensity"][0]
    'light'
    """

    method: Method = "model"
    epoch_s: int = 60
    moderate_met: float = 3.0
    vigorous_met: float = 6.0
    met_error: float = 0.15
    mets: Mapping[str, float] = field(default_factory=dict, hash=False)
    treat_as: Mapping[str, str] = field(default_factory=dict, hash=False)
    cut_points_mg: Sequence[float] | None = None
    use_weight: bool = False

    def __post_init__(self) -> None:
        check_choice("energy.method", self.method, get_args(Method))
        check_number("energy.epoch_s", self.epoch_s, 1, 1800, whole=True)
        if 1800 % self.epoch_s:
            raise ArgumentError(
                f"energy.epoch_s is {self.epoch_s}; give a divisor of 1800, such as 5, 15 or 60"
            )
        if self.method == "van_hoek" and 60 % self.epoch_s:
            raise ArgumentError(f"energy.epoch_s is {self.epoch_s}, but van_hoek judges minutes; give 60")
        check_number("energy.moderate_met", self.moderate_met, 1.5, 25)
        check_number("energy.vigorous_met", self.vigorous_met, self.moderate_met, 25)
        check_number("energy.met_error", self.met_error, 0, 1)
        check_switch("energy.use_weight", self.use_weight)
        for name, example in (("mets", "jumping = 10.0"), ("treat_as", 'jogging = "running"')):
            object.__setattr__(self, name, _table(f"energy.{name}", getattr(self, name), example))
        for label, met in self.mets.items():
            check_number(f"energy.mets.{label}", met, 0.5, 25)
        for label, activity in self.treat_as.items():
            check_choice(f"energy.treat_as.{label}", activity, (*ACTIVITIES, *STAIRS_ONE_WAY))
        if self.cut_points_mg is not None:
            object.__setattr__(
                self, "cut_points_mg", _rising_three("energy.cut_points_mg", self.cut_points_mg)
            )

    def activity_for(self, label: str) -> str:
        """Give the activity that a classifier's label stands for.

        Parameters
        ----------
        label : str
            A label that a classifier gives.

        Returns
        -------
        str
            Its entry in `treat_as`, or the activity that it is known to mean, or else the label itself.

        Examples
        --------
        >>> from actiweek.week import EnergyRules
        >>> rules = EnergyRules(treat_as={"jogging": "running"})
        >>> rules.activity_for("jogging"), rules.activity_for("stepping"), rules.activity_for("rowing")
        ('running', 'walking', 'rowing')
        """
        return self.treat_as.get(label, LABEL_SYNONYMS.get(label, label))

    @property
    def sedentary_labels(self) -> list[str]:
        """The labels that mean sitting or lying."""
        labels = dict.fromkeys([*SEDENTARY, *LABEL_SYNONYMS, *self.treat_as])
        return [label for label in labels if self.activity_for(label) in SEDENTARY]

    def method_at(self, location: Location) -> Method:
        """Give the method of estimating METs that applies at a location.

        Parameters
        ----------
        location : {"thigh", "hip", "wrist"}
            Where the sensor was worn.

        Returns
        -------
        str
            The value of `method`, but always "enmo" on the wrist.

        Raises
        ------
        ArgumentError
            If `method` was not made for the location.

        Examples
        --------
        >>> from actiweek.week import EnergyRules
        >>> EnergyRules().method_at("thigh"), EnergyRules().method_at("wrist")
        ('model', 'enmo')
        """
        if location not in _MADE_FOR[self.method]:
            fitting = [method for method, places in _MADE_FOR.items() if location in places]
            raise ArgumentError(
                f"energy.method is {self.method!r}, which does not hold on the {location}; "
                f"choose from {', '.join(fitting)}"
            )
        return "enmo" if location == "wrist" else self.method


def _table(name: str, value: object, example: str) -> dict[str, object]:
    if not isinstance(value, Mapping) or not all(isinstance(label, str) for label in value):
        raise ArgumentError(f"{name} is {value!r}; give a table such as {{ {example} }}")
    return dict(sorted(value.items()))


def _words(name: str, value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple) or not all(isinstance(word, str) for word in value):
        raise ArgumentError(f"{name} is {value!r}; give a list of words in quotes")
    return tuple(value)


def _rising_three(name: str, value: object) -> tuple[float, ...]:
    if isinstance(value, list | tuple) and len(value) == 3:
        for number in value:
            check_number(name, number, 1, 8000)
        if value[0] < value[1] < value[2]:
            return tuple(value)
    raise ArgumentError(f"{name} is {value!r}; give three rising numbers: light, moderate and vigorous")
