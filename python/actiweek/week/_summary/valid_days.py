"""Which days are valid, and why the others are not: enough wear, and a person in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import polars as pl

from actiweek._intervals import HOUR_S, MINUTE_S
from actiweek._tables.days import activity_column
from actiweek._vocabulary import NON_WEAR, STEPPING, Location
from actiweek.week._rules import DayRules, EnergyRules


@dataclass(frozen=True)
class ValidDayThresholds:
    """The defaults of `DayRules`, and the days on which they hold."""

    min_steps: int = 500
    max_posture_percent: float = 95.0
    full_day_s: int = 10 * HOUR_S
    """These three are Winkler's (2016). A shorter day needs steps in proportion."""
    min_walking_s: int = 30
    """ProPASS's sign of a person, for sources that count no steps."""
    night_worn_s: int = 20 * HOUR_S
    """ProPASS's day: with this much wear, some of the night was seen."""
    min_telling_s: int = 4 * HOUR_S
    """Ours: anybody may keep still for less, so a short session needs no sign of a person."""


VALID_DAY = ValidDayThresholds()

# A reason is one of these, then a colon and the day's own figures.
NO_DATA, LITTLE_WEAR, LITTLE_WAKING = "no data", "too little wear", "too little wear out of bed"
FEW_STEPS, ONE_POSTURE, NO_BED = "too few steps", "one posture", "no time in bed"
NO_MOVEMENT = "hardly any movement"

_Fault = tuple[pl.Expr, pl.Expr]
_worn_s, _awake_s = pl.col("usable_s"), pl.col("usable_awake_s")


def with_validity(
    days: pl.LazyFrame,
    keys: Sequence[str],
    location: Location,
    activities: Sequence[str],
    rules: DayRules,
    energy: EnergyRules,
) -> pl.LazyFrame:
    """Add `valid` and `invalid_reason`, the first rule that the day fails, to the totals of whole days."""
    labels = [label for label in dict.fromkeys(activities) if label != NON_WEAR]
    faults = (
        *_lack_of_wear(*rules.hours_needed(location)),
        *_lack_of_steps(labels, rules, energy),
        *_one_posture(labels, rules, energy),
        _lack_of_bed(keys, rules),
    )
    reason = pl.coalesce(pl.when(fails).then(words) for fails, words in faults)
    return (
        days.sort(*keys, "date")
        .with_columns(invalid_reason=reason)
        .with_columns(valid=pl.col("invalid_reason").is_null())
    )


def invalid_day_warnings(days: pl.DataFrame, rules: DayRules) -> list[str]:
    """Warnings on a person's days that have their hours and still do not count, with the way to keep them."""
    kinds = [reason.partition(":")[0] for reason in days["invalid_reason"].drop_nulls()]
    warnings = []
    if still := sum(kind in (FEW_STEPS, ONE_POSTURE, NO_MOVEMENT) for kind in kinds):
        warnings.append(
            f"{still} day(s) with enough wear show too little movement to be valid (see invalid_reason in "
            "days.csv); for people who hardly walk, set min_steps = 0 and max_posture_percent = 100 under "
            "[days] in the settings"
        )
    worn_throughout = days.filter(pl.col("wear_min") * MINUTE_S >= VALID_DAY.night_worn_s)
    in_bed = worn_throughout["invalid_reason"].str.starts_with(LITTLE_WAKING).sum()
    if in_bed and rules.min_waking_wear_h is None:  # Whoever set the hours means such days to fail.
        warnings.append(
            f"{in_bed} whole day(s) have too little time out of bed to be valid; for people who hardly walk, "
            "set min_waking_wear_h = 0, min_steps = 0 and max_posture_percent = 100 under [days] in the "
            "settings"
        )
    if sleepless := kinds.count(NO_BED):
        warnings.append(
            f"{sleepless} whole day(s) without time in bed are not valid; "
            "give a diary, or raise max_days_without_bed under [days] in the settings"
        )
    return warnings


