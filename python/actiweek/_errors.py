"""Every error that actiweek raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike

from actiweek._file_system import TOO_LONG, cause_of, is_too_long

_WINDOWS_INVALID_NAME = 123


class Error(Exception):
    """The base of every error that actiweek raises on purpose.

    The message names the file, the place, the cause and what to do.

    Examples
    --------
    >>> import actiweek
    >>> try:
    ...     actiweek.read("no-such-file.cwa")
    ... except actiweek.Error as error:
    ...     print(error)
    no-such-file.cwa: no such file; check the path
    """


class ArgumentError(Error, ValueError):
    """An argument or a setting has a value that cannot work.

    It is also a `ValueError`.

    Examples
    --------
    >>> import actiweek
    >>> try:
    ...     actiweek.week.DayRules(min_wear_h=30)
    ... except actiweek.ArgumentError as error:
    ...     print(error)
    days.min_wear_h is 30; give a number from 0 to 24
    """


class ReadError(Error):
    """A recording, table, model or result folder cannot be read for sure.

    Examples
    --------
    >>> import actiweek
    >>> try:
    ...     actiweek.read("no-such-file.cwa")
    ... except actiweek.ReadError as error:
    ...     print(error)
    no-such-file.cwa: no such file; check the path
    """


class NotARecordingError(ReadError):
    """The file holds no raw acceleration in any known format."""


class WriteError(Error):
    """Results cannot be written: the disk is full, or the folder is locked or holds other files.

    Examples
    --------
    Here a file stands where a folder is needed.

    >>> from pathlib import Path
    >>> import actiweek
    >>> model = actiweek.methods.load_model("bijnens")
    >>> Path("example.txt").touch()
    >>> try:
    ...     model.save("example.txt/example.model")
    ... except actiweek.WriteError:
    ...     print("not saved")
    not saved
    """


class MissingExtraError(Error, ImportError):
    """An optional dependency is needed; the message says how to install it."""


def missing_extra(need: str, extra: str) -> MissingExtraError:
    """`need` says what needs which library."""
    return MissingExtraError(f'{need}, which a plain install leaves out: pip install "actiweek[{extra}]"')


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
    except OSError as error:
        if path is not None and is_too_long(path):
            raise ReadError(f"{prefix}cannot be read: {TOO_LONG}") from None
        if isinstance(error, FileNotFoundError) or getattr(error, "winerror", None) == _WINDOWS_INVALID_NAME:
            raise ReadError(f"{prefix}no such file; check the path") from None
        raise ReadError(f"{prefix}cannot be read: {cause_of(error)}") from None
