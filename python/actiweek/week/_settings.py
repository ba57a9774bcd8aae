"""Every choice that changes a result, and the TOML file that holds them."""

import tomllib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from difflib import get_close_matches
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Literal

from actiweek._checks import check_choice, check_clock_zone, check_number, check_switch, check_timezone
from actiweek._errors import ArgumentError
from actiweek._file_system import cause_of
from actiweek._vocabulary import LOCATIONS, Location
from actiweek._zones import zone_names
from actiweek.io._layout import TableLayout
from actiweek.io._spreadsheet.dialect import Dialect, MissingCodes
from actiweek.io._study.diaries.sleep_log import DIARY_DATES, DiaryDate
from actiweek.io._study.replicate_kinds import Replicates, checked_replicates
from actiweek.io._study.stated import StudyTable, check_columns, checked_missing_codes, dialect_of
from actiweek.week._rules import DayRules, EnergyRules

Config = str | PathLike[str] | Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class WearRules:
    """How non-wear is found.

    Parameters
    ----------
    detect : bool, default=True
        Whether to look for non-wear. If false, all recorded time counts as worn.
    min_still_min : float, default=90
        The minutes in one pose that make non-wear when there is no other sign of it.
    use_temperature : bool, default=True
        Whether to use the device's thermometer, if it has one.
    """

    detect: bool = True
    min_still_min: float = 90.0
    use_temperature: bool = True

    def __post_init__(self) -> None:
        check_switch("wear.detect", self.detect)
        check_number("wear.min_still_min", self.min_still_min, 10, 1440)
        check_switch("wear.use_temperature", self.use_temperature)


@dataclass(frozen=True, kw_only=True)
class BedRules:
    """How time in bed is found.

    Parameters
    ----------
    detect : bool, default=True
        Whether to look for time in bed.
    min_night_h : float, default=3
        The fewest hours in bed that count as a night.
    max_break_min : float, default=15
        The most minutes out of bed that a night is joined across. At the wrist, this holds only between a
        diary's entries.
    """

    detect: bool = True
    min_night_h: float = 3.0
    max_break_min: float = 15.0

    def __post_init__(self) -> None:
        check_switch("bed.detect", self.detect)
        check_number("bed.min_night_h", self.min_night_h, 0.5, 12)
        check_number("bed.max_break_min", self.max_break_min, 0, 60)


@dataclass(frozen=True, kw_only=True)
class Settings:
    """A whole settings file: the settings above its first section, and a field per section.

    Parameters
    ----------
    location : {"thigh", "hip", "wrist"}, default="thigh"
        Where the sensor was worn. The hip includes the waist and the lower back.
    model : str, default=None
        A model's name or file. A relative path may start from the settings file. None means the model that is
        shipped for the location.
    timezone : str, default=None
        The wearers' time zone, such as ``"Europe/London"``. Without it, times are the device's clock.
    clock_zone : str, default=None
        The zone that the devices' clocks were set to, if that is not `timezone`: a name, an offset such as
        ``"+01:00"``, or ``"header"`` for each file's own.
    date_order : {"dmy", "mdy"}, default=None
        How to read a date such as 03/04/2024, if the data do not show it.
    diary_date : {"evening", "bedtime", "morning", "day"}, default=None
        What the dates of a sleep log stand for, if the log does not show it.
    missing_codes : list or dict, default=()
        Codes that mean "no value" in the tables that you type, such as ``[999, -9]``.
    survey_replicates : str, float or list of float, default=None
        How the replicate weights were made, such as ``"bootstrap"``, or their scales.
    calibrate : bool, default=True
        Whether to correct each axis's scale and offset, so that a sensor at rest reads 1 g.
    propass : bool, default=False
        Whether to write ProPASS's day variables to ``propass.csv``.
    """

    location: Location = "thigh"
    model: str | None = None
    timezone: str | None = None
    clock_zone: str | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    diary_date: DiaryDate | None = None
    missing_codes: MissingCodes = ()
    survey_replicates: Replicates = None
    calibrate: bool = True
    propass: bool = False
    wear: WearRules = field(default_factory=WearRules)
    bed: BedRules = field(default_factory=BedRules)
    energy: EnergyRules = field(default_factory=EnergyRules)
    days: DayRules = field(default_factory=DayRules)
    table: TableLayout = field(default_factory=TableLayout)
    columns: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_choice("location", self.location, LOCATIONS)
        if not isinstance(self.model, str | None):
            raise ArgumentError(f"model is {self.model!r}; give a model's name or file, in quotes")
        if self.timezone is not None:
            check_timezone(self.timezone)
        if self.clock_zone is not None:
            check_clock_zone(self.clock_zone)
        if self.date_order is not None:
            check_choice("date_order", self.date_order, ("dmy", "mdy"))
        if self.diary_date is not None:
            check_choice("diary_date", self.diary_date, DIARY_DATES)
        check_switch("calibrate", self.calibrate)
        check_switch("propass", self.propass)
        object.__setattr__(
            self, "survey_replicates", checked_replicates("survey_replicates", self.survey_replicates)
        )
        check_columns(self.columns)
        object.__setattr__(self, "missing_codes", checked_missing_codes(self.missing_codes))

    def to_dict(self) -> dict[str, Any]:
        """Plain values that JSON can hold, and that `load_settings` takes back."""
        values = asdict(self)
        if self.table.start is not None:
            values["table"]["start"] = str(self.table.start)
        return values

    def dialect(self, table: StudyTable) -> Dialect:
        """The study's own headings and codes for missing in one of its typed tables."""
        return dialect_of(table, self.columns, self.missing_codes)

    def layout(self) -> TableLayout:
        """How to read a raw table: the zone and the date order hold for it too."""
        clock_zone = self.clock_zone if self.timezone and self.clock_zone in zone_names() else None
        return replace(
            self.table,
            timezone=self.table.timezone or clock_zone or self.timezone,
            date_order=self.table.date_order or self.date_order,
        )