def _lack_of_wear(wear_h: float, waking_h: float) -> Iterator[_Fault]:
    def short(kind: str, had_s: pl.Expr, needed_h: float) -> _Fault:
        # Rounded down, so that a day that just falls short does not seem to have its hours.
        words = pl.format(f"{kind}: {{}} h of the {needed_h:g} needed", (had_s // 360 / 10).round(1))
        return had_s < round(needed_h * HOUR_S), words

    yield pl.col("wear_min") + pl.col("non_wear_min") == 0, pl.lit(NO_DATA)
    yield short(LITTLE_WEAR, _worn_s, wear_h)
    yield short(LITTLE_WAKING, _awake_s, waking_h)
    yield _awake_s < 1, pl.lit(f"{LITTLE_WAKING}: none")


def _lack_of_steps(labels: list[str], rules: DayRules, energy: EnergyRules) -> Iterator[_Fault]:
    steps = pl.col("steps")
    if rules.min_steps is None:
        in_proportion = VALID_DAY.min_steps * _worn_s.clip(None, VALID_DAY.full_day_s) // VALID_DAY.full_day_s
        needed = pl.when(_worn_s >= VALID_DAY.min_telling_s).then(in_proportion).otherwise(0)
    else:
        needed = pl.lit(rules.min_steps)
    yield steps < needed, pl.format(f"{FEW_STEPS}: {{}} of the {{}} needed", steps.cast(pl.Int64), needed)

    if "walking" in map(energy.activity_for, labels):
        on_foot_s = _seconds_of([label for label in labels if energy.activity_for(label) in STEPPING])
        words = pl.lit(f"{FEW_STEPS}: under {VALID_DAY.min_walking_s} s of walking")
        yield steps.is_null() & (needed > 0) & (on_foot_s < VALID_DAY.min_walking_s), words


def _one_posture(labels: list[str], rules: DayRules, energy: EnergyRules) -> Iterator[_Fault]:
    """Sitting and lying are one posture. Where there are none, as on the wrist, sedentary time stands in."""
    stated = rules.max_posture_percent
    limit = VALID_DAY.max_posture_percent if stated is None else stated
    applies = _worn_s >= (VALID_DAY.min_telling_s if stated is None else 0)

    def fills_the_day(kind: str, name: str, time_s: pl.Expr) -> _Fault:
        percent = (100 * time_s / _awake_s).round(1)
        words = pl.concat_str(pl.lit(f"{kind}: {name} for "), percent, pl.lit(" % of the time out of bed"))
        return applies & (100 * time_s > limit * _awake_s), words

    if seated := [label for label in labels if label in energy.sedentary_labels]:
        yield fills_the_day(ONE_POSTURE, "sitting or lying", _seconds_of(seated))
    for label in labels:
        if label not in seated:
            yield fills_the_day(ONE_POSTURE, label, _seconds_of([label]))
    yield fills_the_day(NO_MOVEMENT, "sedentary", (pl.col("sedentary_min") * MINUTE_S).round())


def _lack_of_bed(keys: Sequence[str], rules: DayRules) -> _Fault:
    """Days running with sleep counted as waking. Somebody who has no bed at all had none looked for."""
    in_bed_min = pl.col("in_bed_min")
    sleepless = (_worn_s >= VALID_DAY.night_worn_s) & (in_bed_min == 0)
    running = pl.len().over(*keys, sleepless.rle_id())
    has_bed = (in_bed_min.max().over(keys) if keys else in_bed_min.max()) > 0
    words = pl.format(f"{NO_BED}: none on {{}} day(s) running", running)
    return has_bed & sleepless & (running > rules.max_days_without_bed), words


def _seconds_of(labels: Sequence[str]) -> pl.Expr:
    """Null where the source cannot tell activities."""
    minutes = pl.sum_horizontal(map(activity_column, labels), ignore_nulls=False)
    return (minutes * MINUTE_S).round()
