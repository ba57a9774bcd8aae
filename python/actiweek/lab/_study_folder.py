"""A folder of labelled data: labelled tables, or raw files with a logbook or activPAL's events."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import TypeVar

import numpy as np
import polars as pl

from actiweek._checks import check_number
from actiweek._errors import ArgumentError, NotARecordingError, ReadError, reading
from actiweek._log import log
from actiweek.io import Recording, read
from actiweek.io._instruments.activpal_events import is_events, read_events
from actiweek.io._instruments.calorimetry import read_calorimetry
from actiweek.io._instruments.heart_rate import read_heart_rate
from actiweek.io._read import is_recording_folder
from actiweek.io._spreadsheet.cells import NoSuchTableError
from actiweek.io._spreadsheet.dates import DateOrder
from actiweek.io._spreadsheet.table import name_key
from actiweek.io._study.ids import id_key, match_files, match_folders, match_ids, recording_id
from actiweek.io._study.participant_table import Participant, read_participants
from actiweek.lab._calorimetry.measured_met import met_per_second
from actiweek.lab._clocks.shifts import ClockShift, read_shifts
from actiweek.lab._frame_checks import require_one_clock, zone_of
from actiweek.lab._labelling.labelled_table import is_labelled_table, read_any_labelled_table
from actiweek.lab._labelling.logbook import Logbook, shifts_of
from actiweek.lab._labelling.repeats import warn_of_repeats, with_repeats_joined
from actiweek.lab._labelling.second_labels import label, recorded_period
from actiweek.models._labelled import Labelled

T = TypeVar("T")

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")
_MEASURED_FOLDERS = ("calorimetry", "heart_rate")
_ROLE_ENDING = re.compile(r"[ _.-]*(events(ex)?|logbook|logboek|labels)$", re.I)


def read_study(
    folder: str | PathLike[str],
    *,
    labels: Mapping[str, str | None] | None = None,
    margin_s: float = 0,
    timezone: str | None = None,
    date_order: DateOrder | None = None,
) -> list[Labelled]:
    """Read a folder of labelled data, as ``actiweek train`` and ``actiweek evaluate`` do.

    Labels without a recording, and recordings without labels, are logged and left out.

    Parameters
    ----------
    folder : str or path
        It is searched, with its subfolders, for labelled tables and for raw files with a logbook or activPAL
        Events. A labelled table has `t` in seconds, `x`, `y` and `z` in g, `label`, and optionally `person`.
        A table `participants` is used, and for raw files a table `shifts` and the folders `calorimetry` and
        `heart_rate`.
    labels : dict of str to str or None, default=None
        New names for the study's labels. A label whose new name is None is left out.
    margin_s : float, default=0
        The seconds left unlabelled at both ends of each activity, for labels that are slightly off.
    timezone : str, default=None
        The zone of the logbook's clock. It is needed only for recordings that keep UTC.
    date_order : {"dmy", "mdy"}, default=None
        Whether a date such as 03/04/2024 has the day or the month first. None works it out from the table,
        and refuses where that cannot be done for sure.

    Returns
    -------
    list of Labelled
        One for each recording that has labels.

    Examples
    --------
    >>> import numpy as np
    >>> import polars as pl
    >>> from actiweek import lab
    >>> table = pl.DataFrame({"t": np.arange(200) / 20, "x": 0.0, "y": 0.0, "z": 1.0, "label": "chair"})
    >>> table.write_parquet("example-study/P01.parquet", mkdir=True)
    >>> (labelled,) = lab.read_study("example-study", labels={"chair": "sitting"})
    >>> labelled.person, labelled.labels[:2].tolist()
    ('P01', ['sitting', 'sitting'])
    """
    check_number("margin_s", margin_s, 0, 86_400)
    root = Path(folder)
    if not root.exists():
        raise ArgumentError(f"{root}: no such folder; check the path")
    study = _StudyFiles(margin_s, timezone, date_order)
    with reading(root):
        paths = list(_walk(root))
    for path in paths:
        study.add(path)
    labelled = study.labelled()
    if not labelled:
        raise ReadError(
            f"{root}: holds no labelled data; it needs tables of t, x, y, z and label, or raw files "
            "together with a logbook (id, activity, start, end) or their activPAL Events"
        )
    warn_of_repeats(labelled)
    return _renamed(labelled, labels) if labels else labelled


@dataclass
class _StudyFiles:
    """The folder's files by what they are for."""

    margin_s: float
    timezone: str | None
    date_order: DateOrder | None
    tables: dict[Path, list[Labelled]] = field(default_factory=dict)
    recordings: dict[Path, Recording] = field(default_factory=dict)
    logbooks: dict[str, list[tuple[Logbook, str]]] = field(default_factory=dict)
    events: dict[str, list[Path]] = field(default_factory=dict)
    measured: dict[str, dict[str, Path]] = field(default_factory=dict)
    people: dict[str, Participant] = field(default_factory=dict)
    shifts: dict[tuple[str, str], ClockShift] = field(default_factory=dict)
    shifts_used: set[tuple[str, str]] = field(default_factory=set)

    def add(self, path: Path) -> None:
        is_table, name = path.suffix.lower() in _TABLE_SUFFIXES, name_key(path.stem)
        if (kind := path.parent.name.lower()) in _MEASURED_FOLDERS:
            self.measured.setdefault(kind, {})[recording_id(path)] = path
        elif is_table and name == "participants":
            people = read_participants(path, date_order=self.date_order)[0]
            self.people |= people
            for typed, person in people.items():
                if person.heart_rate_file:
                    self.measured.setdefault("heart_rate", {})[typed] = path.parent / person.heart_rate_file
        elif is_table and name == "shifts":
            self.shifts |= read_shifts(path)
        elif is_events(path):
            self.events.setdefault(_person_of(path), []).append(path)
        elif is_labelled_table(path):
            self.tables[path] = read_any_labelled_table(path, self.date_order, self.margin_s)
        else:
            try:
                self.recordings[path] = read(path)
            except NotARecordingError:
                if is_table and "diary" not in name:
                    self._add_logbook(path)

    def labelled(self) -> list[Labelled]:
        typed = {*self.logbooks, *self.events}
        owners = self._owners(list(self.recordings), typed)
        # Labels that go by a file's own name are that file's, whoever the participant table says wore it.
        own_names = set(match_ids(typed, map(recording_id, owners)).values())
        labelled_as = {
            path: recording_id(path) if recording_id(path) in own_names else person
            for path, (person, _) in owners.items()
        }
        everyone = set(labelled_as.values())
        logbooks, events = _by_owner(self.logbooks, everyone), _by_owner(self.events, everyone)
        everyone_labelled = {*logbooks, *events}
        if unmatched := sorted(typed - match_ids(typed, everyone).keys()):
            log.warning("labels without a recording: %s", ", ".join(unmatched))
        from_raw = [
            item
            for path, name in labelled_as.items()
            for item in self._label(path, name, owners[path], logbooks.get(name, []), events.get(name, []))
        ]
        if unlabelled := sorted(
            str(path) for path, name in labelled_as.items() if name not in everyone_labelled
        ):
            log.warning("left out, since no logbook or Events file has their id: %s", ", ".join(unlabelled))
        if unused := sorted(self.shifts.keys() - self.shifts_used):
            log.warning("shifts that match no sensor or activity: %s", ", ".join(map(" ".join, unused)))
        labelled = _one_spelling_per_person([*self._from_tables(), *from_raw])
        stated = _by_owner(self.people, {item.person for item in labelled})
        labelled = with_repeats_joined(labelled, stated)
        people = _by_owner(self.people, {item.person for item in labelled})
        return [replace(item, participant=people.get(item.person)) for item in labelled]

    def _from_tables(self) -> list[Labelled]:
        """The labelled tables' recordings.

        A table without ids takes its person from the participant table, its folder or its name.
        """
        unnamed = [
            path
            for path, found in self.tables.items()
            if [item.person for item in found] == [recording_id(path)]
        ]
        owners = self._owners(unnamed, self.people)
        names, folders = ({owner[place] for owner in owners.values()} for place in (0, 1))
        recur_as_visits = len(names) < len(owners) and len(names) <= len(folders)
        if recur_as_visits and not match_ids(self.people, names):
            log.warning(
                "the tables' file names are taken for people (%s); if each folder is a person, splits by "
                "person are wrong: list the people in participants.csv, or give the tables a column id",
                ", ".join(sorted(names)),
            )
        return [
            replace(item, person=owners[path][0], dataset=owners[path][1]) if path in owners else item
            for path, found in self.tables.items()
            for item in found
        ]

    def _add_logbook(self, path: Path) -> None:
        with suppress(NoSuchTableError):
            logbook = Logbook.read(path, self.date_order)
            for typed in logbook.entries:
                self.logbooks.setdefault(typed or _person_of(path), []).append((logbook, typed))

    def _owners(self, paths: Sequence[Path], ids: Collection[str]) -> dict[Path, tuple[str, str]]:
        """Each recording's person and data set: `thigh/P01.cwa` and `P01/thigh.cwa` give the same."""
        files = {row.file: typed for typed, one in self.people.items() for row in one.recordings if row.file}
        within = match_folders(files, paths).items()
        named = {path: files[file] for file, found in within for inside in found.values() for path in inside}
        named |= {path: files[file] for file, found in match_files(files, paths).items() for path in found}
        folders = {path: path.resolve().parent.name for path in paths}
        as_files = set(match_ids(ids, map(recording_id, paths)).values())
        as_folders = set(match_ids(ids, folders.values()).values())
        owners = {}
        for path, folder in folders.items():
            name = named.get(path, recording_id(path))
            by_folder = path not in named and name not in as_files and folder in as_folders
            owners[path] = (folder, name) if by_folder else (name, folder)
        return owners

    def _label(
        self,
        path: Path,
        person: str,
        owner: tuple[str, str],
        logbooks: Sequence[tuple[Logbook, str]],
        events: Sequence[Path],
    ) -> Iterator[Labelled]:
        """`person` is the id in the labels; `owner` is who wore the sensor, and the data set."""
        if not (logbooks or events):
            return
        wearer, dataset = owner
        typed_id = _by_owner({typed: typed for typed, _ in self.shifts}, {person}).get(person, "")
        shifts, recording = shifts_of(typed_id, self.shifts), self.recordings[path]
        sensor = next((name for name in (dataset.lower(), recording.device.lower()) if name in shifts), "")
        recording = shifts[sensor].apply(recording) if sensor else recording
        recorded = recorded_period(recording, self.timezone)
        if logbooks:
            labels = pl.concat(
                book.resolve(typed, recorded, self.timezone, shifts) for book, typed in logbooks
            )
            labels = labels.drop("id").filter(pl.col("end") > recorded[0], pl.col("start") < recorded[1])
        else:
            labels = pl.concat(read_events(file, date_order=self.date_order) for file in events)
            labels = labels.unique("start").sort("start").filter(pl.col("start") < recorded[1])
            labels = labels.filter(pl.col("start") + pl.duration(seconds="duration_s") > recorded[0])
        if labels.is_empty():
            log.warning("%s is left out: no label falls between %s and %s", path, *recorded)
            return
        names = (sensor, *_MEASURED_FOLDERS, *(labels["activity"] if logbooks else ()))
        self.shifts_used |= {(typed_id, name) for name in names}
        measured = self._measured(person, wearer, shifts)
        item = label(
            recording,
            labels,
            person=wearer,
            dataset=dataset,
            margin_s=self.margin_s,
            measured=measured,
            timezone=self.timezone,
        )
        yield item

    def _measured(self, person: str, wearer: str, shifts: Mapping[str, ClockShift]) -> pl.DataFrame | None:
        frames = {}
        for kind, files in self.measured.items():
            if (
                path := _by_owner(files, {person}).get(person) or _by_owner(files, {wearer}).get(wearer)
            ) is None:
                continue
            if kind == "heart_rate":
                frame = read_heart_rate(path, timezone=self.timezone, date_order=self.date_order)
            else:
                known = _by_owner(self.people, {wearer}).get(wearer)
                breaths = read_calorimetry(path, timezone=self.timezone, date_order=self.date_order)
                try:
                    frame = met_per_second(breaths, weight_kg=known.weight_kg if known else None)
                except ArgumentError as error:
                    raise ReadError(f"{path}: {error}") from None
            frames[kind] = shifts[kind].apply(frame) if kind in shifts else frame
        if len(frames) == 2:
            frames["calorimetry"] = frames["calorimetry"].drop("heart_rate_bpm")
            require_one_clock(*(zone_of(frame, "time") for frame in frames.values()))
        return pl.concat(frames.values(), how="diagonal") if frames else None


