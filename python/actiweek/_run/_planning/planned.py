"""What a run is to do with each person."""

from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from actiweek._run._inputs.roster import Roster
from actiweek._run._resume.fingerprints import Fingerprint
from actiweek._run._resume.inventory import HeldResult, Inventory
from actiweek._run._resume.origins import Method, Origin
from actiweek._run._task import Task
from actiweek.cohort import _paths


@dataclass(slots=True)
class PlannedInput:
    """A row of `quality.csv`: a `task` that is due, a result that is `kept`, or a `failure`.

    A task that fails sets `failure` too.
    """

    id: str
    file: str
    reason: str = ""
    """Why it is analysed or kept."""
    fingerprint: Fingerprint | None = None
    origin: Origin | None = None
    name: str = ""
    key: str = ""
    task: Task | None = None
    kept: HeldResult | None = None
    failure: str | None = None
    warnings: list[str] = field(default_factory=list)
    """These and the `notes` are about this call. They go into the quality row, not into the checkpoint."""
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Plan:
    inputs: list[PlannedInput]
    """In order of id and file."""
    fallbacks: dict[str, PlannedInput]
    """With `add`: per id, the earlier result that stays in the tables if the new recording fails."""
    roster: Roster
    skipped: dict[Path, str]
    same_as: dict[Path, str]
    """Of the skipped files that repeat a recording, the id that it counts under."""
    tables: list[str]
    method: Method
    inventory: Inventory
    carried: pl.DataFrame | None
    """The study's own columns, under the ids of the results."""
    by: list[str]
    notices: list[str]
    """What the user must hear of, though it is no fault of a file."""

    def people(self) -> list[PlannedInput]:
        """Those who have results, or will have."""
        return [input for input in self.inputs if not input.failure]

    def files(self) -> list[str]:
        """All that may be in the result folder when the run is done, but for what is set aside."""
        names = [input.name for input in (*self.people(), *self.fallbacks.values())]
        return [
            _paths.MANIFEST,
            _paths.INDEX,
            _paths.MARKS_PAGE,
            *map(_paths.table_file, self.tables),
            *(file for name in names for file in _paths.person_files(name)),
        ]

    def absent_ids(self) -> list[str]:
        """The people whose results the folder holds, and who are not among the inputs."""
        ids = {input.id for input in self.inputs}
        # A file may have another id than it had, and so far no result under that.
        failed = {input.fingerprint.mark for input in self.inputs if input.failure and input.fingerprint}
        ids |= {
            one.origin.id
            for one in self.inventory
            if one.origin.fingerprint and one.origin.fingerprint.mark in failed
        }
        return sorted(self.inventory.by_id.keys() - ids)
