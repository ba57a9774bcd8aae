"""A result folder, reopened."""

import logging
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import polars as pl

from actiweek._display import facts_html, plot
from actiweek._errors import ArgumentError, ReadError, reading
from actiweek._tables.catalogue import CSV_TABLES, PERSON_TABLES
from actiweek._tables.cohort import COHORT, declaration_beside_groups
from actiweek._tables.described import codebook_of
from actiweek._tables.participants import PARTICIPANTS, beside_own_columns
from actiweek._tables.seconds import SECONDS
from actiweek.cohort import _csv, _paths
from actiweek.cohort._bouts import scan_bouts
from actiweek.cohort._manifest import RUN_AGAIN, Manifest, read_manifest, with_results

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from actiweek.week import Week

_PEOPLE_AT_ONCE = 1000
_SHOWN = ("id", "valid_days", "sedentary_min", "steps", "mvpa_min_per_week", "meets_who")
_BRIEF_DAY = (
    *("id", "date", "valid", "wear_min", "non_wear_min", "in_bed_min"),
    *("sedentary_min", "walking_min", "mvpa_min", "steps", "met_h"),
)


class Results:
    """The results of a run, as Polars frames.

    Each table is read when it is first used. Ids stay text, dates and times get their types back, and text is
    as it was typed. If people are in different time zones, the times of all are given on each person's own
    clock, without a zone. In the results of an earlier version, columns that it did not have are null, and
    such tables are empty.

    Parameters
    ----------
    folder : str or path
        The `out` folder of a finished run.

    Raises
    ------
    ReadError
        If the folder holds no results, or its run has not finished.

    Examples
    --------
    >>> import numpy as np
    >>> import actiweek
    >>> x_g = 1 + 0.5 * np.sin(np.arange(15_000) / 2)  # ten made-up minutes of shaking, at 25 Hz
    >>> xyz = np.outer(x_g, [1, 0, 0])
    >>> recording = actiweek.Recording.from_arrays(xyz, rate_hz=25, start="2024-03-04 09:00")
    >>> recording.to_polars().write_parquet("example.parquet")
    >>> results = actiweek.run("example.parquet", out="example-results", location="wrist")

    Later, the folder opens again without a new analysis:

    >>> results = actiweek.Results("example-results")
    >>> results.participants.select("id", "valid_days").rows()
    [('example', 0)]
    >>> results.seconds.group_by("intensity").len().collect().rows()
    [('moderate', 600)]
    """

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self._folder = Path(folder).absolute()
        self._record = read_manifest(Path(folder))
        if not self._record.get("finished"):
            raise ReadError(f"{folder}: the run has not finished; wait for it, or {RUN_AGAIN}")

    @classmethod
    def _of(cls, folder: Path, record: Manifest) -> Self:
        """For the run itself, which draws its report before it declares itself finished."""
        results = cls.__new__(cls)
        results._folder, results._record = folder.absolute(), record
        return results

    @property
    def folder(self) -> Path:
        """The result folder, as an absolute path."""
        return self._folder

    @property
    def info(self) -> dict[str, Any]:
        """The record in `run.json`: the version, settings, model and inputs, and what was skipped."""
        return self._record

    @cached_property
    def participants(self) -> pl.DataFrame:
        """A row per person, with means over valid days, weekly minutes and the guidelines' verdicts."""
        return self._table("participants")

    @cached_property
    def days(self) -> pl.DataFrame:
        """A row per person and calendar day, with its minutes and whether it is valid."""
        return self._table("days")

    @cached_property
    def hours(self) -> pl.DataFrame:
        """A row per person and clock hour."""
        return self._table("hours")

    @cached_property
    def nights(self) -> pl.DataFrame:
        """A row per person and main period in bed, with its sleep."""
        return self._table("nights")

    @cached_property
    def periods(self) -> pl.DataFrame:
        """A row per person and stretch that was not taken as measured wear."""
        return self._table("periods")

    @cached_property
    def domains(self) -> pl.DataFrame:
        """A row per person, day and type of diary entry; empty without a diary."""
        return self._table("domains")

    @cached_property
    def diary(self) -> pl.DataFrame:
        """A row per diary entry; empty without a diary."""
        return self._table("diary")

    @cached_property
    def corrections(self) -> pl.DataFrame:
        """A row per correction that was applied, with the minutes that it changed."""
        return self._table("corrections")

    @cached_property
    def definitions(self) -> pl.DataFrame:
        """A row per person and definition of moderate activity, with the minutes and the verdict under it."""
        return self._table("definitions")

    @cached_property
    def propass(self) -> pl.DataFrame:
        """ProPASS's variables, a row per person and day; empty without the setting `propass`."""
        return self._table("propass")

    @cached_property
    def cohort(self) -> pl.DataFrame:
        """The estimates for the whole cohort and its groups, a row per group and measure."""
        return self._table("cohort")

    @cached_property
    def quality(self) -> pl.DataFrame:
        """A row per input, failed ones included, with what was repaired and what to doubt."""
        return self._table("quality")

    @cached_property
    def codebook(self) -> pl.DataFrame:
        """A row per table and column, with its type, unit and meaning."""
        if "codebook" in self._record["tables"]:
            return self._table("codebook")
        return codebook_of({table: self._kinds(table) for table in self._record["tables"]})

    @property
    def seconds(self) -> pl.LazyFrame:
        """Everybody's seconds with their `id`, as a LazyFrame.

        Filter or group them before collecting, since one person's week has 604,800.
        """
        alike: dict[tuple[str | None, str | None], list[Path]] = {}
        for entry in self._entries.values():
            # Another version may have written other columns.
            made_by = entry.get("made_with", {}).get("code")
            alike.setdefault((entry["timezone"], made_by), []).append(self._seconds_path(entry))
        scans = [pl.scan_parquet(paths, glob=False, hive_partitioning=False) for paths in alike.values()]
        if len({zone for zone, _ in alike}) > 1:
            scans = [scan.with_columns(pl.col("time").dt.replace_time_zone(None)) for scan in scans]
        if not scans:
            return SECONDS.empty().lazy()
        with _reading_result(self.folder / "seconds"):
            columns = SECONDS.complete(pl.DataFrame(schema=scans[0].collect_schema())).lazy()
        return pl.concat([columns, *scans], how="diagonal_relaxed")

    @property
    def bouts(self) -> pl.LazyFrame:
        """Everybody's unbroken bouts of an activity, of time in bed or of non-wear, as a LazyFrame.

        Collecting them reads the seconds of one person at a time.
        """
        zones = {entry["timezone"] for entry in self._entries.values()}
        time = pl.Datetime("us", zones.pop() if len(zones) == 1 else None)
        return scan_bouts(sorted(self._entries), self._bouts_of, time)

    def week(self, id: str) -> "Week":
        """Load one person's results.

        Parameters
        ----------
        id : str
            The person's id, as it stands in `participants`.

        Returns
        -------
        Week
            The same tables that `actiweek.process` gives.

        Examples
        --------
        >>> import numpy as np
        >>> import actiweek
        >>> x_g = 1 + 0.5 * np.sin(np.arange(15_000) / 2)  # ten made-up minutes of shaking, at 25 Hz
        >>> xyz = np.outer(x_g, [1, 0, 0])
        >>> recording = actiweek.Recording.from_arrays(xyz, rate_hz=25, start="2024-03-04 09:00")
        >>> recording.to_polars().write_parquet("example.parquet")
        >>> results = actiweek.run("example.parquet", out="example-results", location="wrist")
        >>> results.week("example").seconds.height
        600
        """
        if id not in self._entries:
            raise ArgumentError(
                f"{self.folder} has no results for the id {id!r}; see quality.csv for the ids"
            )
        return next(self._stored_weeks([id], tables=list(PERSON_TABLES))).load()

    def export(self, to: str, out: str | os.PathLike[str] | None = None) -> list[Path]:
        """Write the tables for a statistics program, with types and labels, as ``actiweek export`` does.

        Parameters
        ----------
        to : {"r", "stata", "spss", "xlsx", "parquet"}
            The format. Stata, SPSS and Excel need the extra `export`.
        out : str or path, default=None
            The folder to write to. None means `export` in the result folder. An earlier export's files are
            replaced.

        Returns
        -------
        list of pathlib.Path
            The files: one per table, or one workbook.

        Examples
        --------
        >>> import numpy as np
        >>> import actiweek
        >>> x_g = 1 + 0.5 * np.sin(np.arange(15_000) / 2)  # ten made-up minutes of shaking, at 25 Hz
        >>> xyz = np.outer(x_g, [1, 0, 0])
        >>> recording = actiweek.Recording.from_arrays(xyz, rate_hz=25, start="2024-03-04 09:00")
        >>> recording.to_polars().write_parquet("example.parquet")
        >>> results = actiweek.run("example.parquet", out="example-results", location="wrist")
        >>> "days.rds" in [path.name for path in results.export("r")]
        True
        """
        from actiweek.cohort._export.export import export_tables

        kinds = {table: self._kinds(table) for table in CSV_TABLES if table in self._record["tables"]}
        return export_tables(kinds, self._table, to, self.folder / "export" if out is None else out)

    def plot(self, name: str | None = None) -> "Figure":
        """Draw one of the report's plots of the cohort.

        Parameters
        ----------
        name : str, default=None
            One of the names of `actiweek.report.figures`. None takes the first that there are data for.

        Returns
        -------
        matplotlib.figure.Figure
            The plot. Save it with ``savefig``, or show it in a notebook.

        Raises
        ------
        ArgumentError
            If there is no such plot, or nobody has enough valid days.

        Examples
        --------
        The rules are loosened here, so that ten minutes stand for a week.

        >>> import numpy as np
        >>> import actiweek
        >>> x_g = 1 + 0.5 * np.sin(np.arange(15_000) / 2)  # ten made-up minutes of shaking, at 25 Hz
        >>> xyz = np.outer(x_g, [1, 0, 0])
        >>> recording = actiweek.Recording.from_arrays(xyz, rate_hz=25, start="2024-03-04 09:00")
        >>> recording.to_polars().write_parquet("example.parquet")
        >>> config = {"location": "wrist", "days": {"min_wear_h": 0.1, "min_days": 1}}
        >>> results = actiweek.run("example.parquet", out="example-results", config=config)
        >>> results.plot("weekly_minutes").savefig("example.png")
        """
        return plot(self, name)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickled as the folder's path and record, without the tables that were read."""
        return self._of, (self._folder, self._record)

    def _repr_html_(self) -> str:
        facts = {"folder": self.folder, "with results": len(self._entries), "failed": self._failed}
        more = "participants, days, cohort, quality, seconds, week(id), plot()"
        return facts_html("Results", facts, self.participants.select(_SHOWN), more=more)

    def __repr__(self) -> str:
        return f"Results({str(self.folder)!r}, {len(self._entries)} with results, {self._failed} failed)"

    @property
    def _failed(self) -> int:
        return len(self._record["inputs"]) - len(self._entries)

    @cached_property
    def _days_in_brief(self) -> pl.DataFrame:
        """What the report needs of `days`, which whole would be most of its memory."""
        return self._columns("days", *_BRIEF_DAY)

    @cached_property
    def _entries(self) -> dict[str, dict[str, Any]]:
        return {entry["id"]: entry for entry in with_results(self._record)}

    def _seconds_path(self, entry: Mapping[str, Any]) -> Path:
        return self.folder / _paths.seconds_file(entry["name"])

    def _bouts_of(self, id: str) -> pl.DataFrame:
        from actiweek.week._behaviour.bouts import SECONDS_NEEDED, bouts_of

        with _reading_result(path := self._seconds_path(self._entries[id])):
            return bouts_of(pl.read_parquet(path.read_bytes(), columns=list(SECONDS_NEEDED)), id)

    def _kinds(self, table: str) -> _csv.Kinds:
        stored = self._record["tables"].get(table, {}).get("columns", {})
        return completed_kinds(table, stored, {entry["timezone"] for entry in self._entries.values()})

    def _table(self, table: str, kinds: _csv.Kinds | None = None) -> pl.DataFrame:
        with _reading_result(self.folder / _paths.table_file(table)):
            return _csv.typed(self._scan(table), kinds or self._kinds(table)).collect()

    def _columns(self, table: str, *names: str) -> pl.DataFrame:
        """Some of a table's own columns, which takes far less time and memory than all."""
        with _reading_result(self.folder / _paths.table_file(table)):
            return _csv.typed(self._scan(table).select(names), self._kinds(table)).collect()

    def _scan(self, table: str) -> pl.LazyFrame:
        if table not in self._record["tables"]:
            return pl.LazyFrame(schema=dict.fromkeys(CSV_TABLES[table].names, pl.String))
        path = self.folder / _paths.table_file(table)
        if path.stat().st_size != self._record["tables"][table]["size_bytes"]:
            logging.getLogger("actiweek").warning("%s has changed since the run wrote it", path)
        text = _csv.scan_text(path)
        if self._record["tables"][table].get("columns", {}).keys() >= self._kinds(table).keys():
            return text
        # An earlier version wrote it. By place, as Polars would take some headings for patterns.
        places = {name: place for place, name in enumerate(text.collect_schema().names())}
        return text.select(
            pl.nth(places[name]) if name in places else pl.lit(None, pl.String).alias(name)
            for name in completed_kinds(table, dict.fromkeys(places, "text"), ())
        )

    def _stored_weeks(self, ids: Sequence[str], *, tables: Sequence[str]) -> Iterator["StoredWeek"]:
        kinds = {table: self._kinds(table) for table in PERSON_TABLES}
        for first in range(0, len(ids), _PEOPLE_AT_ONCE):
            batch, texts = ids[first : first + _PEOPLE_AT_ONCE], {}
            for table in PERSON_TABLES:
                with _reading_result(self.folder / _paths.table_file(table)):
                    rows = self._scan(table).filter(_csv.unguarded(pl.col("id")).is_in(batch))
                    texts[table] = (rows if table in tables else rows.clear()).collect()
            owners = {
                table: text.select(_csv.unguarded(pl.col("id"))).to_series() for table, text in texts.items()
            }
            for id in batch:
                entry = self._entries[id]
                own = {table: text.filter(owners[table] == id) for table, text in texts.items()}
                yield StoredWeek(id, self._seconds_path(entry), entry["timezone"], own, kinds)


