"""Writing a file so that it is either whole or untouched."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from actiweek._errors import WriteError
from actiweek._file_system import cause_of, is_held_open, patiently

PARTIAL_SUFFIX = ".actiweek-partial"


def partial_beside(path: Path) -> Path:
    return path.with_name(f".{os.urandom(8).hex()}{PARTIAL_SUFFIX}")


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `path` once the block has ended well."""
    partial = partial_beside(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            patiently(lambda: partial.replace(path))
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise WriteError(f"{path}: cannot be written: {cause_of(error)}") from None


def check_replaceable(paths: Iterable[Path]) -> None:
    """Call this before replacing files that belong together, so that old and new ones do not get mixed."""
    if held := next(filter(is_held_open, paths), None):
        raise WriteError(
            f"{held}: is open in another program, such as Excel, so no table was replaced; "
            "close it, and give the same command again"
        )
