"""The few lines that close a run."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from actiweek._messages import some
from actiweek._run._progress import plain
from actiweek.cohort import Results, _paths
from actiweek.cohort._flow import INCLUDED, QUALITY_COLUMNS, columns_needed, participant_flow
from actiweek.cohort._manifest import UNMATCHED_WORDS, copies
from actiweek.cohort._population.design import DesignRecord

_NAMED, _REST = 8, " ... (all are in run.json)"


def summary(results: Results, out: Path) -> str:
    lines = ["", *_outcome(results), *_loose_ends(results), "", f"Tables: {out}"]
    if (out / _paths.INDEX).is_file():
        lines.append(f"Report: {out / _paths.INDEX}")
    return "\n".join(map(plain, lines))


def _outcome(results: Results) -> Iterator[str]:
    statuses = Counter(entry["status"] for entry in results.info["inputs"])
    total = statuses.total()
    counts = f"{statuses['ok']} ok, {statuses['warning']} with warnings, {statuses['failed']} failed"
    advice = " (quality.csv says why)" if statuses["ok"] < total else ""
    yield f"{total} recording{'s' * (total != 1)}: {counts}{advice}"
    if statuses["failed"] < total:
        yield from _estimates(results)


def _estimates(results: Results) -> Iterator[str]:
    design = DesignRecord(**results.info["design"])
    people = results._columns(
        "participants", "meets_who", *columns_needed(results._kinds("participants"), design)
    )
    flow = participant_flow(results._columns("quality", *QUALITY_COLUMNS), people, design)
    included = flow.ids(INCLUDED)
    heading = "With enough valid days" if design.failure else "In the estimates"
    days = f"{flow.valid_days} valid day{'s' * (flow.valid_days != 1)}"
    yield f"{heading}: {len(included)} of {len(flow.rows)}" + (f", with {days}" if included else "")
    if reasons := [f"{outcome.label.lower()} ({count})" for outcome, count in flow.left_out()]:
        yield f"Left out: {', '.join(reasons)}"
    if verdicts := Counter(people["meets_who"].filter(people["id"].is_in(included))):
        unknown = f", {verdicts[None]} without a verdict" if verdicts[None] else ""
        yield f"WHO guideline: met by {verdicts[True]}, not met by {verdicts[False]}{unknown}"


def _loose_ends(results: Results) -> Iterator[str]:
    if results.info["design"]["failure"]:
        yield "cohort.csv has no estimates, as raking failed (the warning above says why)"
    if warnings := results.info["warnings"]:
        yield f"Warnings about the study's tables and files: {len(warnings)} (above, and in run.json)"
    if older := [entry["id"] for entry in results.info["inputs"] if "made_with" in entry]:
        yield _listed("Kept as made with other settings or another version", older)
    skipped = results.info["skipped"]
    if repeats := [f"{entry['file']} ({entry['same_as']})" for entry in skipped if "same_as" in entry]:
        yield _listed("Copies and exports, skipped so that each recording counts once", repeats)
    if others := [entry["file"] for entry in skipped if "same_as" not in entry]:
        yield _listed("Other files, skipped", others)
    for kind, heading in UNMATCHED_WORDS.items():
        if names := results.info["unmatched"].get(kind):
            yield _listed(heading, names)
    if alike := [some(ids, _NAMED, between=" = ", rest=_REST) for ids in copies(results.info)]:
        yield _listed("Recordings that look like copies of each other", alike)


def _listed(heading: str, names: Sequence[str]) -> str:
    return f"{heading} ({len(names)}): {some(names, _NAMED, rest=_REST)}"
