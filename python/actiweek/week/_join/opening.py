"""From a person's files to their devices, each with its place in time."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

from actiweek._errors import ReadError, reading
from actiweek._intervals import DAY_S, HOUR_S
from actiweek._messages import some
from actiweek._native.formats import MAX_SPAN_DAYS
from actiweek.io import Recording, read
from actiweek.io._instruments.activpal_events import is_events
from actiweek.io._study.participant_table import Participant, StatedRecording
from actiweek.week._join.clock_changes import on_one_clock
from actiweek.week._join.device import Device
from actiweek.week._join.events_export import EventsExport
from actiweek.week._join.raw_device import Piece, RawDevice
from actiweek.week._settings import Settings

# Fewer files, or longer ones, may be a sensor that was replaced by another of its kind.
_MIN_PIECES, _MAX_PIECE_S = 4, 25 * HOUR_S
_NAMED = 5


class PersonFile(NamedTuple):
    """One of a person's recordings, with its row of the participant table if they have several."""

    source: Path | Recording
    row: StatedRecording | None = None

    @property
    def path(self) -> Path | None:
        return self.source.path if isinstance(self.source, Recording) else self.source


class OpenedDevices(NamedTuple):
    """The devices in order of time, and what was met in their files."""

    devices: list[Device]
    warnings: list[str]
    notes: list[str]


def open_devices(files: Sequence[PersonFile], person: Participant, settings: Settings) -> OpenedDevices:
    """Of several files, one that cannot be used is left out with a warning. Raises ReadError if all are."""
    if len(files) > 1:
        return _open_several(files, person, settings)
    [file] = files
    with reading(file.path):
        opened = _opened(file.source, settings)
        device = opened if isinstance(opened, Device) else RawDevice.alone(opened, settings)
        device.limit_to(person._with_only(file.row) if file.row else person)
    pieces = device.pieces if isinstance(device, RawDevice) else ()
    return OpenedDevices(
        [device], [w for p in pieces for w in p.warnings], [n for p in pieces for n in p.notes]
    )


def _opened(source: Path | Recording, settings: Settings) -> EventsExport | Recording:
    if isinstance(source, Recording):
        return source
    return EventsExport(source, settings) if is_events(source) else read(source, layout=settings.layout())


def _open_several(files: Sequence[PersonFile], person: Participant, settings: Settings) -> OpenedDevices:
    found: list[tuple[Device, StatedRecording]] = []
    kinds: dict[tuple[StatedRecording, tuple[object, ...]], list[Piece]] = {}
    left_out = []
    for file in files:
        row = file.row or person.recordings[0]
        row = StatedRecording(None, row.start, row.end)
        try:
            with reading(file.path):
                opened = _opened(file.source, settings)
                if isinstance(opened, Device):
                    found.append((opened, row))
                else:
                    kinds.setdefault((row, _kind(opened)), []).append(Piece.of(opened))
        except ReadError as error:
            left_out.append(_by_name(error, file.path))
    for (row, _), pieces in kinds.items():
        found += [(device, row) for device in on_one_clock(list(_by_device(pieces)), settings)]
    devices = []
    for device, row in sorted(found, key=lambda pair: (pair[0].extent, str(pair[0].path))):
        try:
            with reading(device.path):
                device.limit_to(person._with_only(row))
            devices.append(device)
        except ReadError as error:
            left_out.append(_by_name(error, device.path))
    if not devices:
        raise ReadError(f"none of its {len(files)} files can be used: {_in_one_line(sorted(left_out))}")
    _check_span(devices)
    pieces = [piece for device in devices if isinstance(device, RawDevice) for piece in device.pieces]
    damage = [f"{_name(piece.recording.path)}: {warning}" for piece in pieces for warning in piece.warnings]
    warnings = (
        [f"{len(left_out)} of its files are left out: {_in_one_line(sorted(left_out))}"] if left_out else []
    )
    warnings += [_in_one_line(damage)] if damage else []
    warnings += _mixed_clocks(pieces, settings)
    used = len(files) - len(left_out)
    joined = [f"{used} files are joined in time; where they overlap, each second counts once"] * (used > 1)
    notes = list(dict.fromkeys(note for piece in pieces for note in piece.notes))
    return OpenedDevices(devices, warnings, [*joined, *notes[:_NAMED]])


def _kind(recording: Recording) -> tuple[object, ...]:
    """What the pieces of one device share. A rate that is taken from times differs a little between them."""
    return recording.device, recording.format, recording.serial, recording.clock, round(recording.rate_hz / 5)


def _by_device(pieces: list[Piece]) -> Iterator[list[Piece]]:
    """Many short files of one kind are one stream. Others are each calibrated and oriented alone."""
    pieces = sorted(pieces, key=lambda piece: (piece.extent, str(piece.recording.path)))
    if len(pieces) >= _MIN_PIECES and median(piece.extent.length_s for piece in pieces) <= _MAX_PIECE_S:
        _check_gaps([(piece.recording.path, *piece.extent) for piece in pieces])
        yield pieces
    else:
        yield from ([piece] for piece in pieces)


def _check_span(devices: list[Device]) -> None:
    _check_gaps([(device.path, *device.extent) for device in devices])


def _check_gaps(files: list[tuple[Path | None, int, int]]) -> None:
    """Of files in order, each with its first second and its end."""
    if len(files) > 1 and max(end for *_, end in files) - files[0][1] > MAX_SPAN_DAYS * DAY_S:
        earlier, later = max(pairwise(files), key=lambda pair: pair[1][1] - pair[0][2])
        raise ReadError(
            f"its files span more than {MAX_SPAN_DAYS} days: {_name(later[0])} begins "
            f"{(later[1] - earlier[2]) / DAY_S:,.0f} days after {_name(earlier[0])} ends; "
            "check their clocks, or give each visit an id of its own"
        )


def _mixed_clocks(pieces: list[Piece], settings: Settings) -> list[str]:
    clocks = {piece.recording.clock for piece in pieces}
    if settings.timezone is None and "utc" in clocks and len(clocks) > 1:
        return ["some files are in UTC and others in local time, so they may be hours apart; give --timezone"]
    return []


def _name(path: Path | None) -> str:
    return path.name if path else "a recording"


def _by_name(error: ReadError, path: Path | None) -> str:
    """Results do not depend on the folder that a file lies in."""
    return str(error).replace(f"{path}: ", f"{_name(path)}: ", 1)


def _in_one_line(messages: list[str]) -> str:
    return some(messages, _NAMED, between="; ", rest="; and {} more")
