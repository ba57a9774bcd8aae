"""Finds the files that go with a person's recording: their `trunk_file` and `heart_rate_file`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from actiweek._file_system import as_listed
from actiweek.io._study.ids import match_files
from actiweek.io._study.participant_table import Participant

COMPANION_COLUMNS = ("trunk_file", "heart_rate_file")


def with_companion_paths(
    people: Mapping[str, Participant], table: Path | None, inputs: Sequence[Path]
) -> dict[str, Participant]:
    """The people with these files' absolute paths, for workers. One not found fails when it is read.

    A name counts from the `table`'s folder, the working folder or an input folder. Failing that, it is the
    one file or folder below the inputs whose path ends in it.
    """
    typed = {
        name
        for person in people.values()
        for column in COMPANION_COLUMNS
        if (name := getattr(person, column))
    }
    typed -= own_files(people) & {person.trunk_file for person in people.values()}
    if not typed:
        return dict(people)
    folders = [path for path in inputs if path.is_dir()]
    homes = [*([table.parent] if table else []), Path(), *folders]
    found = {name: [home / name.replace("\\", "/") for home in homes] for name in typed}
    found = {name: [path for path in paths if exists(path)][:1] for name, paths in found.items()}
    # A bare name may mean a trunk's file as it may in `file`; a heart rate's could be the recording's own.
    trunks = {person.trunk_file for person in people.values()}
    if lost := [name for name in typed if not found[name] and (Path(name).suffix or name in trunks)]:
        below = {path for folder in folders for path in folder.rglob("*")}
        found |= match_files(lost, sorted({*below, *(path for path in inputs if path not in folders)}))
    sure = {name: own[0] for name, own in found.items() if len(own) == 1}
    paths = {name: str(path.absolute()) for name, path in zip(sure, as_listed(sure.values()), strict=True)}

    def placed(person: Participant) -> Participant:
        own: dict[str, Any] = {
            c: paths[name] for c in COMPANION_COLUMNS if (name := getattr(person, c)) in paths
        }
        return replace(person, **own)

    return {id: placed(person) for id, person in people.items()}


def own_files(people: Mapping[str, Participant]) -> set[str]:
    """A name that is typed under `file` stays a recording, even if it is also typed under `trunk_file`."""
    return {stated.file for person in people.values() for stated in person.recordings if stated.file}


def exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:  # such as a name that is too long
        return False
