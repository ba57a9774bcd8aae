"""Refuses a call that would cost results or a table of the user's, before anything is written."""

from pathlib import Path

from actiweek._errors import ArgumentError
from actiweek._file_system import as_listed
from actiweek._run._arguments import RunArguments
from actiweek._run._inputs.discovery import printable
from actiweek._run._planning.planned import Plan
from actiweek._run._resume.folder import FolderRefusedError
from actiweek._run._resume.inventory import Inventory
from actiweek._tables.catalogue import CSV_TABLES
from actiweek.cohort import _paths

_UNTOUCHED = "No result was touched"


def paths_to_search(arguments: RunArguments, inventory: Inventory) -> list[Path]:
    """The call's paths. With `add`, those that gave results and have since been archived are left out.

    Otherwise such a path, which may be an unplugged drive, is refused, and so is a call of typos only.
    """
    missing = [path for path in arguments.paths if not path.exists()]
    origins = [result.origin for result in inventory] if missing else []
    files = [Path(file).absolute() for origin in origins for file in origin.parts or [origin.file]]
    folders = {folder for file in files for folder in file.parents}
    if arguments.add:
        archived = set(map(Path.absolute, missing)) & {*files, *folders}
        return [path for path in arguments.paths if path.absolute() not in archived]
    for path in missing if files else ():
        if len(missing) == len(arguments.paths) or path.absolute() in folders:
            raise ArgumentError(
                f"{path}: no such file or folder; check the path, or give --add if it has been archived. "
                + _UNTOUCHED
            )
    return arguments.paths


def check_plan(arguments: RunArguments, plan: Plan) -> None:
    for source in arguments.table_files.values():
        tables = [arguments.out / _paths.table_file(table) for table in CSV_TABLES]
        given, *ours = as_listed(path.resolve() for path in (source, *tables))
        if given in ours:
            raise FolderRefusedError(
                f"{source}: the results have a table of that name; rename it, or put the results elsewhere"
            )
    if arguments.prune and (unread := [input for input in plan.inputs if not input.fingerprint]):
        raise ArgumentError(
            f"{unread[0].file}: {unread[0].failure}. --prune deletes for good, so it needs every input. "
            + _UNTOUCHED
        )
    unreadable = plan.inventory.migration.unreadable if plan.inventory.migration else {}
    lost = sorted(unreadable.keys() - {input.id for input in plan.people()})
    if lost and not arguments.prune:
        raise FolderRefusedError(
            f"{printable(arguments.out)}: the results of {lost[0]}{' and others' * (len(lost) > 1)} would be "
            f"lost, as their checkpoints are gone and the tables cannot be read ({unreadable[lost[0]]}); "
            f"restore the tables, name their recordings too, or choose another folder. {_UNTOUCHED}"
        )
