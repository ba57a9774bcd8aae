"""The recordings in the order in which they need a look, each with its reasons."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from actiweek.cohort import Results
from actiweek.cohort._manifest import copies
from actiweek.report import _wording
from actiweek.report._review.doubts import WARNING_WEIGHT, Doubt, DoubtTables, find_doubts

STATES = ("Failed", "Check", "No verdict", "Fine")
"""From the most doubtful to the least."""
_SHOWN = (
    *("valid_days", "meets_who", "who_borderline", "no_verdict_reason"),
    *("who_min_per_week", "steps", "sedentary_min"),
)


class RecordingRow(NamedTuple):
    state: int
    """A place in `STATES`."""
    id: str
    page: str | None
    reasons: list[str]
    person: Mapping[str, Any]


def in_review_order(results: Results, pages: Mapping[str, str]) -> list[RecordingRow]:
    """A row per input file: by state, then by the weight of its doubts, then those with an unsure verdict."""
    wanted = [name for name in ("id", *_SHOWN) if name in results.participants.columns]
    people = {row["id"]: row for row in results.participants.select(wanted).iter_rows(named=True)}
    copy_of = {id: ids[1] if id == ids[0] else ids[0] for ids in copies(results.info) for id in ids}
    tables = DoubtTables(results.quality, results._days_in_brief, results.nights, results.periods)
    found = find_doubts(tables, bed_was_sought=results.info["settings"]["bed"]["detect"])
    ranked = []
    for quality in results.quality.iter_rows(named=True):
        id = quality["id"] or ""
        if quality["status"] == "failed":
            row = RecordingRow(0, id, None, _wording.sentences(quality["messages"]), dict.fromkeys(_SHOWN))
            ranked.append(((0, 0, False, id), row))
            continue
        person, warnings = people[id], _wording.sentences(quality["warnings"])
        if id in copy_of:
            warnings.insert(0, f"This file looks like a copy of that of {copy_of[id]}, and both are counted.")
        doubts = [*(Doubt(WARNING_WEIGHT, warning) for warning in warnings), *found.get(id, ())]
        urgent = [doubt.words for doubt in doubts if doubt.needs_check]
        others = [doubt.words for doubt in doubts if not doubt.needs_check]
        state = STATES.index("Check" if urgent else "No verdict" if person["meets_who"] is None else "Fine")
        reasons = [*urgent, *_wording.sentences(person["no_verdict_reason"]), *others]
        rank = (state, -sum(doubt.weight for doubt in doubts), not person["who_borderline"], id)
        ranked.append((rank, RecordingRow(state, id, pages.get(id), reasons, person)))
    return [row for _, row in sorted(ranked, key=lambda pair: pair[0])]
