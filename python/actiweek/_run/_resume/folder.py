"""A result folder while a run writes to it.

A file's name goes into `written.txt` before the file is written. Only files listed there are ever replaced or
deleted, so the user's own files are safe there even if a run is killed.
"""

import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from actiweek._atomic import PARTIAL_SUFFIX, atomic_path, check_replaceable, partial_beside
from actiweek._errors import ArgumentError, WriteError
from actiweek._file_system import TOO_LONG, as_listed, cause_of, is_too_long, patiently
from actiweek._run._resume.report_pages import page_key
from actiweek.cohort import _paths
from actiweek.cohort._manifest import Manifest, earlier_manifest, listed_files

_WRITTEN_LIST = f"{_paths.STATE}/written.txt"
_LOCK = f"{_paths.STATE}/lock"
_TOKEN = f"{_paths.STATE}/token"


class FolderRefusedError(WriteError, ArgumentError):
    """The folder is in use or holds somebody else's files, so the run has not begun."""


@dataclass(frozen=True)
class WriteToken:
    """Lets a worker write to the folder, for as long as the run that gave it is the latest there."""

    folder: Path
    value: bytes

    def check(self) -> None:
        try:
            latest = (self.folder / _TOKEN).read_bytes()
        except OSError:
            raise WriteError(
                f"{self.folder}: was removed during the run, or a worker cannot see it; "
                "on a cluster, every worker needs the recordings and the results under the same paths"
            ) from None
        if latest != self.value:
            raise WriteError(f"{self.folder}: another run has started there, so this one stops")

    def write(self, file: str, content: bytes | memoryview) -> None:
        self.check()
        _write(self.folder / file, content)


class ResultFolder:
    """The folder that `open_folder` has locked, with its earlier manifest and the files that runs wrote."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.earlier = earlier_manifest(path)
        self.token = WriteToken(path.absolute(), os.urandom(16).hex().encode())
        self._ours = own_files(path, self.earlier)

    def claim(self, files: Iterable[str]) -> None:
        """Reserve these names, or refuse if any belongs to a file that no run wrote."""
        wanted = set(files) - self._ours
        self._check_path_lengths(wanted)
        ours_by_fold = {_paths.folded(file): file for file in self._ours}
        for file in sorted(wanted):
            path, other_case = self.path / file, ours_by_fold.get(_paths.folded(file))
            if os.path.lexists(path) and not (
                file.startswith(_paths.STATE)
                or page_key(path)
                or (other_case and _same(path, self.path / other_case))
            ):
                raise FolderRefusedError(
                    f"{path}: was not written by actiweek, which would have to replace it; "
                    "move it, or choose another folder for the results"
                )
        self._ours |= wanted
        self._save_written_list()
        _write(self.path / _TOKEN, self.token.value)

    def remove(self, files: Iterable[str]) -> None:
        """Delete those of the files that are ours."""
        for file in self._without_aliases(self._ours.intersection(files)):
            self.delete(file)

    def check_tables(self) -> None:
        """Refuse while another program holds a table, which could then be neither replaced nor removed."""
        check_replaceable(self.path / file for file in sorted(self._ours) if file.endswith(".csv"))

    def delete(self, file: str) -> None:
        """Delete a file that its name shows to be ours."""
        try:
            patiently(lambda: (self.path / file).unlink(missing_ok=True))
        except OSError as error:
            raise WriteError(
                f"{self.path / file}: is out of date and cannot be removed: {cause_of(error)}"
            ) from None

    def owns(self, file: str) -> bool:
        return file in self._ours

    def own_seconds(self) -> set[str]:
        return self._without_aliases({file for file in self._ours if file.startswith("seconds/")})

    @property
    def has_been_claimed(self) -> bool:
        return (self.path / _TOKEN).exists()

    def remove_all_but(self, files: Iterable[str]) -> None:
        self.remove(self._ours.difference(files))

    def _without_aliases(self, files: set[str]) -> set[str]:
        """Where letter case is ignored, the names of the ids `p01` and `P01` lead to each other's files."""
        uses = Counter(map(_paths.folded, self._ours)) if files else Counter()
        twins = [file for file in files if uses[_paths.folded(file)] > 1]
        listed = as_listed(self.path / file for file in twins)
        return files - {
            file for file, path in zip(twins, listed, strict=True) if not file.endswith(path.name)
        }

    def _check_path_lengths(self, wanted: set[str]) -> None:
        longest = [
            self.path / max(self._ours | wanted, key=len, default=""),
            self.path / _paths.result_files(None, "0" * 32)[0],
            partial_beside(self.path / _paths.checkpoint_file("any")),
        ]
        if path := next(filter(is_too_long, longest), None):
            raise FolderRefusedError(f"{path}: cannot be written: {TOO_LONG}")

    def _save_written_list(self) -> None:
        _write(self.path / _WRITTEN_LIST, "".join(f"{file}\n" for file in sorted(self._ours)).encode())

    def _remove_partial_files(self) -> None:
        """Delete what killed writers left half done."""
        for subfolder in ("", *_paths.SUBFOLDERS):
            for partial in (self.path / subfolder).glob(f".*{PARTIAL_SUFFIX}"):
                with suppress(OSError):
                    partial.unlink()

    def _is_still_ours(self) -> bool:
        try:
            self.token.check()
        except WriteError:
            return False
        return True

    def _release_unused_names(self) -> None:
        with suppress(WriteError):
            self._ours = self._without_aliases(
                {file for file in self._ours if os.path.lexists(self.path / file)}
            )
            self._save_written_list()


@contextmanager
def open_folder(path: Path) -> Iterator[ResultFolder]:
    """Hold the folder for one run, making it if need be."""
    with _locked(path):
        folder = ResultFolder(path)
        folder._remove_partial_files()
        try:
            yield folder
            # Only now: after an interruption, workers on a cluster still write the files in hand.
            if folder._is_still_ours():
                folder._release_unused_names()
        finally:
            if folder._is_still_ours():
                folder._remove_partial_files()


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Let one run at a time into the folder. The system drops the lock however the process ends."""
    try:
        (folder / _LOCK).parent.mkdir(parents=True, exist_ok=True)
        file = (folder / _LOCK).open("ab")
    except OSError as error:
        raise FolderRefusedError(
            f"{folder}: cannot be written: {cause_of(error)}; choose another folder for the results"
        ) from None
    with file:
        try:
            in_use = not _try_lock(file.fileno())
        except OSError:
            in_use = False  # Some cluster file systems have no locks; there the write token keeps runs apart.
        if in_use:
            raise FolderRefusedError(
                f"{folder}: another run is writing there; wait for it to end, or choose another folder"
            )
        yield


def _try_lock(descriptor: int) -> bool:
    # Not `FileLock`: without system locks it falls back on a marker file, which a killed run leaves behind.
    if sys.platform == "win32":
        from filelock import lock_descriptor

        return lock_descriptor(descriptor, blocking=False)
    import fcntl  # Importing filelock for this one call would take a fiftieth of a week's run.

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def own_files(folder: Path, manifest: Manifest | None) -> set[str]:
    """The files that runs wrote there: those in `written.txt` or the manifest, as either may be lost."""
    try:
        written = (folder / _WRITTEN_LIST).read_text(encoding="utf-8", errors="replace").split("\n")
    except OSError:
        written = []
    return {*filter(_paths.is_output, written), *(listed_files(manifest) if manifest else ())}


def _write(path: Path, content: bytes | memoryview) -> None:
    with atomic_path(path) as partial:
        partial.write_bytes(content)


def _same(one: Path, other: Path) -> bool:
    return other.exists() and one.samefile(other)
