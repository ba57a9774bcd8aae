"""Every error that actiweek raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike


class Error(Exception):
    """Base of actiweek's errors. The message names the file, the place, the cause and what to do."""


class ArgumentError(Error, ValueError):
    """An argument or a setting has a value that cannot work."""


class ReadError(Error):
    """A recording, table, model or result folder cannot be read for sure."""


class NotARecordingError(ReadError):
    """The file holds no raw acceleration in any known format."""


class WriteError(Error):
    """Results cannot be written: the disk is full, or the folder is locked or not ours."""


class MissingExtraError(Error, ImportError):
    """An optional dependency is needed; the message says how to install it."""


@contextmanager
def reading(path: str | PathLike[str] | None) -> Iterator[None]:
    """Put the file's name before any error in reading it, and make the system's errors ours."""
    prefix = "" if path is None else f"{path}: "
    try:
        yield
    except ReadError as error:
        if str(error).startswith(prefix):
            raise
        raise type(error)(f"{prefix}{error}") from None
    except FileNotFoundError:
        raise ReadError(f"{prefix}no such file; check the path") from None
    except OSError as error:
        raise ReadError(f"{prefix}cannot be read: {error.strerror or error}") from None
