"""Tells whether a file has changed, without reading all of it."""

import hashlib
import os
import stat
import zlib
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from xxhash import xxh3_128

from actiweek._errors import ReadError, reading

_PIECES, _PIECE_BYTES = 5, 16_384


class Fingerprint(NamedTuple):
    size_bytes: int
    modified_ns: int
    sample_sha256: str
    """Of a few pieces spread over the file, since copying tools keep times and weeks have equal sizes."""

    @property
    def sampled(self) -> tuple[int, str]:
        """What every copy has too."""
        return self.size_bytes, self.sample_sha256

    @property
    def mark(self) -> str:
        """The same as short text."""
        return f"{self.size_bytes}-{self.sample_sha256[:16]}"


def fingerprint(path: Path) -> Fingerprint:
    """The size, time and sampled checksum of a file, or of a folder that is one recording."""
    with reading(path):
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            return _joined([fingerprint(file) for file in sorted(path.iterdir()) if file.is_file()])
        if not stat.S_ISREG(status.st_mode):
            raise ReadError("is no ordinary file; save the recording to disk first")
        digest = hashlib.sha256()
        with path.open("rb") as file:
            for piece in range(_PIECES):
                file.seek(max(0, status.st_size - _PIECE_BYTES) * piece // (_PIECES - 1))
                digest.update(file.read(_PIECE_BYTES))
    return Fingerprint(status.st_size, status.st_mtime_ns, digest.hexdigest()[:32])


@lru_cache(maxsize=4096)
def content_digest(paths: tuple[Path, ...], stamp: Fingerprint) -> str:
    """A digest of every byte of a recording's files. Their `stamp` makes changed files be read anew."""
    digest = xxh3_128()
    for path in paths:
        with reading(path):
            for part in filter(Path.is_file, sorted(path.iterdir())) if path.is_dir() else [path]:
                with part.open("rb") as file:
                    hashlib.file_digest(file, lambda: digest)
    return digest.hexdigest()


def joined_fingerprint(fingerprints: list[Fingerprint]) -> Fingerprint:
    """Of a person's files together."""
    return fingerprints[0] if len(fingerprints) == 1 else _joined(fingerprints)


def _joined(fingerprints: list[Fingerprint]) -> Fingerprint:
    samples = "".join(part.sample_sha256 for part in fingerprints).encode()
    newest_ns = max((part.modified_ns for part in fingerprints), default=0)
    return Fingerprint(
        sum(part.size_bytes for part in fingerprints), newest_ns, hashlib.sha256(samples).hexdigest()[:32]
    )


def is_unchanged(path: Path, then: Fingerprint, crc32: int) -> bool:
    """Whether a result file has its earlier fingerprint or, if it was copied or touched, its checksum."""
    try:
        return fingerprint(path) == then or zlib.crc32(path.read_bytes()) == crc32
    except (ReadError, OSError):
        return False


def installed_code() -> list[tuple[str, int]]:
    """The sizes of actiweek's own files: a copy installed from a clone can change and keep its version."""
    return sorted(
        (name, os.stat(f"{folder}/{name}").st_size)  # noqa: PTH116 (making 400 Paths takes longer)
        for folder, _, names in os.walk(Path(__file__).parents[2])
        for name in names
        if name.endswith((".py", ".so", ".pyd", ".model", ".json"))
    )


def sha256(path: Path) -> str:
    with reading(path), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
