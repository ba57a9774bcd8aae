"""From a path to a recording, whatever the format."""

from functools import partial
from os import PathLike
from pathlib import Path

from actiweek._errors import ArgumentError, NotARecordingError
from actiweek._native import formats
from actiweek.io._instruments.activpal_events import is_events
from actiweek.io._layout import TableLayout, native_layout
from actiweek.io._parquet import open_parquet
from actiweek.io._recording import Recording

_DEVICES_BY_SUFFIX = {
    ".agdc": "ActiGraph",
    ".bin": "Matrix, GENEActiv or SENS",
    ".cwa": "Axivity",
    ".dat": "activPAL",
    ".datx": "activPAL",
    ".gt3x": "ActiGraph",
    ".hex": "SENS",
}
_PARQUET_MARKER = b"PAR1"


def read(path: str | PathLike[str], *, layout: TableLayout | None = None) -> Recording:
    """Open a recording of raw acceleration, in any format that actiweek knows.

    The format is told from the content, and the file may be gzipped or zipped. Only the start of the file is
    read here, so damage further on shows when the samples are used.

    Parameters
    ----------
    path : str or path
        A device's own file, a Hexoskin or Movisens folder, or a table of samples as text or Parquet.
    layout : actiweek.io.TableLayout, default=None
        What a table of samples does not say itself: its columns, unit, rate or start. None works all of it
        out from the table.

    Returns
    -------
    Recording
        What the file says of itself, and the way to its samples.

    Raises
    ------
    ReadError
        If the file is missing, is no recording, or cannot be decoded for sure.

    Examples
    --------
    >>> from actiweek import Recording
    >>> recording = Recording.from_arrays([[0, 0, 1]] * 50, rate_hz=25, start="2024-03-04 09:00")
    >>> recording.to_polars().write_csv("example.csv")  # stands in for a file such as P01.cwa

    >>> import actiweek
    >>> recording = actiweek.read("example.csv")
    >>> recording.rate_hz, recording.clock
    (25.0, 'local')
    >>> recording.to_polars().shape
    (50, 4)
    """
    if not isinstance(path, str | PathLike):
        raise ArgumentError(f"read takes a path, not {type(path).__name__}; see Recording.from_arrays")
    file = Path(path)
    return Recording._opened(partial(_open, file.absolute(), layout), file)


def has_device_suffix(path: Path) -> bool:
    """Whether the name promises a recording, so that failing to read it is a failure."""
    return _suffix(path) in _DEVICES_BY_SUFFIX


def is_recording_folder(path: Path) -> bool:
    """Whether the folder as a whole is one recording, as a Hexoskin export is."""
    return formats.is_recording_folder(path)


def is_part_of_folder(path: Path) -> bool:
    """Whether the file is one of a Movisens recording's own, and so no recording by itself."""
    return formats.is_part_of_folder(path)


def _suffix(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def _open(path: Path, layout: TableLayout | None) -> formats.Source:
    return formats.open_device(path) or _open_table(path, layout)


def _open_table(path: Path, layout: TableLayout | None) -> formats.Source:
    try:
        if _is_parquet(path):
            return open_parquet(path, layout)
        return formats.open_text(path, native_layout(layout))
    except NotARecordingError:
        if is_events(path):
            raise NotARecordingError(
                "this is an activPAL Events export, with postures but no samples; `run` and `process` take it"
            ) from None
        if not has_device_suffix(path):
            raise
        raise NotARecordingError(
            f"this is no {_DEVICES_BY_SUFFIX[_suffix(path)]} recording, or its start is damaged; "
            "download or copy it again, or export the raw data as CSV"
        ) from None


def _is_parquet(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_PARQUET_MARKER)) == _PARQUET_MARKER
