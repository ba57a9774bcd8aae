"""Moves results out of the tables' place and back, and deletes them when that is asked for.

A move writes the checkpoint in its new place, renames the seconds, and then removes the old checkpoint.
Wherever a run is killed, the result is whole in one of the two places.
"""

import os
from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from actiweek._errors import WriteError
from actiweek._file_system import cause_of, patiently
from actiweek._run._resume.checkpoints import load_checkpoint
from actiweek._run._resume.folder import ResultFolder
from actiweek._run._resume.inventory import HeldResult, Inventory
from actiweek._run._resume.origins import Origin
from actiweek.cohort import _paths
from actiweek.cohort._manifest import RUN_AGAIN


class ResultStore:
    """Changes the place of the results in a locked folder, and keeps its inventory in step."""

    def __init__(self, folder: ResultFolder, inventory: Inventory) -> None:
        self._folder, self._inventory = folder, inventory
        self._orders = count(max((result.aside_order for result in inventory), default=0) + 1)

    def migrate(self) -> None:
        """Call this while `run.json` and the tables are still those of the earlier run."""
        if self._inventory.migration:
            for name, checkpoint in self._inventory.migration.checkpoints():
                self._folder.token.write(_paths.checkpoint_file(name), checkpoint.to_bytes())

    def tidy(self) -> None:
        """End the moves of a killed run, and set aside seconds whose checkpoint is lost."""
        for result in self._inventory.leftovers:
            self._delete(reversed(result.files) if result.name is None else result.files[1:])
        known = {result.files[0] for result in self._inventory}
        for file in self._folder.own_seconds() - known:
            self._rename(file, _paths.result_files(None, os.urandom(16).hex())[0])

    def set_aside(self, result: HeldResult) -> None:
        self._move(result, None, result.origin, next(self._orders))

    def put_in_place(self, result: HeldResult, name: str, origin: Origin) -> None:
        """Bring a result back if it is set aside, and let it know its person's latest file and row."""
        if (result.name, result.origin) != (name, origin):
            self._move(result, name, origin, 0)

    def drop_if_remade(self, id: str, key: str) -> None:
        """A damaged result need not be kept once the very same analysis has been done again."""
        for result in self._inventory.by_id.get(id, ()):
            if result.key == key and result.name is None:
                self._inventory.by_id[id].remove(result)
                self._delete(reversed(result.files))
                return

    def prune(self, ids: Iterable[str]) -> None:
        """Delete these people's results, which are set aside, and any seconds that belong to no result."""
        self._folder.token.check()
        for id in ids:
            for result in self._inventory.by_id.pop(id):
                # The checkpoint goes first, so that half a result never comes back.
                self._delete(reversed(result.files))
        known = {file for result in self._inventory for file in result.files}
        self._delete(file for file in _paths.set_aside_in(self._folder.path) if file not in known)

    def _move(self, result: HeldResult, name: str | None, origin: Origin, order: int) -> None:
        (seconds, record), (new_seconds, new_record) = result.files, _paths.result_files(name, result.key)
        checkpoint = load_checkpoint(self._folder.path / record)
        if checkpoint is None or checkpoint.key != result.key:
            raise WriteError(
                f"{self._folder.path}: {origin.id}'s results changed during the run; {RUN_AGAIN}"
            )
        self._folder.token.write(new_record, replace(checkpoint, origin=origin, aside_order=order).to_bytes())
        if new_record != record:
            if result.name is None or self._folder.owns(seconds) or result.is_whole:
                self._rename(seconds, new_seconds)
            self._delete([record])
        result.name, result.origin, result.aside_order = name, origin, order

    def _rename(self, file: str, new_file: str) -> None:
        path, new_path = self._folder.path / file, self._folder.path / new_file
        try:
            if path.exists():
                new_path.parent.mkdir(exist_ok=True)
                patiently(lambda: path.replace(new_path))
        except OSError as error:
            raise WriteError(f"{path}: cannot be moved: {cause_of(error)}") from None

    def _delete(self, files: Iterable[str]) -> None:
        for file in files:
            self._folder.delete(file)
