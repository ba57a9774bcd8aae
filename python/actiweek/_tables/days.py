"""`days.csv`, `hours.csv` and `domains.csv`, which share the columns that add up."""

from collections.abc import Sequence

from actiweek._tables.schema import DATE, FLAG, ID, INTEGER, NUMBER, TEXT, TIME, ResultColumn, ResultTable
from actiweek._vocabulary import ACTIVITIES, INTENSITIES, NON_WEAR

MX_MINUTES = (2, 5, 15, 30, 60, 120, 480)

# Drops the last bits of a quotient, so that 86,400 s are exactly 1440 min.
_DECIMALS = 9


def _minutes(name: str, meaning: str, see: str | None = None) -> ResultColumn:
    return ResultColumn(name, NUMBER, "min", meaning, decimals=_DECIMALS, see=see)


def _activity_minutes(name: str, label: str) -> ResultColumn:
    return _minutes(name, f"Time `{label}`, on the body and out of bed. Null if the method cannot tell it.")


_DATE = ResultColumn(
    "date",
    DATE,
    "",
    "The calendar day, from local midnight to midnight. The first and last day are whole, with "
    "the unrecorded part missing.",
)
_VALID_DAYS = "guidelines.md#valid-days-and-the-week"
_INVALID_REASON = ResultColumn(
    "invalid_reason",
    TEXT,
    "",
    "The first rule that the day fails, then a colon and its figures. Null on a valid day.",
    see=_VALID_DAYS,
)
_ABOUT_THE_ROW = (
    ResultColumn("weekend", FLAG, "", "Whether the day is in the weekend."),
    _minutes(
        "day_min", "The length of the row: of a day, 1440, or 1380 or 1500 at a clock change; of an hour, 60."
    ),
    ResultColumn(
        "valid", FLAG, "", "Whether the day has enough wear, and signs of a person.", see=_VALID_DAYS
    ),
    _minutes("wear_min", "Time on the body, in bed or not."),
)
ROW_COLUMNS = (ID, _DATE, *_ABOUT_THE_ROW)

_ACTIVITY_COLUMNS = tuple(_activity_minutes(f"{label}_min", label) for label in ACTIVITIES)
# These add up to `day_min`.
PART_COLUMNS = (
    _minutes("missing_min", "Time without data, or outside the person's `start` and `end`."),
    _minutes("non_wear_min", "Time recorded, but not on the body."),
    _minutes("in_bed_min", "Time on the body and in bed."),
    _minutes(
        "unclassified_min",
        "Time on the body and out of bed, without an activity. On the wrist, that is all waking time.",
    ),
    *_ACTIVITY_COLUMNS,
)

WEAR_COLUMNS = (
    *(_minutes(f"{level}_min", f"Time at the intensity `{level}`.") for level in INTENSITIES),
    _minutes("mvpa_min", "Moderate plus vigorous time."),
    _minutes(
        "mvpa_in_1min_bouts_min",
        "The part of `mvpa_min` in unbroken bouts of at least 1 min. With the default epoch of a minute, "
        "that is nearly all of it.",
    ),
    _minutes("mvpa_in_10min_bouts_min", "The part of `mvpa_min` in unbroken bouts of at least 10 min."),
    *(
        _minutes(
            f"{level}_{end}_min",
            f"`{level}_min` if this person's true METs lie at the {end} end of the model's error.",
            see="guidelines.md#the-interval",
        )
        for level in ("mvpa", "vigorous")
        for end in ("low", "high")
    ),
    _minutes("unknown_intensity_min", "Time on the body and out of bed, without an intensity. Never null."),
    ResultColumn(
        "met_h",
        NUMBER,
        "MET h",
        "The sum of `met` over all time on the body, in bed too. Null if METs only stand for intensities.",
        decimals=_DECIMALS,
    ),
    ResultColumn("steps", NUMBER, "steps", "The sum of the seconds' `steps`.", decimals=_DECIMALS),
    _minutes(
        "prolonged_sitting_min",
        "Sitting or lying, out of bed, in unbroken bouts of 30 min or more. Null on the wrist.",
    ),
    ResultColumn(
        "sitting_breaks",
        INTEGER,
        "count",
        "Changes from sitting or lying to another activity, out of bed. Null on the wrist.",
    ),
    ResultColumn("mean_enmo_mg", NUMBER, "mg", "The mean of `enmo_mg` on the body, in bed too.", decimals=3),
)

