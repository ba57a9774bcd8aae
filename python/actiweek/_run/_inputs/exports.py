"""Finds the exports that lie beside their own recording, so that each person counts once."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from enum import IntEnum
from functools import partial
from math import dist
from pathlib import Path

from actiweek._errors import ReadError
from actiweek._parallel.local import Pool
from actiweek._run._inputs.pieces import likely_pieces
from actiweek._run._inputs.sameness import SAMENESS, Candidate, Outline, outline, source_of
from actiweek.io._instruments.activpal_events import is_events
from actiweek.io._layout import TableLayout
from actiweek.io._read import has_device_suffix
from actiweek.io._spreadsheet.cells import read_bytes
from actiweek.io._study.ids import activpal_serial, id_key, recording_id

_EXPORT_ENDING = re.compile(
    r"([-_. ]*(raw|resampled|export(ed)?|calibrated|uncompressed|data|events(ex)?|stepping ?bouts"
    r"|epochs?|counts?|svm|datatable|(crea|vane|ghla)(-P[AB]\d+)?))+$",
    re.I,
)
_EPOCH_LENGTH = re.compile(r"[-_. ]*(1|2|3|5|10|15|20|30|60) ?s(ec)?$", re.I)
_ZONE_STEP_S, _WIDEST_ZONES_S, _LONGEST_WEAR_S = 900, 26 * 3600, 40 * 86_400
_EARLIER_STARTS_TRIED = 3
_MOST_VISITS = 23
_EXCEL_1970 = 25_569


class Form(IntEnum):
    """Of several files with one recording, the one whose form comes first here is analysed."""

    RAW = 0
    PACKED_RAW = 1
    TABLE = 2
    PACKED_TABLE = 3
    EVENTS = 4


def find_exports(
    paths: Sequence[Path], unusable: Collection[Path], layout: TableLayout | None, pool: Pool
) -> dict[Path, Path]:
    """Each export, with the file that it is of. Those that are `unusable` can be told by their names only."""
    # An app's thousands of pieces are no exports, and opening them all would take long.
    pieces = {path for alike in likely_pieces(paths) if len(alike) > _MOST_VISITS for path in alike}
    paths = [path for path in paths if path not in pieces or has_device_suffix(path)]
    if len(paths) < 2:
        return {}
    forms = {path: _form(path) for path in paths if path not in unusable}
    # Of two equal exports the fuller one counts.
    ranks = {path: (form, -path.stat().st_size, len(path.name), path) for path, form in forms.items()}
    by_name = defaultdict(list)
    for path in sorted(forms, key=ranks.__getitem__):
        by_name[id_key(recording_id(path))].append(path)
    related = {path: _related(path, by_name, forms) for path in paths if forms.get(path) != Form.RAW}
    found = {path: related[path][0] for path in unusable if related.get(path) and not has_device_suffix(path)}

    first_form = min(forms.values(), default=Form.RAW)
    exports = [
        path for path, form in forms.items() if form > first_form or (form >= Form.TABLE and related[path])
    ]
    opened = [path for path, form in forms.items() if form < Form.EVENTS] if exports else []
    named = {path.absolute(): path for path in forms}
    outlines = {
        named[path]: one
        for path, one in pool.map(
            partial(outline, layout=layout), map(Path.absolute, opened), len(opened), brief=True
        )
        if isinstance(one, Outline)
    }
    search = _Search(forms, outlines)
    jobs = []
    for path in dict.fromkeys([*exports, *(path for path, form in forms.items() if form == Form.EVENTS)]):
        if candidates := [
            one for one in search.candidates(path, related[path]) if ranks[one.path] < ranks[path]
        ]:
            absolute = [Candidate(one.path.absolute(), one.is_related, one.shifts_s) for one in candidates]
            jobs.append((path.absolute(), absolute))
    for (path, _), source in pool.map(partial(source_of, layout=layout), jobs, len(jobs)):
        if isinstance(source, Path):
            found[named[path]] = named[source]
    return found


def _form(path: Path) -> Form:
    suffix = path.suffix.lower()
    if path.is_dir() or has_device_suffix(path):
        # Older activPAL software writes a .dat beside each .datx.
        return Form.PACKED_RAW if suffix in (".gz", ".dat") else Form.RAW
    return Form.EVENTS if is_events(path) else Form.PACKED_TABLE if suffix in (".gz", ".zip") else Form.TABLE


def source_names(path: Path) -> list[str]:
    """The keys of the ids that a file may have, if this is its export."""
    name = recording_id(path)
    bare = _EXPORT_ENDING.sub("", name)
    return list(dict.fromkeys(map(id_key, (name, bare, _EPOCH_LENGTH.sub("", bare)))))


def _related(path: Path, by_name: Mapping[str, list[Path]], forms: Mapping[Path, Form]) -> list[Path]:
    """The files with this one's name, but for what exporting adds to it."""
    serial = activpal_serial(path)
    alike = [other for key in source_names(path) for other in by_name.get(key, ()) if other != path]
    alike = [other for other in alike if not serial or activpal_serial(other) in (None, serial)]
    # Each person's folder may have a file of this name.
    beside = [other for other in alike if other.parent == path.parent]
    return beside or [other for other in alike if forms[other] != forms.get(path)]


