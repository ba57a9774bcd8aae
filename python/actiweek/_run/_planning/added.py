"""With `add`: the stored results that join the tables, and what must be said of them."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import polars as pl

from actiweek._errors import ReadError
from actiweek._run._inputs.claims import Claim
from actiweek._run._inputs.copies import one_recording_for_two
from actiweek._run._planning.planned import PlannedInput
from actiweek._run._planning.reuse import changed_statements
from actiweek._run._resume.fingerprints import Fingerprint
from actiweek._run._resume.inventory import HeldResult, Inventory
from actiweek._run._resume.origins import Method, Origin


def best_result(results: Sequence[HeldResult], method: Method) -> HeldResult:
    """A person's latest result, unless the same recording was also analysed by the present `method`."""
    latest = results[0].origin
    return next(
        (
            result
            for result in results
            if result.origin.method == method
            and result.origin.has_recording_of(latest)
            and result.origin.stated == latest.stated
        ),
        results[0],
    )


def held_under_another_name(
    claims: Sequence[Claim], stamps: Mapping[Path, Fingerprint], inventory: Inventory
) -> dict[Path, tuple[Origin, bool]]:
    """The files whose recording the folder holds though its own file is gone, and whether each is an export.

    A file that the participant table gives to somebody else is not among them.
    """
    ids, by_mark = {claim.id for claim in claims}, defaultdict(list)
    for latest, *_ in sorted(inventory.by_id.values(), key=lambda results: results[0].recency, reverse=True):
        origin = latest.origin
        for mark in _marks(origin):
            by_mark[mark].append(origin)
    found = {}
    for claim in claims:
        if not (stamp := stamps.get(claim.path)):
            continue
        with suppress(ReadError):
            for origin in by_mark.get(stamp.mark, ()):
                is_export, is_own = stamp.mark in origin.exports, origin.id == claim.id
                if is_own and not is_export:
                    break
                if (is_own or (claim.row is None and (is_export or origin.id not in ids))) and (
                    is_export or origin.parts or origin.is_of((claim.path.absolute(),), stamp)
                ):
                    found[claim.path] = origin, is_export
                    break
    return found


def without_repeats(
    added: Sequence[HeldResult], present: Sequence[PlannedInput], in_table: Collection[str]
) -> tuple[list[HeldResult], dict[str, str]]:
    """The results that join the `present` inputs; and per id that stays out, who has its recording."""
    counted = defaultdict(list)
    holders: dict[str, Origin] = {}
    for input in present:
        if input.origin and input.fingerprint:
            counted[input.fingerprint.sampled].append((input.origin, input.task))
            holders |= dict.fromkeys(_marks(input.origin), input.origin)
    joining, repeats = [], {}
    for result in sorted(added, key=lambda one: (one.origin.id in in_table, one.recency), reverse=True):
        origin = result.origin
        alike = counted[origin.fingerprint.sampled] if origin.fingerprint else []
        for other, task in alike:
            is_same = origin.is_of(task.paths, task.stamp) if task else origin.has_recording_of(other)
            if is_same and not _have_own_periods(origin, other):
                if origin.id in in_table and other.id in in_table:
                    raise one_recording_for_two([sorted((one.id, one.file) for one in (origin, other))])
                repeats[origin.id] = other.id
                break
        else:
            if holder := _holder_of_a_part(origin, holders, in_table):
                repeats[origin.id] = holder.id
                continue
            alike.append((origin, None))
            holders.update({mark: origin for mark in _marks(origin) if mark not in holders})
            joining.append(result)
    return joining, repeats


def _marks(origin: Origin) -> list[str]:
    """Of every file that holds the recording or a part of it."""
    own = origin.parts.values() or ([origin.fingerprint.mark] if origin.fingerprint else [])
    return [*own, *origin.exports]


def _holder_of_a_part(
    origin: Origin, holders: Mapping[str, Origin], in_table: Collection[str]
) -> Origin | None:
    """Who counts with one of these files, as when pieces or an export were once taken for people."""
    for other in (holders[mark] for mark in _marks(origin) if mark in holders):
        are_single = not (origin.parts or origin.exports or other.parts or other.exports)
        are_two_people = (origin.id in in_table and other.id in in_table) or _have_own_periods(origin, other)
        if not (are_single or are_two_people):
            return other
    return None


def _have_own_periods(one: Origin, other: Origin) -> bool:
    periods = [(origin.stated.get("start"), origin.stated.get("end")) for origin in (one, other)]
    return all(map(any, periods)) and periods[0] != periods[1]


def as_added(
    result: HeldResult, origin: Origin, reason: str, method: Method, stated: Mapping[str, str | None]
) -> PlannedInput:
    """A stored result as a row of the tables, with a warning of whatever an analysis would now do otherwise.

    `origin` has the person's latest row, and `stated` what this call knows of them.
    """
    then = result.origin
    input = PlannedInput(then.id, then.file, reason, then.fingerprint, origin, key=result.key, kept=result)
    if differences := then.method.differences(method):
        input.warnings.append(
            f"its results were made {' and '.join(differences)}, and are kept as they are; "
            "to make them anew, run its recording again"
        )
    known = {
        name: value
        for name, value in stated.items()
        if value
        and name[0] != "_"
        and (name in then.stated or name == "corrections" or (name == "diary" and not result.has_diary))
    }
    if changed := changed_statements(then.stated, known):
        input.warnings.append(
            f"its {' and '.join(changed)} changed after it was analysed, and its results do not show that; "
            "run its recording again"
        )
    if not result.is_whole:
        input.warnings.append("its file of seconds is missing or damaged; run its recording again")
    return input


def with_earlier_rows(carried: pl.DataFrame | None, inputs: Sequence[PlannedInput]) -> pl.DataFrame | None:
    """The participant table's columns, and those that people who are not in it had before."""
    listed = set() if carried is None else set(carried["id"])
    rows = {
        input.id: input.origin.carried
        for input in inputs
        if input.origin and input.origin.carried and input.id not in listed
    }
    if not rows:
        return carried
    names = dict.fromkeys(name for row in rows.values() for name in row)
    columns = (pl.Series(name, [row.get(name) for row in rows.values()], strict=False) for name in names)
    earlier = pl.DataFrame([pl.Series("id", list(rows), pl.String), *columns])
    return earlier if carried is None else pl.concat([carried, earlier], how="diagonal_relaxed")
