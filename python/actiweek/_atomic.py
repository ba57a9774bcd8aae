"""Writing a file so that it is either whole or untouched."""

import errno
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from actiweek._errors import WriteError

PARTIAL_SUFFIX = ".actiweek-partial"
_ADVICE: dict[int | None, str] = {
    errno.EACCES: "; close any program that has it open, and check that you may write there",
    errno.ENOSPC: "; free some space and run again",
}


@contextmanager
def atomic_path(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `path` once the block has ended well."""
    partial = path.with_name(f".{os.urandom(8).hex()}{PARTIAL_SUFFIX}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            _replace(partial, path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        advice = _ADVICE.get(error.errno, "")
        raise WriteError(f"{path}: cannot be written: {error.strerror or error}{advice}") from None


def _replace(partial: Path, path: Path) -> None:
    # On Windows a virus scanner or an indexer holds a new file for a moment.
    for pause_s in (0.05, 0.15, 0.3, 0.5):
        with suppress(PermissionError):
            partial.replace(path)
            return
        time.sleep(pause_s)
    partial.replace(path)
