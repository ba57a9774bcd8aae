"""Settles which of the files that were found are recordings, and takes their fingerprints."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Literal, NamedTuple

from actiweek._errors import ArgumentError, Error, NotARecordingError, ReadError
from actiweek._parallel.local import Pool
from actiweek._run._arguments import RunArguments
from actiweek._run._inputs.discovery import DiscoveredFiles, one_line, printable
from actiweek._run._inputs.other_files import is_bundle, what_it_is
from actiweek._run._resume.fingerprints import Fingerprint, fingerprint
from actiweek._run._resume.inventory import Inventory
from actiweek.io._instruments.activpal_events import is_events
from actiweek.io._layout import TableLayout
from actiweek.io._read import has_device_suffix, read
from actiweek.io._study.ids import match_files

_SKIPPED_NAMED = 3


@dataclass
class Recordings:
    paths: list[Path] = field(default_factory=list)
    stamps: dict[Path, Fingerprint] = field(default_factory=dict)
    unreadable: dict[Path, str] = field(default_factory=dict)
    """The paths that have no stamp, with the cause."""
    refused: dict[Path, str] = field(default_factory=dict)
    """The paths that no reader takes, though they were named or may be somebody's, with what they are."""
    faulty: dict[Path, str] = field(default_factory=dict)
    """The paths that a reader knows but could not open, with the cause. Their analysis will tell."""
    skipped: dict[Path, str] = field(default_factory=dict)
    """Other files, which are not among the paths."""


class _Verdict(NamedTuple):
    kind: Literal["refused", "faulty", "skipped"]
    why: str


def check_recordings(
    arguments: RunArguments, found: DiscoveredFiles, inventory: Inventory, pool: Pool
) -> Recordings:
    """Open the files without a device's extension, except those that were analysed before."""
    recordings = Recordings(skipped=dict(found.skipped))
    for path in (*found.certain, *found.doubtful):
        try:
            recordings.stamps[path] = fingerprint(path)
        except ReadError as error:
            recordings.unreadable[path] = one_line(error, path)
    known = {result.origin.fingerprint.mark for result in inventory if result.origin.fingerprint}
    known |= {mark for result in inventory for mark in result.origin.parts.values()}
    # A file that once gave results is no stray note, whatever has become of it.
    named = {*found.certain, *(Path(result.origin.file) for result in inventory)}
    # Nor is one that the participant table gives to somebody.
    typed = {
        one.file for person in (arguments.people or {}).values() for one in person.recordings if one.file
    }
    doubtful = {path.absolute(): path for path in found.doubtful}
    typed = {name for name in typed if Path(name).suffix}
    named |= {doubtful[path] for paths in match_files(typed, list(doubtful)).values() for path in paths}
    new = {
        path.absolute(): path
        for path, stamp in recordings.stamps.items()
        if stamp.mark not in known and not (has_device_suffix(path) and stamp.size_bytes)
    }
    # An empty file is soon judged, and should not start the workers.
    judge = partial(_judge, layout=arguments.settings.layout())
    full = [absolute for absolute, path in new.items() if recordings.stamps[path].size_bytes]
    verdicts = {
        **{path: judge(path) for path in new.keys() - set(full)},
        **dict(pool.map(judge, full, len(full), brief=True)),
    }
    for absolute, verdict in verdicts.items():
        if isinstance(verdict, _Verdict):
            kind = "refused" if verdict.kind == "skipped" and new[absolute] in named else verdict.kind
            getattr(recordings, kind)[new[absolute]] = verdict.why
    recordings.paths = [path for path in (*found.certain, *found.doubtful) if path not in recordings.skipped]
    if not (recordings.paths or (arguments.add and inventory.by_id)):
        raise _nothing_found(arguments, recordings.skipped)
    return recordings


def faults_of(paths: Sequence[Path], layout: TableLayout | None, pool: Pool) -> dict[Path, str]:
    """The files that will not open, with the cause."""
    named = {path.absolute(): path for path in paths}
    verdicts = pool.map(partial(_judge, layout=layout), list(named), len(named), brief=True)
    return {named[path]: verdict.why for path, verdict in verdicts if isinstance(verdict, _Verdict)}


def _judge(path: Path, *, layout: TableLayout | None) -> _Verdict | None:
    """None for a recording that opens."""
    try:
        if not is_events(path):
            read(path, layout=layout)
    except Error as error:
        if has_device_suffix(path) or not (isinstance(error, NotARecordingError) or is_bundle(path)):
            return _Verdict("faulty", one_line(error, path))
        what = what_it_is(path)
        return _Verdict("refused", what) if what else _Verdict("skipped", one_line(error, path))
    return None


def _nothing_found(arguments: RunArguments, skipped: dict[Path, str]) -> ArgumentError:
    if not arguments.paths:
        return ArgumentError(
            f"{arguments.out}: holds no results to add to; name a recording or a folder of them"
        )
    examples = [f"\n  {printable(path)}: {why}" for path, why in sorted(skipped.items())[:_SKIPPED_NAMED]]
    return ArgumentError(
        f"there are no recordings in {', '.join(map(printable, arguments.paths))}; check the path"
        + (f". Files skipped there: {len(skipped)}{''.join(examples)}" if skipped else "")
    )
