"""The rules for a valid day and for the verdict, in words."""

from collections.abc import Iterator

import polars as pl

from actiweek._vocabulary import LOCATIONS, Location
from actiweek.report._stored_run import ANY_DAYS, Contributors, is_measured
from actiweek.report._wording import counted, listed
from actiweek.week._guidelines import ADULT_MIN_PER_WEEK, CHILD_MIN_PER_DAY
from actiweek.week._rules import DayRules
from actiweek.week._settings import Settings
from actiweek.week._summary.valid_days import VALID_DAY


def valid_day_rule(rules: DayRules, location: Location, days: pl.DataFrame) -> str:
    """The rule that judged these days, as one or two sentences that go on from "A day was valid with"."""
    wear_h, waking_h = rules.hours_needed(location)
    if wear_h > waking_h > 0:
        hours = f"at least {wear_h:g} hours of wear, {waking_h:g} of them out of bed"
    elif wear_h or waking_h:
        hours = f"at least {waking_h or wear_h:g} hours of wear{' out of bed' if waking_h else ''}"
    else:
        hours = "any wear out of bed"
    steps = VALID_DAY.min_steps if rules.min_steps is None else rules.min_steps
    percent = rules.max_posture_percent or VALID_DAY.max_posture_percent
    signs = []
    if steps and location != "wrist":
        if is_measured(days, "steps"):
            signs.append(f"fewer than {steps:,} steps")
        elif days["walking_min"].count():
            signs.append(f"under {VALID_DAY.min_walking_s} seconds of walking")
    if percent < 100:
        kind = "sedentary" if location == "wrist" else "in one posture"
        signs.append(f"over {percent:g}% of the time out of bed spent {kind}")
    return f"{hours}." + (f" Days with {listed(signs, 'or with')} did not count." if signs else "")


def day_sentences(settings: Settings, people: Contributors) -> Iterator[str]:
    rules = settings.days
    places = [place for place in LOCATIONS if place in people.quality["location"]]
    for place in places:
        opening = f"On the {place}, a" if places[1:] else "A"
        yield f"{opening} calendar day was valid with {valid_day_rule(rules, place, people.days)}"
    if settings.bed.detect and rules.max_days_without_bed < ANY_DAYS:
        yield (
            "Days that were worn throughout but had no time in bed were left out if more than "
            f"{rules.max_days_without_bed} came in a row."
        )
    kinds = [(rules.min_weekdays, "weekday"), (rules.min_weekend_days, "weekend day")]
    including = listed(counted(least, kind) for least, kind in kinds if least)
    yield (
        f"Participants needed {counted(rules.min_days, 'valid day')}"
        f"{f', including {including}' if including else ''}."
    )
    yield "Valid days were scaled to a week, weighting weekdays and weekend days by their share of it."
    if not is_measured(people.days, "mvpa_min"):
        return
    yield (
        "Adults, and people of unknown age, met the aerobic guideline of the World Health Organization "
        f"(2020) with at least {ADULT_MIN_PER_WEEK} minutes of moderate to vigorous activity a week. "
        "Vigorous minutes counted twice, and there was no minimum bout length."
    )
    if "child" in people.participants["guideline_age_group"]:
        yield (
            f"Children aged 5 to 17 needed an average of {CHILD_MIN_PER_DAY} minutes a day, with vigorous "
            "minutes counted once."
        )
    yield "Muscle-strengthening activity was not measured."
