"""Finds the files of a run, and tells recordings from whatever else lies in a study's folders."""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from actiweek._errors import ArgumentError, ReadError
from actiweek._file_system import is_too_long
from actiweek._run._inputs.other_files import is_table_name, stands_for_a_missing_file
from actiweek._run._resume.folder import own_files
from actiweek.cohort import _paths
from actiweek.cohort._manifest import earlier_manifest
from actiweek.io._read import has_device_suffix, is_part_of_folder, is_recording_folder

_SYSTEM_FOLDERS = ("$recycle.bin", "system volume information", "__macosx", "@eadir")
_FILES_NAMED = 3
_HIDDEN_PREFIXES = (".", "~$")


@dataclass
class DiscoveredFiles:
    certain: list[Path] = field(default_factory=list)
    """Named in the call or with a device's extension: these fail if they cannot be read."""
    doubtful: list[Path] = field(default_factory=list)
    """Recordings only if their content says so."""
    skipped: dict[Path, str] = field(default_factory=dict)
    """With the reason."""


def find_files(paths: Iterable[Path], *, out: Path, tables: Iterable[Path] = ()) -> DiscoveredFiles:
    """Search folders recursively, passing over the run's own `tables` and its results in `out`."""
    found, out = DiscoveredFiles(), out.resolve()
    paths = sorted(path.parent if is_part_of_folder(path) else path for path in paths)
    seen_files = {_identity(path) for path in tables}
    seen_folders: set[Path] = set()
    for path in paths:
        if not (path.exists() or path.suffix or path.is_symlink()):
            raise ArgumentError(f"{path}: no such file or folder; check the path")
        if not path.is_dir() and _is_new(_identity(path), seen_files):
            found.certain.append(path)

    for path in filter(Path.is_dir, paths):
        for file, results_in in _walk(path, seen_folders, {}):
            if not _is_new(_identity(file), seen_files) or results_in == out or _paths.is_set_aside(file):
                continue
            if results_in:
                found.skipped[file] = "earlier results"
            elif file.name.startswith(_HIDDEN_PREFIXES) and not stands_for_a_missing_file(file):
                found.skipped[file] = "a hidden or temporary file"
            elif has_device_suffix(file) or file.is_dir() or (is_table_name(file) and not file.exists()):
                found.certain.append(file)
            elif file.is_file():
                found.doubtful.append(file)
            elif is_too_long(file):  # It may be a folder of recordings.
                found.certain.append(file)
            else:
                found.skipped[file] = "no ordinary file"
    return found


def one_line(error: BaseException, path: Path) -> str:
    """The message without the file's name, which has a column of its own."""
    return " ".join(printable(str(error).removeprefix(f"{path}: ")).split())


def printable(name: str | Path) -> str:
    """A name whose bytes are no valid text (from another system's code page) gets them spelled out."""
    text = name.as_posix() if isinstance(name, Path) else name
    return os.fsencode(text).decode(errors="backslashreplace") if _has_stray_bytes(text) else text


def some_files(paths: Sequence[Path], *, but: Path | None = None) -> str:
    """The first few by name, and how many more there are. `but` is one of them to leave out."""
    shown = [printable(path) for path in paths[: _FILES_NAMED + 1] if path != but][:_FILES_NAMED]
    more = len(paths) - len(shown) - (but is not None)
    return ", ".join(shown) + (f" and {more} more" if more else "")


def _has_stray_bytes(text: str) -> bool:
    return not text.isascii() and any("\ud800" <= character <= "\udfff" for character in text)


def _walk(folder: Path, seen: set[Path], results: dict[Path, Path]) -> Iterator[tuple[Path, Path | None]]:
    """Each file, with the result folder that it belongs to if any.

    A folder comes as a file if it is one recording, or if it will not open.
    """
    if not _is_new(folder.resolve(), seen):
        return
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        yield folder, None
        return
    if is_recording_folder(folder):
        yield folder, None
        entries = [entry for entry in entries if entry.is_dir() or has_device_suffix(entry)]
        entries = [entry for entry in entries if not is_part_of_folder(entry)]
    results.update(_results_in(folder))
    for entry in entries:
        if not entry.is_dir():
            yield entry, results.get(entry)
        elif not entry.name.startswith(".") and entry.name.lower() not in _SYSTEM_FOLDERS:
            yield from _walk(entry, seen, results)


def _results_in(folder: Path) -> dict[Path, Path]:
    try:
        files = own_files(folder, earlier_manifest(folder))
    except ReadError:
        files = own_files(folder, None)
    home = folder.resolve()
    return {folder / file: home for file in files if not file.startswith(_paths.STATE)}


def _identity(path: Path) -> Path:
    """One file reached by two routes counts once; two links to it, under their own names, count twice."""
    return path.parent.resolve() / os.path.normcase(path.name)


def _is_new(path: Path, seen: set[Path]) -> bool:
    new = path not in seen
    seen.add(path)
    return new