_SECTIONS: dict[str, type] = {
    "wear": WearRules,
    "bed": BedRules,
    "energy": EnergyRules,
    "days": DayRules,
    "table": TableLayout,
}


def load_settings(config: Config | None = None, **overrides: Any) -> Settings:
    """Settings from a TOML file or a mapping like one. An override that is not None takes precedence."""
    if config is None or isinstance(config, Mapping):
        settings = _settings_from(config or {})
    elif isinstance(config, str | PathLike):
        settings = _read_settings(Path(config))
    else:
        raise ArgumentError(f"config is {config!r}; give a TOML file's path or a dict")
    stated = {name: value for name, value in overrides.items() if value is not None}
    return replace(settings, **{n: fspath(v) if isinstance(v, PathLike) else v for n, v in stated.items()})


def _read_settings(path: Path) -> Settings:
    try:
        settings = _settings_from(tomllib.loads(_decoded(path.read_bytes())))
    except OSError as error:
        raise ArgumentError(f"{path}: cannot be read: {cause_of(error)}") from None
    except (tomllib.TOMLDecodeError, UnicodeError) as error:
        advice = "words need quotes, and a Windows path 'single' ones"
        raise ArgumentError(f"{path}: is not valid TOML: {error}; {advice}") from None
    except ArgumentError as error:
        raise ArgumentError(f"{path}: {error}") from None
    if settings.model and (beside := path.parent / settings.model).is_file():
        return replace(settings, model=str(beside))
    return settings


def _decoded(saved: bytes) -> str:
    """Notepad may add a byte-order mark, or save as UTF-16 or in a Windows code page."""
    if saved[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return saved.decode("utf-16")
    try:
        return saved.decode("utf-8-sig")
    except UnicodeDecodeError:
        return saved.decode("cp1252")


def _settings_from(values: Mapping[str, Any]) -> Settings:
    _refuse_unknown(values, Settings, prefix="")
    sections = {}
    for name, kind in _SECTIONS.items():
        section = values.get(name, {})
        if isinstance(section, Mapping):
            _refuse_unknown(section, kind, prefix=f"{name}.")
            section = kind(**section)
        elif not isinstance(section, kind):
            raise ArgumentError(f"{name} is {section!r}; write [{name}] with its settings below it")
        sections[name] = section
    return Settings(**{**values, **sections})


def _refuse_unknown(values: Mapping[str, Any], kind: type, prefix: str) -> None:
    known = [setting.name for setting in fields(kind)]
    homes = {
        setting.name: f"under [{section}]"
        for section, rules in _SECTIONS.items()
        for setting in fields(rules)
    } | {setting.name: "above the first [section]" for setting in fields(Settings)}
    for name in values:
        if name in known:
            continue
        if name in homes:
            advice = f"it belongs {homes[name]}"
        elif close := get_close_matches(str(name).lower(), known, n=1):
            advice = f"did you mean {close[0]}?"
        else:
            advice = f"choose from {', '.join(known)}"
        raise ArgumentError(f"there is no setting {prefix}{name}; {advice}")