def _walk(path: Path) -> Iterator[Path]:
    """Every file under `path`. A Hexoskin export counts as one, and result folders are skipped."""
    if not path.is_dir() or is_recording_folder(path):
        yield path
    elif not (path / "run.json").is_file():
        for child in sorted(path.iterdir(), key=lambda child: child.name):
            leads_back = child.is_symlink() and path.resolve().is_relative_to(child.resolve())
            if not (child.name.startswith((".", "~")) or leads_back) and (child.is_file() or child.is_dir()):
                yield from _walk(child)


def _person_of(path: Path) -> str:
    """The person that a file belongs to: P01 for `P01 Events.csv` and for `P01/logbook.csv`."""
    return _ROLE_ENDING.sub("", recording_id(path)) or path.resolve().parent.name


def _by_owner(typed: Mapping[str, T], people: Iterable[str]) -> dict[str, T]:
    return {person: typed[key] for key, person in match_ids(typed, people).items()}


def _one_spelling_per_person(labelled: Sequence[Labelled]) -> list[Labelled]:
    """The recordings with one spelling per person, so that no split takes `P1` and `p1` for two."""
    spellings = {id_key(item.person): item.person for item in reversed(labelled)}
    return [replace(item, person=spellings[id_key(item.person)]) for item in labelled]


def _renamed(labelled: Sequence[Labelled], names: Mapping[str, str | None]) -> list[Labelled]:
    new = {old.lower(): (name or "").lower() for old, name in names.items()}
    present = {str(word) for item in labelled for word in np.unique(item.labels)} - {""}
    if unknown := new.keys() - present:
        raise ArgumentError(
            f"there is no label {min(unknown)!r}; the labels are {', '.join(sorted(present))}"
        )
    return [
        replace(item, labels=pl.Series(item.labels).replace(new).to_numpy().astype(str)) for item in labelled
    ]
