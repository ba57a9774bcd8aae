"""Lets Rust decode a lone device file while Python imports its libraries, which takes about as long.

The command calls this before NumPy and Polars are loaded, so it must import neither.
"""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from actiweek._errors import Error
from actiweek._native.formats import Source, open_device
from actiweek._native.grid import Excerpt, Resampling
from actiweek._vocabulary import BLOCK_S, GRID_HZ


@dataclass(frozen=True)
class PrefetchedFile(os.PathLike[str]):
    """A path to give to `run`, together with the resampling of that file that has begun."""

    named: Path
    """The file, or a folder that holds nothing else."""
    path: Path
    size_and_time: tuple[int, int]
    source: Source
    resampling: tuple[Excerpt, Resampling]

    def __fspath__(self) -> str:
        return str(self.named)

    def is_current(self, path: Path) -> bool:
        """Whether `path` is this file, unchanged since the resampling began."""
        with suppress(OSError):
            return path.absolute() == self.path.absolute() and _size_and_time(path) == self.size_and_time
        return False


def prefetch(path: Path, named: Path | None = None) -> PrefetchedFile | Path:
    """Begin to resample a device file. Any other path comes back as it is, and the run reports any fault."""
    named = named or path
    with suppress(Error, OSError):
        if path.is_file() and path.suffix.lower() not in (".gz", ".zip"):  # Unpacking can take long.
            size_and_time = _size_and_time(path)
            if source := open_device(path):
                block = Excerpt([source], None, BLOCK_S)
                return PrefetchedFile(
                    named,
                    path,
                    size_and_time,
                    source,
                    (block, Resampling(block.source, GRID_HZ, spare_a_core=True)),
                )
    return named


def _size_and_time(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_size, status.st_mtime_ns
