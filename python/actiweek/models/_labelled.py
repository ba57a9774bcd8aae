"""Recordings with a known label for each second: what classifiers learn from and are scored on."""

from __future__ import annotations

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._errors import ArgumentError, ReadError, reading
from actiweek._vocabulary import ACTIVITY_OF_LABEL
from actiweek.io import Recording

if TYPE_CHECKING:
    from actiweek.io._study.participant_table import Participant
    from actiweek.signal._grid import ResampledSignal


_NEEDED = ("t", "x", "y", "z", "label")
MAX_LABELLED_SPAN_S = 366 * 86400
_JITTER_S = 1


@dataclass(frozen=True, eq=False)
class Labelled:
    """One person's recording with a label per second: what classifiers learn from and are scored on.

    `actiweek.lab.read_study` and `actiweek.lab.label` make them.

    Parameters
    ----------
    person : str
        Who wore the sensor. A split keeps the recordings of one person together.
    dataset : str
        The name of the study or sensor that the recording belongs to.
    recording : actiweek.Recording
        The raw acceleration.
    labels : ndarray of str
        A label per second. It is empty where there is none, or not one throughout the second.
    start_s : int
        When the first of those seconds begins, in seconds since 1970 on the recording's clock. An undated
        recording begins at 0.
    conditions : ndarray of str, default=None
        For each of those seconds, the part of the study, such as laboratory or free-living.
    heart_rate_bpm, met : ndarray of float32, default=None
        For each of those seconds, the measured heart rate in beats per minute and the measured MET, or NaN.
    participant : object, default=None
        The person's row of the participant table, with their age, sex, height and weight, as `read_study`
        finds it.

    Examples
    --------
    >>> import numpy as np
    >>> from actiweek import Recording, lab
    >>> recording = Recording.from_arrays([[0, 0, 1]] * 200, rate_hz=20)
    >>> lab.Labelled("P01", "pilot", recording, np.repeat("sitting", 10), start_s=0).key
    'pilot/P01'
    """

    person: str
    dataset: str
    recording: Recording
    labels: NDArray[np.str_]
    start_s: int
    conditions: NDArray[np.str_] | None = None
    heart_rate_bpm: NDArray[np.float32] | None = None
    met: NDArray[np.float32] | None = None
    participant: Participant | None = None

    @property
    def key(self) -> str:
        """The name of this recording in a classifier's `trained_on`, as "dataset/person"."""
        return f"{self.dataset}/{self.person}"

    def _labels_on(self, signal: ResampledSignal) -> NDArray[np.str_]:
        """The label of each second of `signal`, which was made from this recording."""
        return shifted(self.labels, self.start_s - signal.start_s, signal.seconds, "")


def shifted(values: NDArray[Any], by: int, length: int, fill: object) -> NDArray[Any]:
    """Move per-second values to a time line of `length` seconds that starts `by` seconds before theirs."""
    moved = np.full(length, fill, values.dtype)
    first, last = max(by, 0), min(by + len(values), length)
    if first < last:
        moved[first:last] = values[first - by : last - by]
    return moved


def activity_of(label: str) -> str | None:
    """Which of actiweek's seven activities a label of the public data sets means, if any."""
    return ACTIVITY_OF_LABEL.get(label)


def labelled_files(folder: str | PathLike[str]) -> list[Path]:
    """The Parquet and CSV files in and below `folder`, or that file itself."""
    root = Path(folder)
    if root.is_file():
        return [root]
    if not root.is_dir():
        raise ReadError(f"{root}: no such folder; check the path")
    tables = (path for path in root.rglob("*") if path.suffix.lower() in (".parquet", ".csv"))
    visible = (path for path in tables if path.is_file() and not path.name.startswith((".", "~")))
    return sorted(visible, key=lambda path: path.parts)  # Paths themselves sort otherwise on Windows.


def read_labelled(folder: str | PathLike[str]) -> list[Labelled]:
    """Read `<dataset>/<person>.parquet` or `.csv`: `t` in seconds, `x`, `y`, `z` in g, and `label`."""
    paths = labelled_files(folder)
    if not paths:
        raise ReadError(f"{folder}: holds no .parquet or .csv table with the columns {', '.join(_NEEDED)}")
    return [read_labelled_table(path) for path in paths]


def read_labelled_table(path: Path) -> Labelled:
    with reading(path):
        try:
            is_parquet = path.suffix.lower() == ".parquet"
            with path.open("rb") as file:
                table = pl.read_parquet(file) if is_parquet else pl.read_csv(file, infer_schema=False)
            return labelled_from_frame(table, person=path.stem, dataset=path.resolve().parent.name)
        except (ArgumentError, pl.exceptions.PolarsError) as error:
            raise ReadError(f"is no labelled table: {str(error).splitlines()[0]}") from None


def labelled_from_frame(table: pl.DataFrame, *, person: str, dataset: str) -> Labelled:
    """From a row per sample, as `read_labelled` finds in a file."""
    table = table.rename(lambda name: name.strip().lower())
    if missing := [name for name in _NEEDED if name not in table.columns]:
        raise ArgumentError(f"it has no column {missing[0]!r}; it needs {', '.join(_NEEDED)}")
    if table["t"].dtype.is_temporal():
        raise ArgumentError("t holds dates or times; give seconds from the start")
    table = table.with_columns(pl.col("t").cast(pl.Float64), pl.col("x", "y", "z").cast(pl.Float32))
    table = table.filter(pl.col("t").is_finite())
    times_s = table["t"].to_numpy()
    if len(times_s) < 2 or np.ptp(times_s) > MAX_LABELLED_SPAN_S:
        raise ArgumentError("t must count seconds, over at least two rows and at most a year")
    if (back := np.flatnonzero(np.diff(times_s) < -_JITTER_S)).size:
        raise ArgumentError(
            f"t runs back after {back[0] + 1:,} rows; sort it, tell people apart by a column id, "
            "and give each trial that starts anew a file of its own"
        )
    start_s = int(np.floor(times_s.min()))
    seconds = _per_second(table, start_s)

    def column(name: str) -> Any:
        return seconds[name].to_numpy() if name in seconds.columns else None

    def words(name: str) -> Any:
        return seconds[name].fill_null("").to_numpy().astype(str) if name in seconds.columns else None

    recording = Recording.from_arrays(
        table.select("x", "y", "z").to_numpy(), time=times_s, start="1970-01-01"
    )
    measured = column("heart_rate_bpm"), column("met")
    return Labelled(person, dataset, recording, words("label"), start_s, words("condition"), *measured)


def _per_second(table: pl.DataFrame, start_s: int) -> pl.DataFrame:
    label = pl.col("label").cast(pl.String).str.strip_chars()
    if "source_label" in table.columns:
        # Lendt 2024 gives stairs no direction, which leaves them without a label in the common form.
        undirected = pl.col("source_label").cast(pl.String) == "walking_stairs"
        label = label.fill_null(pl.when(undirected).then(pl.lit("stairs")))
    optional = {
        "condition": pl.col("condition").cast(pl.String).first(),
        **{name: pl.col(name).cast(pl.Float32).mean() for name in ("heart_rate_bpm", "met")},
    }
    seconds = (
        table.with_columns(label=label, second=pl.col("t").floor().cast(pl.Int64) - start_s)
        .group_by("second")
        .agg(
            pl.when(pl.col("label").n_unique() == 1).then(pl.col("label").first()).alias("label"),
            *(summary for name, summary in optional.items() if name in table.columns),
        )
    )
    every_second = seconds.select(second=pl.int_range(pl.col("second").max() + 1))
    return every_second.join(seconds, on="second", how="left", maintain_order="left")
