"""The recordings in the order in which they need a look, each with its reasons."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from actiweek.cohort import Results
from actiweek.cohort._flow import (
    FAILED,
    IMPLAUSIBLE,
    INCLUDED,
    NO_DATA,
    NO_VALID_DAY,
    NO_WEIGHT,
    NOT_RAKED,
    TOO_FEW_DAYS,
)
from actiweek.cohort._manifest import copies
from actiweek.report import _wording
from actiweek.report._review.doubts import WARNING_WEIGHT, Doubt, DoubtTables, find_doubts
from actiweek.report._stored_run import flow_of, settings_of_run
from actiweek.week._rules import DayRules

CHECK, NO_VERDICT, FINE = "Check", "No verdict", "Fine"
"""The states of those in the estimates. The others have the reason for being left out as theirs."""
_LEFT_OUT = (TOO_FEW_DAYS, NO_VALID_DAY, IMPLAUSIBLE, NO_WEIGHT, NOT_RAKED, NO_DATA, FAILED)
_ORDER = (CHECK, *(outcome.label for outcome in _LEFT_OUT), NO_VERDICT, FINE)
"""Doubts about the estimates come first, then those who are left out, the nearest to counting first."""
_SHOWN = (
    *("valid_days", "meets_who", "who_borderline", "no_verdict_reason"),
    *("who_min_per_week", "steps", "sedentary_min"),
)


class RecordingRow(NamedTuple):
    state: str
    id: str
    page: str | None
    reasons: list[str]
    person: Mapping[str, Any]
    is_worth_a_look: bool = False
    """Whether there is a doubt, and correcting it could change the estimates."""


def in_review_order(results: Results, pages: Mapping[str, str]) -> list[RecordingRow]:
    """A row per input file: by state, then those worth a look, then by the weight of their doubts."""
    wanted = [name for name in ("id", *_SHOWN) if name in results.participants.columns]
    people = {row["id"]: row for row in results.participants.select(wanted).iter_rows(named=True)}
    copy_of = {id: ids[1] if id == ids[0] else ids[0] for ids in copies(results.info) for id in ids}
    tables = DoubtTables(results.quality, results._days_in_brief, results.nights, results.periods)
    settings = settings_of_run(results.info["settings"])
    found = find_doubts(tables, bed_was_sought=settings.bed.detect)
    ranked = []
    for quality, (id, outcome) in zip(
        results.quality.iter_rows(named=True), flow_of(results).rows, strict=True
    ):
        if outcome is FAILED:
            reasons = _wording.sentences(quality["messages"])
            ranked.append((0, RecordingRow(outcome.label, id, None, reasons, dict.fromkeys(_SHOWN))))
            continue
        person, warnings = people[id], _wording.sentences(quality["warnings"])
        if id in copy_of:
            warnings.insert(0, f"This file looks like a copy of that of {copy_of[id]}, and both are counted.")
        doubts = [*(Doubt(WARNING_WEIGHT, warning) for warning in warnings), *found.get(id, ())]
        urgent = [doubt.words for doubt in doubts if doubt.needs_check]
        others = [doubt.words for doubt in doubts if not doubt.needs_check]
        if outcome is INCLUDED:
            state = CHECK if urgent else NO_VERDICT if person["meets_who"] is None else FINE
            is_worth_a_look = bool(doubts)
        else:
            state = outcome.label
            lacks_days = outcome in (TOO_FEW_DAYS, NO_VALID_DAY)
            is_worth_a_look = bool(doubts) and lacks_days and _is_long_enough(quality, settings.days)
        reasons = [*urgent, *_wording.sentences(person["no_verdict_reason"]), *others]
        row = RecordingRow(state, id, pages.get(id), reasons, person, is_worth_a_look)
        ranked.append((sum(doubt.weight for doubt in doubts), row))
    return [row for _, row in sorted(ranked, key=lambda pair: _rank(*pair))]


def _rank(weight: int, row: RecordingRow) -> tuple[int, bool, int, bool, str]:
    return _ORDER.index(row.state), not row.is_worth_a_look, -weight, not row.person["who_borderline"], row.id


def _is_long_enough(quality: Mapping[str, Any], rules: DayRules) -> bool:
    """Whether the recording has the hours for enough valid days. No correction adds data."""
    needed_min = rules.min_days * 60 * max(rules.hours_needed(quality["location"]))
    return bool(quality["span_min"] - quality["missing_min"] >= needed_min)
