"""What a run would do, and what it did, in words."""

from collections import Counter
from collections.abc import Iterator

import polars as pl

from actiweek._messages import some
from actiweek._run._inputs.discovery import printable
from actiweek._run._planning.planned import Plan
from actiweek._run._resume.origins import Origin

_SCHEMA = dict.fromkeys(("id", "file", "action", "reason"), pl.String)


def forecast(plan: Plan, *, prune: bool) -> pl.DataFrame:
    """A row per file and stored recording: `id`, `file`, `action` and `reason`."""
    rows: list[tuple[str | None, str, str, str]] = []
    for input in plan.inputs:
        action = "fail" if input.failure else "keep" if input.kept else "analyse"
        reason = "; ".join([input.failure or input.reason, *input.warnings, *input.notes])
        rows.append((input.id, input.file, action, reason))
    absent = set(plan.absent_ids())
    present = {input.id for input in plan.people()}
    for origin in _left_out(plan):
        if origin.id in absent:
            rows.append(
                (origin.id, origin.file, "delete" if prune else "set aside", "it is not among the inputs")
            )
        else:
            reason = "its id has another recording now" if origin.id in present else "its file fails"
            rows.append((origin.id, origin.file, "set aside", reason))
    rows += [(None, printable(path), "skip", why) for path, why in sorted(plan.skipped.items())]
    return pl.DataFrame(rows, _SCHEMA, orient="row")


def forecast_lines(actions: pl.DataFrame) -> Iterator[str]:
    for id, file, action, reason in actions.iter_rows():
        yield f"{action:<9}  {file if id is None else f'{id} ({file})'}: {reason}"
    counts = Counter(actions["action"])
    deleted = f", {counts['delete']} deleted" if counts["delete"] else ""
    yield (
        f"Dry run, nothing was written: {counts['analyse']} would be analysed, {counts['keep']} kept, "
        f"{counts['set aside']} set aside{deleted}, and {counts['fail']} would fail"
    )


def closing_count(plan: Plan, *, pruned: int | None) -> str:
    """Of recordings. An earlier analysis of one that is in the tables does not count as set aside."""
    kept = sum(input.kept is not None for input in plan.people())
    return (
        f"{len(plan.people()) - kept} analysed, {kept} kept, {len(_left_out(plan))} set aside, "
        f"{len(plan.inputs) - len(plan.people())} failed" + ("" if pruned is None else f", {pruned} deleted")
    )


def set_aside_lines(plan: Plan) -> Iterator[str]:
    """Say what the closing count's "set aside" means, and whether anybody is missing from the tables."""
    if not (origins := _left_out(plan)):
        return
    id_of = {input.fingerprint.sampled: input.id for input in plan.people() if input.fingerprint}
    renamed, absent = [], []
    for origin in origins:
        if origin.fingerprint and (id := id_of.get(origin.fingerprint.sampled, origin.id)) != origin.id:
            renamed.append(f"{origin.id} (now {id})")
        else:
            absent.append(f"{origin.id} ({origin.file})")
    if renamed:
        yield f"Set aside: old results of recordings that are in the tables under a new id: {some(renamed)}"
    if absent:
        yield (
            f"Set aside: earlier results that are not in this run's tables: {some(absent)}. They are not "
            "deleted, and come back when their files are among the inputs again"
        )


def _left_out(plan: Plan) -> list[Origin]:
    """Each recording whose results the folder holds, and the tables do not."""
    in_tables = {input.id: input.origin for input in (*plan.fallbacks.values(), *plan.people())}
    found = []
    for id, results in sorted(plan.inventory.by_id.items()):
        seen = [origin] if (origin := in_tables.get(id)) else []
        for result in results:
            if not any(map(result.origin.has_recording_of, seen)):
                seen.append(result.origin)
                found.append(result.origin)
    return found
