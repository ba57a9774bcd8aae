"""Where Windows and macOS differ from Linux: short paths, files in use, and ignored letter case."""

import errno
import os
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

IS_WINDOWS = sys.platform == "win32"
TOO_LONG = (
    "its full path is longer than the 259 characters that Windows allows; "
    "use a folder nearer the top of the drive, or have long paths enabled in Windows"
)
_LONGEST_PATH = 259
_PAUSES_S = (0.05, 0.15, 0.3, 0.5)


def is_too_long(path: str | os.PathLike[str]) -> bool:
    """Whether Windows cannot reach this path, and so would say that there is no such file."""
    if not IS_WINDOWS:
        return False
    full = os.path.abspath(path)  # noqa: PTH100 (as Windows counts it: without "..", and with its links)
    return len(full) > _LONGEST_PATH and not full.startswith("\\\\?\\") and not _has_long_paths()


@cache
def _has_long_paths() -> bool:
    if sys.platform == "win32":
        import ctypes

        if ask := getattr(ctypes.WinDLL("ntdll"), "RtlAreLongPathsEnabled", None):
            ask.restype = ctypes.c_bool
            return bool(ask())
    return False


def cause_of(error: OSError) -> str:
    """The system's reason in words, with what to do about it."""
    if any(isinstance(path, str) and is_too_long(path) for path in (error.filename, error.filename2)):
        return TOO_LONG
    advice: dict[int | None, str] = {
        errno.EACCES: "; close any program that has it open, and check that you have the right to it",
        errno.ENOSPC: "; free some space and run again",
    }
    return f"{error.strerror or error}{advice.get(error.errno, '')}"


def patiently(change: Callable[[], object]) -> None:
    """Rename or delete a file. On Windows a virus scanner or an indexer holds a new one for a moment."""
    for pause_s in _PAUSES_S:
        with suppress(PermissionError):
            change()
            return
        time.sleep(pause_s)
    change()


def is_held_open(path: Path) -> bool:
    """Whether a program, such as Excel, keeps the file from being replaced. Only on Windows can one."""
    try:
        if IS_WINDOWS:
            patiently(lambda: path.rename(path))  # It changes nothing, but is refused just as a real move is.
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def as_listed(paths: Iterable[Path]) -> list[Path]:
    """The paths in the letter case of the files that they lead to, which is their own on Linux."""

    @cache
    def names_in(folder: Path) -> dict[str, str]:
        names: list[str] = []
        with suppress(OSError):
            names = [entry.name for entry in folder.iterdir()]
        return {name.lower(): name for name in names} | {name: name for name in names}

    def listed(path: Path) -> Path:
        if not path.name:
            return path
        folder, name = listed(path.parent), path.name
        if name.swapcase() != name and all(os.path.lexists(folder / one) for one in (name.swapcase(), name)):
            name = names_in(folder).get(name) or names_in(folder).get(name.lower(), name)
        return folder / name

    return [listed(path) for path in paths]
