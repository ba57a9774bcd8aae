"""The one type that every reader yields."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Self

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from actiweek._display import facts_html, plot
from actiweek._errors import ArgumentError, reading
from actiweek._native import formats, text
from actiweek.io._arrays import checked_arrays
from actiweek.io._describe import Description, describe_source

if TYPE_CHECKING:
    from matplotlib.figure import Figure

AXES = ("x", "y", "z")


class ClockSetup(NamedTuple):
    """What a file says about how its clock was set."""

    offset_s: int | None = None
    """The offset from UTC of the computer that set it."""
    set_at_s: float | None = None
    """When that was, in seconds since 1970 by the device's clock."""
    may_be_local: bool = False
    """The times were taken as UTC, but may be a local clock written as Unix times."""


class Recording:
    """Raw acceleration from one device.

    Make one with `actiweek.read`, `Recording.from_arrays` or `Recording.from_polars`, not by calling the
    class. A file's samples stay in the file until they are asked for. A pickle of a file's recording holds
    its absolute path, and that of arrays holds the samples.

    Parameters
    ----------
    source : object
        The decoder that one of those three functions has opened.
    path : pathlib.Path, default=None
        The file that it reads, if any.

    Examples
    --------
    >>> from actiweek import Recording
    >>> recording = Recording.from_arrays([[0, 0, 1]] * 50, rate_hz=25, start="2024-03-04 09:00")
    >>> recording
    Recording(arrays, 25 Hz)
    >>> recording.rate_hz, recording.clock, recording.device
    (25.0, 'local', 'unknown')
    """

    def __init__(self, source: formats.Source, path: Path | None = None) -> None:
        self._source = source
        self._path = path
        self._open: Callable[[], formats.Source] | None = None

    @classmethod
    def _opened(cls, open_source: Callable[[], formats.Source], path: Path | None = None) -> Self:
        """A recording that is pickled as the call that opens it."""
        with reading(path):
            recording = cls(open_source(), path)
        recording._open = open_source
        return recording

    def __reduce__(self) -> tuple[Any, ...]:
        if self._open is None:
            raise TypeError("only a recording from read, from_arrays or from_polars can be pickled")
        return self._opened, (self._open, self._path)

    @classmethod
    def from_arrays(
        cls,
        xyz: ArrayLike,
        *,
        rate_hz: float | None = None,
        start: datetime | str | None = None,
        time: ArrayLike | None = None,
    ) -> Self:
        """Make a recording from samples in memory, which are copied.

        Parameters
        ----------
        xyz : array-like of shape (samples, 3)
            Acceleration in g, gravity included. A row with a NaN counts as missing.
        rate_hz : float, default=None
            The sampling rate in Hz. It is needed without `time`; otherwise None takes it from the times.
        start : datetime or str, default=None
            When the first sample was taken, such as ``"2024-03-04 09:00"``. With neither `start` nor `time`,
            the recording is undated and begins on 1970-01-01.
        time : array-like of shape (samples,), default=None
            Each sample's time, as datetimes, Unix times, or seconds since `start`. The times may be uneven
            and have gaps.

        Returns
        -------
        Recording
            A recording that works wherever a file's does.

        Examples
        --------
        >>> from actiweek import Recording
        >>> recording = Recording.from_arrays([[0, 0, 1]] * 50, rate_hz=25, start="2024-03-04 09:00")
        >>> recording.describe()["end"]
        '2024-03-04T09:00:01.960'
        """
        return cls._opened(checked_arrays(xyz, rate_hz=rate_hz, start=start, time=time).source)

    @classmethod
    def from_polars(
        cls,
        frame: pl.DataFrame | pl.LazyFrame,
        *,
        rate_hz: float | None = None,
        start: datetime | str | None = None,
    ) -> Self:
        """Make a recording from a Polars frame of one person's samples.

        Parameters
        ----------
        frame : polars.DataFrame or polars.LazyFrame
            The columns `x`, `y` and `z` in g, gravity included. It may have `time`, as datetimes, Unix times,
            or seconds since `start`.
        rate_hz : float, default=None
            The sampling rate in Hz. It is needed without `time`; otherwise None takes it from the times.
        start : datetime or str, default=None
            When the first sample was taken. With neither `start` nor `time`, the recording is undated and
            begins on 1970-01-01.

        Returns
        -------
        Recording
            A recording that works wherever a file's does.

        Examples
        --------
        >>> import polars as pl
        >>> from actiweek import Recording
        >>> frame = pl.DataFrame({"time": [0.0, 0.02, 0.04], "x": 0.0, "y": 0.0, "z": 1.0})
        >>> Recording.from_polars(frame, start="2024-03-04 09:00").rate_hz
        50.0
        """
        if not isinstance(frame, pl.DataFrame | pl.LazyFrame):
            raise ArgumentError(f"from_polars takes a Polars frame, not {type(frame).__name__}")
        names = frame.collect_schema().names()
        if missing := [axis for axis in AXES if axis not in names]:
            raise ArgumentError(f"the frame has no column {missing[0]!r}; it needs time, x, y and z")
        _check_is_one_person(frame.lazy())
        table = frame.lazy().select(name for name in ("time", *AXES) if name in names).collect()
        time = table.get_column("time", default=None)
        return cls.from_arrays(table.select(AXES).to_numpy(), rate_hz=rate_hz, start=start, time=time)

    @property
    def path(self) -> Path | None:
        """The file that it was read from, or None for samples in memory."""
        return self._path

    @property
    def device(self) -> str:
        """The make of the device, such as "Axivity", or "unknown"."""
        return self._source.device

    @property
    def format(self) -> str:
        """The file format that was recognised."""
        return self._source.format

    @property
    def serial(self) -> str | None:
        """The device's serial number, or None if the file has none."""
        return self._source.serial

    @property
    def rate_hz(self) -> float:
        """The nominal sampling rate in Hz. The true one, often 1 or 2 % off, shows in the times."""
        return self._source.rate_hz

    @property
    def clock(self) -> Literal["local", "utc", "offset"]:
        """What the times are: "local", "utc" or "offset".

        "local" is the device's own clock, without a zone. "utc" is bare UTC, and "offset" is UTC from times
        that came with an offset.
        """
        return self._source.clock

    @property
    def _first_offset_s(self) -> int | None:
        return self._source.first_offset_s

    @property
    def _clock_setup(self) -> ClockSetup:
        return ClockSetup(*self._source.clock_setup)

    def describe(self) -> dict[str, Any]:
        """Read the whole recording, and say what it holds, as ``actiweek info --json`` does.

        Returns
        -------
        dict
            The source (`device`, `format`, `serial`, `rate_hz`, `true_rate_hz`, `clock`), its span (`start`,
            `end`, `duration_min`, `samples`) and what it lacks (`gaps`, `missing_min`, `idle_sleep_min`).
            `damage` and `notes` are lists of sentences.

        Examples
        --------
        >>> from actiweek import Recording
        >>> recording = Recording.from_arrays([[0, 0, 1]] * 50, rate_hz=25, start="2024-03-04 09:00")
        >>> facts = recording.describe()
        >>> facts["start"], facts["samples"], facts["gaps"]
        ('2024-03-04T09:00:00.000', 50, 0)
        """
        return asdict(describe(self))

    def to_polars(self) -> pl.DataFrame:
        """Load the samples as they are stored.

        Nothing is filled in, and damaged parts are left out: `describe` lists them. A week at 100 Hz takes
        1.2 GB, which `actiweek.scan` and `actiweek.process` never load.

        Returns
        -------
        polars.DataFrame
            The columns `time`, and `x`, `y` and `z` in g, in the device's own axes. Time rises strictly. It
            has no zone on a local clock, and is UTC otherwise.

        Examples
        --------
        >>> from actiweek import Recording
        >>> recording = Recording.from_arrays([[0, 0, 1]] * 50, rate_hz=25, start="2024-03-04 09:00")
        >>> recording.to_polars().head(2)
        shape: (2, 4)
        ┌─────────────────────────┬─────┬─────┬─────┐
        │ time                    ┆ x   ┆ y   ┆ z   │
        │ ---                     ┆ --- ┆ --- ┆ --- │
        │ datetime[μs]            ┆ f32 ┆ f32 ┆ f32 │
        ╞═════════════════════════╪═════╪═════╪═════╡
        │ 2024-03-04 09:00:00     ┆ 0.0 ┆ 0.0 ┆ 1.0 │
        │ 2024-03-04 09:00:00.040 ┆ 0.0 ┆ 0.0 ┆ 1.0 │
        └─────────────────────────┴─────┴─────┴─────┘
        """
        return pl.concat(self._frames(self._source.batches()), rechunk=False)

    def plot(self) -> "Figure":
        """Read the whole recording, and draw the range of each axis over time.

        Returns
        -------
        matplotlib.figure.Figure
            A panel per axis, in which gaps stay empty. Save it with ``savefig``, or show it in a notebook.

        Examples
        --------
        >>> from actiweek import Recording
        >>> recording = Recording.from_arrays([[0, 0, 1]] * 50, rate_hz=25, start="2024-03-04 09:00")
        >>> [axes.get_ylabel() for axes in recording.plot().axes]
        ['x (g)', 'y (g)', 'z (g)']
        """
        return plot(self)

    def _schema(self) -> pl.Schema:
        time = pl.Datetime("us", None if self.clock == "local" else "UTC")
        return pl.Schema({"time": time, **dict.fromkeys(AXES, pl.Float32())})

    def _frames(
        self, batches: Iterable[tuple[NDArray[np.int64], list[NDArray[np.float32]]]]
    ) -> Iterator[pl.DataFrame]:
        schema = self._schema()
        with reading(self.path):
            for times_us, axes_g in batches:
                time = pl.Series("time", times_us).cast(schema["time"])
                yield pl.DataFrame([time, *map(pl.Series, AXES, axes_g)])

    def __repr__(self) -> str:
        origin = "" if self.path is None else f"{self.path.name!r}, "
        return f"Recording({origin}{self.format}, {self.rate_hz:g} Hz)"

    def _repr_html_(self) -> str:
        facts = {"file": self.path, "device": self.device, "serial": self.serial, "format": self.format}
        facts |= {"rate": f"{self.rate_hz:g} Hz", "clock": self.clock}
        return facts_html("Recording", facts, more="describe(), to_polars(), plot()")


def _check_is_one_person(frame: pl.LazyFrame) -> None:
    for name in filter(text.names_person, frame.collect_schema().names()):
        ids = pl.col(name).drop_nulls()
        distinct, rows = frame.select(distinct=ids.n_unique(), rows=ids.len()).collect().row(0)
        if 1 < distinct < rows:  # One that never repeats numbers the rows.
            raise ArgumentError(f"column {name!r} holds {distinct} people; give the rows of one at a time")


def describe(recording: Recording) -> Description:
    """Read the whole recording, and say what it holds."""
    return describe_source(recording._source, recording.path)
