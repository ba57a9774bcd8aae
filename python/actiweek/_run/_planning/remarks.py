"""What a person's quality row says of how their files were found and matched."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from actiweek._messages import some
from actiweek._run._arguments import RunArguments
from actiweek._run._inputs.discovery import some_files
from actiweek._run._inputs.exports import source_names
from actiweek._run._inputs.roster import JOIN_ADVICE, Roster
from actiweek._run._planning.planned import PlannedInput
from actiweek._run._planning.repeats import EachOnce
from actiweek._run._resume.inventory import Inventory
from actiweek.io._read import has_device_suffix
from actiweek.io._study.ids import id_key, recording_id


def add_remarks(inputs: Sequence[PlannedInput], roster: Roster, once: EachOnce, *, add: bool) -> None:
    """`inputs` has one for each of the roster's entries."""
    # A device's files may well be named by its serial number and the date, whoever wore it.
    pieces = {path: len(alike) for alike in roster.pieces for path in alike if not has_device_suffix(path)}
    for input, entry in zip(inputs, roster.entries, strict=True):
        if not input.origin:
            continue
        had_row = add and (input.origin.has_row or input.origin.carried)
        if input.id in roster.without_row and not had_row:
            input.warnings.append(roster.without_row[input.id])
        input.warnings += once.warnings.get(input.id, ())
        if count := pieces.get(entry.paths[0]):
            input.warnings.append(
                f"its name is that of one of {count} pieces, each of which counts as a person; "
                f"if they are one person's, {JOIN_ADVICE}"
            )
        if len(input.origin.parts) <= len(entry.paths):  # Otherwise its results hold what is gone.
            input.warnings += entry.warnings


def warn_of_likely_exports(inputs: Sequence[PlannedInput]) -> None:
    """With `add`, a file may be the export of a recording that is gone, and so cannot be compared with it."""
    files = [(input, Path(input.file)) for input in inputs if input.origin and not input.origin.parts]
    by_name = {id_key(recording_id(path)): input for input, path in files if has_device_suffix(path)}
    for input, path in files:
        for source in () if has_device_suffix(path) else map(by_name.get, source_names(path)):
            if source and source.id != input.id and not (path.exists() and Path(source.file).exists()):
                input.warnings.append(
                    f"its name is that of an export of {source.id}'s recording ({source.file}), and both "
                    "count; if they are one person, run both files together"
                )
                break


def forgotten_tables(
    inputs: Sequence[PlannedInput], inventory: Inventory, arguments: RunArguments
) -> Iterator[str]:
    """A flag that is left out by mistake changes results without any other sign."""
    for flag, table in (("corrections", arguments.corrections), ("diary", arguments.diaries)):
        undone = [
            input.id
            for input in (inputs if table is None else ())
            if input.origin
            and not input.origin.stated.get(flag)
            and (latest := inventory.latest(input.id))
            and latest.origin.stated.get(flag)
        ]
        if undone:
            yield (
                f"this call has no --{flag}, but the earlier results of {some(undone)} were made with it; "
                "they are now made without, so run again with it if that was not meant"
            )


def hints(roster: Roster) -> Iterator[str]:
    if roster.pieces:
        more = f" ({len(roster.pieces) - 1} more sets of files look alike)" if len(roster.pieces) > 1 else ""
        yield (
            f"{some_files(roster.pieces[0])} look like pieces of one recording, but each counts as a "
            f"person{more}; to join a person's pieces, {JOIN_ADVICE}"
        )
