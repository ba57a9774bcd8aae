"""A run's arguments, checked and read before anything is written."""

import json
import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import polars as pl

from actiweek._errors import ArgumentError, ReadError
from actiweek._file_system import as_listed
from actiweek._log import log
from actiweek._run._companion_files import with_companion_paths
from actiweek._run._prefetch import PrefetchedFile
from actiweek._run._resume.fingerprints import sha256
from actiweek._run._stated_model import stated_model
from actiweek._tables.participants import PARTICIPANTS, result_names
from actiweek.cohort._population.groups import check_group_names
from actiweek.cohort._population.raking import column_for
from actiweek.io._spreadsheet.table import name_key
from actiweek.io._study.corrections import PersonCorrections, read_corrections
from actiweek.io._study.diaries.person_diary import PersonDiary, read_diary
from actiweek.io._study.participant_table import Participant, read_participants
from actiweek.io._study.population import Margins, read_population
from actiweek.week._settings import Settings

PathLike = str | os.PathLike[str]
TypedTable = PathLike | pl.DataFrame

_COMPUTED_GROUPS = ("guideline_age_group",)


@dataclass(frozen=True)
class RunArguments:
    paths: list[Path]
    out: Path
    settings: Settings
    model_sha256: str | None
    people: dict[str, Participant] | None
    carried: pl.DataFrame | None
    diaries: dict[str, PersonDiary] | None
    corrections: dict[str, PersonCorrections] | None
    by: list[str]
    margins: Margins | None
    table_files: dict[str, Path]
    """The typed tables and the settings, as far as they are files."""
    prefetched: PrefetchedFile | None
    add: bool
    prune: bool

    def recorded_settings(self) -> dict[str, Any]:
        """The settings as JSON values, which can be compared with those in `run.json`."""
        return dict(json.loads(json.dumps(self.settings.to_dict())))

    def portable_settings(self) -> Settings:
        """The settings with an absolute path to the model, since workers may have another working folder."""
        if self.settings.model and self.model_sha256:
            return replace(self.settings, model=str(Path(self.settings.model).absolute()))
        return self.settings


def read_arguments(
    paths: PathLike | Iterable[PathLike],
    out: PathLike,
    settings: Settings,
    by: str | Iterable[str],
    *,
    participants: TypedTable | None,
    diary: TypedTable | None,
    corrections: TypedTable | None,
    population: TypedTable | None,
    config: Any,
    add: bool,
    prune: bool,
) -> RunArguments:
    named = list(paths) if isinstance(paths, Iterable) and not isinstance(paths, str) else [paths]
    if not (named or add):
        raise ArgumentError("there is nothing to run; name a recording or a folder of them")
    people, carried = (
        (None, None)
        if participants is None
        else read_participants(
            participants, date_order=settings.date_order, dialect=settings.dialect("participants")
        )
    )
    sources = {
        "participants": participants,
        "diary": diary,
        "corrections": corrections,
        "population": population,
        "config": config,
    }
    # Ids come from names, so they must not depend on how a path was typed.
    inputs = as_listed(_as_path(path, "a recording or folder") for path in named)
    table = Path(participants) if isinstance(participants, str | os.PathLike) else None
    arguments = RunArguments(
        paths=inputs,
        out=_as_path(out, "out"),
        settings=settings,
        model_sha256=sha256(Path(settings.model))
        if settings.model and Path(settings.model).is_file()
        else None,
        people=people and with_companion_paths(people, table, inputs),
        carried=carried,
        diaries=None
        if diary is None
        else read_diary(
            diary,
            date_order=settings.date_order,
            dialect=settings.dialect("diary"),
            diary_date=settings.diary_date,
        ),
        corrections=None
        if corrections is None
        else read_corrections(
            corrections, date_order=settings.date_order, dialect=settings.dialect("corrections")
        ),
        by=[by] if isinstance(by, str) else list(by),
        margins=None if population is None else read_population(population),
        table_files={
            name: Path(file) for name, file in sources.items() if isinstance(file, str | os.PathLike)
        },
        prefetched=next((path for path in named if isinstance(path, PrefetchedFile)), None),
        add=add,
        prune=prune,
    )
    _warn_of_results_names(carried)
    if not add:  # Otherwise the folder's results may bring the column.
        group_columns(arguments.by, carried)
        for variable in arguments.margins or ():
            column_for(variable, [*([] if carried is None else carried.columns), *_COMPUTED_GROUPS])
    if not any(person.location for person in (people or {}).values()):
        settings.energy.method_at(settings.location)
    if model := arguments.portable_settings().model:
        try:
            stated_model(model, arguments.model_sha256)
        except ReadError as error:
            raise ArgumentError(str(error)) from None
    return arguments


def _warn_of_results_names(carried: pl.DataFrame | None) -> None:
    own = [] if carried is None else carried.columns[1:]
    for name in own:
        if ours := result_names(own).get(name):
            log.warning(
                "%s in the results is the participant table's column; actiweek's own is %s", name, ours
            )
        elif name in PARTICIPANTS.names:
            log.warning(
                "%s in the results is actiweek's own; the participant table's column is %s_given", name, name
            )


def _as_path(value: object, what: str) -> Path:
    if not isinstance(value, str | os.PathLike) or value == "":
        raise ArgumentError(f"{what} must be a path, not {value!r}")
    return Path(os.path.expanduser(value))  # noqa: PTH111 (Path.expanduser refuses a file named ~draft)


def group_columns(by: Iterable[str], carried: pl.DataFrame | None) -> list[str]:
    columns = list(dict.fromkeys(_group(name, carried) for name in by))
    check_group_names(columns)
    return columns


def _group(name: str, carried: pl.DataFrame | None) -> str:
    """The participant column that `--by name` means."""
    columns = [*([] if carried is None else carried.columns[1:]), *_COMPUTED_GROUPS]
    for key in (str, name_key):
        for column in columns:
            if key(column) == key(str(name)):
                return column
    if carried is None:
        raise ArgumentError(f"--by {name} needs a participant table with that column; add --participants")
    raise ArgumentError(f"--by {name}: the participant table has no such column; it has {', '.join(columns)}")
