"""Sets a call's recordings against the results that the folder holds."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import polars as pl

from actiweek._native import __version__
from actiweek._parallel.local import Pool
from actiweek._run._arguments import RunArguments, group_columns
from actiweek._run._inputs.companions import UNREADABLE, companion_digests
from actiweek._run._inputs.discovery import printable
from actiweek._run._inputs.recordings import Recordings
from actiweek._run._inputs.roster import Roster, RosterEntry, make_roster
from actiweek._run._planning.added import (
    as_added,
    best_result,
    with_earlier_rows,
    without_repeats,
)
from actiweek._run._planning.planned import Plan, PlannedInput
from actiweek._run._planning.remarks import add_remarks, forgotten_tables, hints, warn_of_likely_exports
from actiweek._run._planning.repeats import each_once
from actiweek._run._planning.reuse import changed_statements, results_of, why_outdated
from actiweek._run._resume.fingerprints import installed_code, joined_fingerprint
from actiweek._run._resume.inventory import HeldResult, Inventory
from actiweek._run._resume.origins import TRAITS, Cell, Method, Origin, digest, stated_digest, stated_of
from actiweek._run._task import Task
from actiweek._tables.catalogue import CSV_TABLES
from actiweek._zones import RULES_VERSION
from actiweek.cohort import _paths
from actiweek.cohort._manifest import FORMAT_VERSION
from actiweek.io._study.participant_table import Participant


def make_plan(arguments: RunArguments, recordings: Recordings, inventory: Inventory, pool: Pool) -> Plan:
    once = each_once(arguments, recordings, inventory, pool)
    roster = make_roster(
        once.claims,
        arguments.people,
        arguments.diaries,
        corrections=arguments.corrections,
        held_ids=inventory.by_id if arguments.add else (),
        found={(claim.row, claim.stated.file) for claim in once.left_out},
    )
    carried = _under_result_ids(arguments.carried, roster)
    rows = {} if carried is None else {row.pop("id"): row for row in carried.iter_rows(named=True)}
    exports = defaultdict(set)
    for path, repeat in once.repeats.items():
        if repeat.is_export:
            exports[repeat.id].add(recordings.stamps[path].mark)
    planner = _Planner(arguments, recordings, inventory, roster, _method(arguments), rows, exports, [])
    inputs = [planner.input(entry) for entry in roster.entries]
    add_remarks(inputs, roster, once, add=arguments.add)
    fallbacks: dict[str, PlannedInput] = {}
    if arguments.add:
        inputs += planner.added(inputs)
        warn_of_likely_exports(inputs)
        fallbacks = planner.fallbacks(inputs)
        carried = with_earlier_rows(carried, [*fallbacks.values(), *inputs])

    everybody = [*inputs, *fallbacks.values()]
    notes = once.notes()
    names = _paths.file_names(input.id for input in everybody)
    for input in everybody:
        input.name = names[input.id]
        input.task = input.task and replace(input.task, name=input.name)
        input.notes += notes.get(input.id, ())
    has_diary = arguments.diaries is not None or any(one.kept and one.kept.has_diary for one in everybody)
    return Plan(
        inputs=sorted(inputs, key=lambda input: (input.id, input.file)),
        fallbacks=fallbacks,
        roster=roster,
        skipped=recordings.skipped | {path: str(repeat) for path, repeat in once.repeats.items()},
        same_as={path: repeat.id for path, repeat in once.repeats.items()},
        tables=[
            name
            for name, table in CSV_TABLES.items()
            if (has_diary or not table.needs_diary)
            and (not table.needs_setting or getattr(arguments.settings, table.needs_setting))
        ],
        method=planner.method,
        inventory=inventory,
        carried=carried,
        by=group_columns(arguments.by, carried),
        notices=[*planner.notices, *hints(roster), *forgotten_tables(inputs, inventory, arguments)],
    )


def _method(arguments: RunArguments) -> Method:
    settings = arguments.recorded_settings() | {"model": arguments.model_sha256 or arguments.settings.model}
    return Method.of(__version__, digest(installed_code(), RULES_VERSION, FORMAT_VERSION), settings)


def _under_result_ids(carried: pl.DataFrame | None, roster: Roster) -> pl.DataFrame | None:
    if carried is None:
        return None
    ids = pl.Series("id", [roster.ids_of_rows.get(typed) for typed in carried["id"]], pl.String)
    return carried.with_columns(ids).drop_nulls("id")


@dataclass(frozen=True)
class _Planner:
    arguments: RunArguments
    recordings: Recordings
    inventory: Inventory
    roster: Roster
    method: Method
    rows: dict[str, dict[str, Cell]]
    exports: Mapping[str, set[str]]
    notices: list[str]

    def input(self, entry: RosterEntry) -> PlannedInput:
        """Keep a result of the person's recordings if one will do, or else give them a task."""
        id, file, stamps = entry.person.id, entry.file, self.recordings.stamps
        if unread := [path for path in entry.paths if path not in stamps]:
            whose = f"{printable(unread[0])}: " if len(entry.paths) > 1 else ""
            return PlannedInput(id, file, failure=whose + self.recordings.unreadable[unread[0]])
        # By content, so that neither the files' names nor the order of the rows show.
        ordered = sorted(entry.paths, key=lambda path: stamps[path].sampled)
        paths, stamp = tuple(map(Path.absolute, ordered)), joined_fingerprint([stamps[p] for p in ordered])
        if entry.refusal:
            return PlannedInput(id, file, fingerprint=stamp, failure=entry.refusal)

        latest = self.inventory.latest(id)
        row = self.rows.get(id, latest.origin.carried if latest else {})
        person, has_row = entry.person, entry.has_row
        parts = {printable(path): stamps[path].mark for path in entry.paths if len(paths) > 1}
        now = Origin(id, file, stamp, None, self.method, self._stated(id, person), has_row, row, parts)
        if (
            self.arguments.add
            and latest
            and {stamps[p].mark for p in ordered} < set(latest.origin.parts.values())
        ):
            return self._as_added(latest, "its results hold these files, and others that are gone")
        same = results_of(paths, now, self.inventory.by_id.get(id, ()))
        exports = {mark for result in same for mark in result.origin.exports} | self.exports.get(id, set())
        now = replace(now, exports=sorted(exports))
        if latest and latest not in same:
            self.notices.append(
                f"{file} is another recording than the one that the folder holds for {id} "
                f"({latest.origin.file}), whose results are set aside"
            )
        if self.arguments.add and same and _knows_more(same[0], now, self.arguments.corrections is not None):
            added = self._as_added(
                same[0], "it was analysed with a row, a diary or corrections that this call lacks"
            )
            return replace(added, file=file)
        if self.arguments.add and not has_row:
            person = _with_traits(person, row)
            now = replace(now, stated=self._stated(id, person))
        if len(person.recordings) > 1:
            periods = sorted(
                (stamps[c.path].mark, repr((c.stated.start, c.stated.end))) for c in entry.claims
            )
            now = replace(now, stated=now.stated | {"periods": stated_digest(periods)})

        for result in same:
            if not why_outdated(result, now):
                reason = (
                    "its results are up to date"
                    if result.name
                    else "its results come back from being set aside"
                )
                origin = replace(now, content=result.origin.content)
                return PlannedInput(id, file, reason, stamp, origin, key=result.key, kept=result)
        reason = "it is another recording than the one held under its id" if latest else "it is new"
        key = digest(self.method, stamp, id, now.stated)
        sources = tuple((claim.path.absolute(), claim.stated) for claim in entry.claims)
        task = Task(sources, paths, person, entry.diary, "", key, now, self.roster.corrections.get(id))
        return PlannedInput(
            id, file, (same and why_outdated(same[0], now)) or reason, stamp, now, key=key, task=task
        )

    def added(self, inputs: list[PlannedInput]) -> list[PlannedInput]:
        """Everybody else whose results the folder holds, unless their recording counts under another id."""
        absent = sorted(self.inventory.by_id.keys() - {input.id for input in inputs})
        results = [best_result(self.inventory.by_id[id], self.method) for id in absent]
        joining, repeats = without_repeats(results, inputs, self.rows.keys())
        self.notices.extend(
            f"the results of {id} stay set aside: {other} has the same recording, which counts once"
            for id, other in sorted(repeats.items())
        )
        return [self._as_added(result, "its results are in the folder") for result in joining]

    def fallbacks(self, inputs: list[PlannedInput]) -> dict[str, PlannedInput]:
        found = {}
        in_doubt = {input.id for input in inputs} - {input.id for input in inputs if input.kept}
        for id in sorted(in_doubt & self.inventory.by_id.keys()):
            found[id] = self._as_added(
                best_result(self.inventory.by_id[id], self.method), "its new file failed"
            )
            found[id].warnings.insert(0, "its file in this call failed, so these are its earlier results")
        return found

    def _as_added(self, result: HeldResult, reason: str) -> PlannedInput:
        id = result.origin.id
        row, person = self.rows.get(id, self.inventory.by_id[id][0].origin.carried), self.roster.person_of(id)
        stated = self._stated(id, person if id in self.rows else _with_traits(person, row))
        if stated["trunk_file"] == stated_digest(UNREADABLE):  # It was archived with the thigh's.
            stated["trunk_file"] = result.origin.stated.get("trunk_file")
        origin = replace(result.origin, carried=row, has_row=result.origin.has_row or id in self.rows)
        return as_added(result, origin, reason, self.method, stated)

    def _stated(self, id: str, person: Participant) -> dict[str, str | None]:
        return stated_of(
            person,
            diary=self.roster.diaries.get(id),
            corrections=self.roster.corrections.get(id),
            **companion_digests(person),
        )


def _knows_more(result: HeldResult, now: Origin, has_corrections: bool) -> bool:
    """Whether a new analysis would lose the row, diary or corrections, as when deliveries have own tables."""
    then = result.origin
    if then.has_row and not now.has_row:
        return True
    changed = {name for name in changed_statements(then.stated, now.stated) if name in then.stated}
    lacking = {"diary"} if result.has_diary and not now.stated["diary"] else set()
    lacking |= {"corrections"} if then.stated.get("corrections") and not has_corrections else set()
    return bool(lacking) and changed <= {*lacking, "_evidence"}


def _with_traits(person: Participant, row: Mapping[str, Cell]) -> Participant:
    traits: dict[str, Any] = {name: row.get(name) for name in TRAITS}
    traits["sex"] = traits["sex"] if traits["sex"] in ("F", "M") else None
    return replace(person, **traits)
