"""Makes today's checkpoints for the results of format 1, and for a copy that lacks its hidden folder.

A checkpoint of format 1 lacks its origin, which `run.json` and `participants.csv` supply. A missing or
damaged checkpoint is made again from the tables.
"""

import json
import zlib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

import polars as pl

from actiweek._errors import ReadError
from actiweek._run._resume.checkpoints import Checkpoint, load_checkpoint
from actiweek._run._resume.fingerprints import Fingerprint, fingerprint
from actiweek._run._resume.origins import TRAITS, Cell, Method, Origin, digest, stated_digest
from actiweek._tables.catalogue import PERSON_TABLES
from actiweek._tables.participants import FIRST_RESULT, as_declared
from actiweek.cohort import _csv, _paths
from actiweek.cohort._manifest import Manifest, with_results
from actiweek.cohort._results import Results, StoredWeek

_NUMERIC_TRAITS = ("age", "height_cm", "weight_kg", "survey_weight")

Entry = Mapping[str, Any]


@dataclass
class Migration:
    folder: Path
    manifest: Manifest | None
    outdated: list[str]
    """The names of the checkpoints of format 1."""
    missing: Mapping[str, Entry]
    """Per id, the entry in `run.json` of a result that has no checkpoint."""
    unreadable: dict[str, str] = field(default_factory=dict)
    """Per id, why the tables could not supply that checkpoint. Known once `checkpoints` has been run."""

    @classmethod
    def of(
        cls, folder: Path, manifest: Manifest | None, *, outdated: set[str], current: set[str | None]
    ) -> Self:
        entries = with_results(manifest) if manifest and manifest.get("finished") else []
        present = outdated | current
        missing = {entry["id"]: entry for entry in entries if entry["name"] not in present}
        return cls(folder, manifest, sorted(outdated), missing)

    def checkpoints(self) -> Iterator[tuple[str, Checkpoint]]:
        """Each name with its new checkpoint, one at a time, as a cohort's would not fit in memory."""
        if not (self.outdated or self.missing):
            return
        carried = _carried_cells(self.folder, self.manifest)
        by_key = {entry.get("key"): entry for entry in self.manifest["inputs"]} if self.manifest else {}
        for name in self.outdated:
            if old := load_checkpoint(self.folder / _paths.checkpoint_file(name)):
                origin = self._origin(by_key.get(old.key) or _entry_from_rows(old), carried)
                yield name, replace(old, origin=origin)
        if not (self.missing and self.manifest):
            return
        self.unreadable = dict.fromkeys(self.missing, "the tables lack their rows")
        try:
            results = Results._of(self.folder, self.manifest)
            for week in results._stored_weeks(list(self.missing), tables=list(PERSON_TABLES)):
                entry = self.missing[week.id]
                if checkpoint := _from_tables(week, entry, self._origin(entry, carried)):
                    del self.unreadable[week.id]
                    yield entry["name"], checkpoint
        except ReadError as error:
            self.unreadable = dict.fromkeys(self.unreadable, str(error).partition(";")[0])

    def _origin(self, entry: Entry, carried: Mapping[str, dict[str, Cell]]) -> Origin:
        manifest, cells = self.manifest or {}, carried.get(entry["id"], {})
        is_listed = "sample_sha256" in entry
        method = Method()
        if "made_with" in entry:
            version, code, settings = (entry["made_with"][name] for name in ("version", "code", "settings"))
            method = Method(version, code, json.dumps(settings) if settings else "")
        elif is_listed:
            model = manifest["model"]["sha256"] or manifest["settings"]["model"]
            settings = manifest["settings"] | {"model": model}
            method = Method.of(manifest["version"], manifest.get("code", ""), settings)
        without_row = manifest.get("unmatched", {}).get("without_participant_row", ())
        return Origin(
            id=entry["id"],
            file=entry["file"],
            fingerprint=Fingerprint(*(entry[name] for name in Fingerprint._fields)) if is_listed else None,
            content=None,
            method=method,
            stated={name: stated_digest(_as_analysed(name, cells.get(name))) for name in TRAITS},
            has_row=any(cell is not None for cell in cells.values())
            or (bool(manifest.get("participants")) and entry["id"] not in without_row),
            carried=cells,
        )


def _as_analysed(trait: str, cell: Cell) -> Cell:
    return None if trait == "sex" and cell not in ("F", "M") else cell


def _entry_from_rows(checkpoint: Checkpoint) -> Entry:
    """For a result that `run.json` does not list, as when that is damaged."""
    kinds = checkpoint.kinds["quality"]
    text = _csv.scan_text((_csv.heading(list(kinds)) + checkpoint.rows["quality"]).encode())
    return _csv.typed(text.select("id", "file"), kinds).collect().row(0, named=True)


def _carried_cells(folder: Path, manifest: Manifest | None) -> dict[str, dict[str, Cell]]:
    """Per id, the study's own cells in `participants.csv`, where they stand before the results."""
    kinds = (manifest or {}).get("tables", {}).get("participants", {}).get("columns")
    with suppress(OSError, ValueError, pl.exceptions.PolarsError):
        text = _csv.scan_text(folder / _paths.table_file("participants"))
        names = text.collect_schema().names()
        first = names.index(FIRST_RESULT)
        frame = _csv.typed(
            text.select(pl.nth(range(first))), kinds or dict.fromkeys(_NUMERIC_TRAITS, "number")
        )
        typed_as = {f"{name}_given": name for name in names[first:]}
        headings = [typed_as.get(name, name) for name in names[1:first]]
        return {id: dict(zip(headings, cells, strict=True)) for id, *cells in frame.collect().iter_rows()}
    return {}


def _from_tables(week: StoredWeek, entry: Entry, origin: Origin) -> Checkpoint | None:
    frames = week.tables()
    people = as_declared(frames["participants"])
    if people.height != 1 or frames["quality"].height != 1 or FIRST_RESULT not in people.columns:
        return None
    frames["participants"] = people[:, [0, *range(people.columns.index(FIRST_RESULT), people.width)]]
    frames["quality"] = _without_remarks(frames["quality"], entry.get("remarks", ()))
    try:
        seconds = fingerprint(week.seconds), zlib.crc32(week.seconds.read_bytes())
    except (ReadError, OSError):
        seconds = Fingerprint(0, 0, ""), -1
    kinds = {table: _csv.kinds_of(frame) for table, frame in frames.items()}
    rows = {table: _csv.rows(frame) for table, frame in frames.items()}
    # Under a key of its own, as the tables may have been edited.
    key = digest("from the tables", entry["key"])
    return Checkpoint(key, week.timezone, *seconds, kinds, rows, origin)


def _without_remarks(quality: pl.DataFrame, remarks: list[str]) -> pl.DataFrame:
    """The row as the analysis made it, without what a run added about that call."""
    own = {
        column: " | ".join(
            part for part in (quality[column].item() or "").split(" | ") if part not in remarks
        )
        for column in ("messages", "warnings")
    }
    return quality.with_columns(
        *(pl.lit(text or None, pl.String).alias(column) for column, text in own.items()),
        status=pl.lit("warning" if own["warnings"] else "ok"),
    )