@dataclass(frozen=True)
class StoredWeek:
    """One person's rows as text: small enough to send to a worker, which then reads the seconds."""

    id: str
    seconds: Path
    timezone: str | None
    texts: dict[str, pl.DataFrame]
    kinds: dict[str, _csv.Kinds]

    def load(self) -> "Week":
        from actiweek.week import Week
        from actiweek.week._observation.minute_signal import MinuteSignal

        frames = {PERSON_TABLES[table]: frame for table, frame in self.tables().items()}
        with _reading_result(self.seconds):
            content = self.seconds.read_bytes()
            signal = MinuteSignal.from_metadata(pl.read_parquet_metadata(content))
            seconds = SECONDS.complete(pl.read_parquet(content))
        return Week(seconds=seconds.drop("id"), **frames, _minute_signal=signal)

    def tables(self) -> dict[str, pl.DataFrame]:
        frames = {}
        for table in PERSON_TABLES:
            kinds = {
                column: _csv.time_kind(self.timezone) if kind == _csv.MIXED_TIME else kind
                for column, kind in self.kinds[table].items()
            }
            with _reading_result(self.seconds.parents[1] / _paths.table_file(table)):
                frames[table] = _csv.typed(self.texts[table].lazy(), kinds).collect()
        # Another file with this id may have been refused.
        frames["quality"] = frames["quality"].filter(pl.col("status") != "failed")
        return frames


def completed_kinds(table: str, stored: _csv.Kinds, zones: Collection[str | None]) -> _csv.Kinds:
    """A stored table's columns and the declared ones that it lacks, for people in these time `zones`."""
    time = _csv.MIXED_TIME if len(zones) > 1 else _csv.time_kind(next(iter(zones), None))
    declared = declaration_beside_groups(stored) if table == COHORT.name else CSV_TABLES[table]
    if table == PARTICIPANTS.name:
        declared = beside_own_columns(declared, stored)
    kinds = {column.name: time if column.kind == "time" else column.kind for column in declared.columns}
    names = list(stored)
    if not kinds.keys() <= stored.keys():
        names = declared.complete(pl.DataFrame(schema=dict.fromkeys(stored, pl.String))).columns
    return {name: stored.get(name) or kinds[name] for name in names}


@contextmanager
def _reading_result(path: Path) -> Iterator[None]:
    with reading(path):
        try:
            yield
        except FileNotFoundError:
            raise ReadError(f"is missing; {RUN_AGAIN}") from None
        except pl.exceptions.PolarsError:
            raise ReadError(f"is damaged, or was saved by another program; {RUN_AGAIN}") from None