# These do not add up, so only days have them. A person's mean is over the days on which they are known.
PATTERN_COLUMNS = (
    ResultColumn(
        "peak_1min_cadence_spm",
        NUMBER,
        "steps/min",
        "The steps in the day's best clock minute.",
        decimals=_DECIMALS,
    ),
    ResultColumn(
        "peak_30min_cadence_spm",
        NUMBER,
        "steps/min",
        "The mean steps in the day's best 30 clock minutes, consecutive or not.",
        decimals=_DECIMALS,
    ),
    _minutes(
        "usual_sitting_bout_min",
        "The duration-weighted median bout: half of the day's sitting and lying is in bouts up to "
        "this length.",
    ),
    ResultColumn(
        "intensity_gradient",
        NUMBER,
        "",
        "The slope of ln(minutes) on ln(mg), over the 25 mg bins of ENMO that hold any time (Rowlands "
        "2018). More negative is less active. Null with under three bins.",
        decimals=3,
    ),
    ResultColumn(
        "intensity_intercept",
        NUMBER,
        "ln(min)",
        "The intercept of the line whose slope is `intensity_gradient`.",
        decimals=3,
    ),
    *(
        ResultColumn(
            f"m{minutes}_mg",
            NUMBER,
            "mg",
            f"MX (Rowlands 2019): the ENMO that the day's most active {minutes} minutes reach, consecutive "
            "or not. Null with less wear than that.",
            decimals=3,
        )
        for minutes in MX_MINUTES
    ),
)

_VENDOR_STEPS = ResultColumn(
    "vendor_steps",
    NUMBER,
    "steps",
    "The steps as an activPAL Events export counts them, with pedalling. Null for other sources.",
    decimals=_DECIMALS,
)
_HOUR_START = ResultColumn(
    "start", TIME, "", "The start of the hour. The hour that autumn repeats has two rows."
)
_DOMAIN_COLUMNS = (
    ResultColumn(
        "domain",
        TEXT,
        "",
        "The diary's activity, in lower case, or `other` for the rest of the day. Where entries "
        "overlap, the shorter one has the time.",
    ),
    _minutes("duration_min", "The domain's time on that day, within the recording; the same as `day_min`."),
)
_SHARED = (*_ABOUT_THE_ROW, *PART_COLUMNS, *WEAR_COLUMNS)

DAYS = ResultTable(
    "days", (ID, _DATE, *_SHARED, *PATTERN_COLUMNS, _VENDOR_STEPS, _INVALID_REASON), in_week="days"
)
HOURS = ResultTable("hours", (ID, _HOUR_START, _DATE, *_SHARED), in_week="hours")
DOMAINS = ResultTable("domains", (ID, _DATE, *_DOMAIN_COLUMNS, *_SHARED), in_week="domains", needs_diary=True)

_TAKEN = {*DAYS.names, *HOURS.names, *DOMAINS.names} - {column.name for column in _ACTIVITY_COLUMNS}


def with_activities(table: ResultTable, activities: Sequence[str]) -> ResultTable:
    """`DAYS`, `HOURS` or `DOMAINS` with a column for each of a model's labels that it does not have yet."""
    own = [label for label in dict.fromkeys(activities) if label not in (*ACTIVITIES, NON_WEAR)]
    columns = (_activity_minutes(activity_column(label), label) for label in own)
    return table.inserting(columns, after=_ACTIVITY_COLUMNS[-1].name)


def activity_column(label: str) -> str:
    """The column of an activity; a label such as `sedentary`, whose column is taken, gets a prefix."""
    name = f"{label}_min"
    return f"activity_{name}" if name in _TAKEN or label.startswith(("weekday_", "weekend_")) else name


def activity_labels(day_columns: Sequence[str]) -> list[str]:
    """The activities that have a column among these: the reverse of `activity_column`."""
    columns = [name for name in day_columns if name.endswith("_min") and name not in _TAKEN]
    labels = (name.removesuffix("_min") for name in columns)
    return [
        own if activity_column(own := label.removeprefix("activity_")) == f"{label}_min" else label
        for label in labels
    ]
