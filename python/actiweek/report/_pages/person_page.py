"""A person's page."""

from collections.abc import Iterator, Mapping
from math import ceil
from pathlib import PureWindowsPath
from typing import Any

from actiweek._tables.participants import as_declared
from actiweek.report import _wording
from actiweek.report._charts.day_charts import mets, strips
from actiweek.report._charts.day_parts import is_worn_at_night
from actiweek.report._charts.minutes import Minutes
from actiweek.report._charts.person_charts import summary_charts, target_min
from actiweek.report._day_sentences import valid_day_rule
from actiweek.report._pages.templating import render
from actiweek.report._review.doubts import DoubtTables, find_doubts
from actiweek.report._review.week_data import invalid_words, stretches, week_data
from actiweek.report._sleep_words import FIGURES
from actiweek.report._stored_run import settings_of_run
from actiweek.week import Week

_MOST_DAYS_ON_A_SHEET = 9


def person_page(week: Week, *, settings: Mapping[str, Any]) -> str:
    """A whole HTML page. `settings` are those of `run.json`."""
    rules = settings_of_run(settings)
    summary, quality = as_declared(week.summary).row(0, named=True), week.quality.row(0, named=True)
    minutes = Minutes.of(week)
    days_at_once = ceil(len(minutes.dates) / ceil(len(minutes.dates) / _MOST_DAYS_ON_A_SHEET))
    sheets = [minutes[first : first + days_at_once] for first in range(0, len(minutes.dates), days_at_once)]
    levels = {"moderate_met": rules.energy.moderate_met, "vigorous_met": rules.energy.vigorous_met}
    listed = stretches(week)
    tables = DoubtTables(week.quality, week.days, week.nights, week.periods)
    doubts = find_doubts(tables, bed_was_sought=rules.bed.detect).get(quality["id"], [])
    return render(
        "person.html",
        scripts=("marks_client", "clock", "days", "marking"),
        week=week_data(week, minutes, listed),
        stretches=listed,
        doubts=[doubt.words for doubt in doubts],
        invalid_words=invalid_words,
        summary=summary,
        quality=quality,
        period=_wording.period(minutes.dates[0], minutes.dates[-1]),
        target=target_min(summary),
        no_verdict=_wording.sentences(summary["no_verdict_reason"]),
        has_nights=is_worn_at_night(summary["wear_min"]),
        sleep=[(words(summary[c]), name, note) for c, name, words, note in FIGURES if summary[c] is not None],
        charts=summary_charts(week),
        strips=[strips(sheet, week.diary) for sheet in sheets],
        mets=[chart for sheet in sheets if (chart := mets(sheet, **levels)).legend],
        levels=levels,
        days=week.days.rows(named=True),
        valid_day_rule=valid_day_rule(rules.days, quality["location"], week.days),
        messages=_wording.sentences(quality["warnings"]),
        facts=list(_facts(quality)),
        details=list(_details(quality)),
    )


def _facts(quality: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Names and values for the participant, without the file's folder: the page may be handed out."""
    device = "Not named in the file" if quality["device"] == "unknown" else quality["device"]
    yield "Sensor", device + (f", {quality['rate_hz']:g} readings a second" if quality["rate_hz"] else "")
    yield "Worn on", f"The {quality['location']}"
    lost = [
        f"{_wording.duration(quality[column])} {words}"
        for column, words in (("non_wear_min", "not worn"), ("missing_min", "without data"))
        if quality[column] >= 0.5
    ]
    yield (
        "Length",
        _wording.duration(quality["span_min"])
        + (f", of which {_wording.listed(lost)}" if lost else ", all of it worn"),
    )
    if quality.get("corrected_min"):
        yield "Corrected", f"{_wording.duration(quality['corrected_min'])} of what was detected"
    if quality["diary_agreement"] is not None:
        yield (
            "Diary",
            f"Agrees with the sensor for {quality['diary_agreement']:.0%} of the time that can be compared",
        )
    if quality["file"]:
        yield "File", PureWindowsPath(quality["file"]).name


def _details(quality: Mapping[str, Any]) -> Iterator[str]:
    """Sentences on the quality of the recording, for whoever checks it."""
    warnings = _wording.sentences(quality["warnings"])
    yield from (note for note in _wording.sentences(quality["messages"]) if note not in warnings)
    yield from (f"Mounting: {period}." for period in (quality["mounting"] or "").split(" | ") if period)
    if quality["mounting"]:
        yield (
            "Here x, y and z are the sensor's own axes. “Up is +x (7 deg off)” would mean that x points up "
            "when the person stands, but for 7 degrees."
        )
    before_mg, after_mg = quality["calibration_error_before_mg"], quality["calibration_error_after_mg"]
    if after_mg is not None:
        correction = "" if before_mg == after_mg else f", down from {before_mg:.0f} mg before calibration"
        yield f"At rest the sensor is {after_mg:.0f} mg away from 1 g on average{correction}."