class _Search:
    """Narrows down the files that an export may be of, so that few need be compared with it."""

    def __init__(self, forms: Mapping[Path, Form], outlines: Mapping[Path, Outline]) -> None:
        self._forms, self._outlines = forms, outlines
        last_form = max(forms.values(), default=Form.RAW)
        sources = [path for path in outlines if forms[path] < last_form]
        self._by_start = sorted(sources, key=lambda path: (outlines[path].start_s, path))
        self._starts_s = [outlines[path].start_s for path in self._by_start]
        self._pieces = {path for pieces in likely_pieces(forms) for path in pieces}
        self._stamps = {path: _first_stamps(path) for path, form in forms.items() if form == Form.EVENTS}
        self._by_key: defaultdict[object, list[Path]] = defaultdict(list)
        for path in (*sources, *self._stamps):
            for key in {*self._serials(path), self._stamps.get(path)} - {None, ()}:
                self._by_key[key].append(path)

    def candidates(self, path: Path, by_name: list[Path]) -> Iterator[Candidate]:
        """The likeliest first."""
        by_serial = [other for serial in self._serials(path) for other in self._by_key[serial]]
        if path in self._stamps:
            yield from self._for_events(path, [*by_name, *by_serial])
        elif own := self._outlines.get(path):
            within_s = SAMENESS.start_s if path in self._pieces else _WIDEST_ZONES_S
            near = [other for other in self._starting(own.start_s, within_s) if self._begins_as(other, own)]
            # An export may be of a part only.
            end = bisect_right(self._starts_s, own.start_s)
            earlier = (
                [] if path in self._pieces else self._by_start[max(end - _EARLIER_STARTS_TRIED, 0) : end]
            )
            for other in dict.fromkeys([*by_name, *near, *by_serial, *reversed(earlier)]):
                theirs, form = self._outlines.get(other), self._forms[other]
                if not theirs or (form == self._forms[path] and other not in by_name):
                    continue
                if self._forms[path] == Form.PACKED_RAW and theirs.device != own.device:
                    continue
                apart_s = theirs.start_s - own.start_s
                shifts_s = [0.0] if -_LONGEST_WEAR_S < apart_s <= SAMENESS.window_s else []
                if abs(apart_s) > SAMENESS.start_s and (other in near or other in by_name):
                    shifts_s.insert(0, apart_s)
                if shifts_s:
                    yield Candidate(other, other in by_name or other in by_serial, tuple(shifts_s))

    def _for_events(self, path: Path, related: list[Path]) -> Iterator[Candidate]:
        stamps = self._stamps[path]
        near = self._starting(stamps[0], SAMENESS.start_s) if stamps else []
        serial = activpal_serial(path)
        for other in dict.fromkeys([*related, *near, *self._by_key.get(stamps, ())]):
            is_activpal = other in self._stamps or (
                other in self._outlines and self._outlines[other].device in ("activPAL", "unknown")
            )
            if is_activpal and (not serial or activpal_serial(other) in (None, serial)):
                yield Candidate(other, other in related)

    def _serials(self, path: Path) -> list[str]:
        own = self._outlines.get(path)
        return [serial.lstrip("0") for serial in (activpal_serial(path), own and own.serial) if serial]

    def _starting(self, start_s: float, within_s: float) -> list[Path]:
        first, end = (bisect_right(self._starts_s, start_s + sign * within_s) for sign in (-1, 1))
        return self._by_start[first:end]

    def _begins_as(self, path: Path, own: Outline) -> bool:
        """Whether it starts at the same time, in whatever zone, and in the same posture."""
        theirs = self._outlines[path]
        off_s = (theirs.start_s - own.start_s + SAMENESS.start_s) % _ZONE_STEP_S
        return off_s <= 2 * SAMENESS.start_s and dist(theirs.first_g, own.first_g) <= 2 * SAMENESS.posture_g


def _first_stamps(path: Path) -> tuple[int, ...]:
    """The times of an Events export's first rows in seconds, where they are Excel's numbers."""
    with suppress(OSError, ReadError):
        lines = read_bytes(path, 8192).replace(b"\0", b"").splitlines()[:-1]
        days = (re.search(rb"(?<![\d.])[345]\d{4}[.,]\d{4,}", line) for line in lines)
        return tuple(
            round((float(day[0].replace(b",", b".")) - _EXCEL_1970) * 86_400) for day in days if day
        )[:10]
    return ()
