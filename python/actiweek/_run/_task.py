"""What a worker does with one recording, on this machine or on a cluster."""

import zlib
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

import polars as pl

from actiweek._errors import Error
from actiweek._run._inputs.companions import trunk_paths
from actiweek._run._inputs.discovery import one_line
from actiweek._run._prefetch import PrefetchedFile
from actiweek._run._resume.checkpoints import Checkpoint
from actiweek._run._resume.fingerprints import Fingerprint, content_digest, fingerprint, joined_fingerprint
from actiweek._run._resume.folder import WriteToken
from actiweek._run._resume.origins import Origin
from actiweek._run._resume.report_pages import marked
from actiweek._run._seconds_file import SecondsFile, page_columns
from actiweek._run._stated_model import stated_model
from actiweek._tables.catalogue import PERSON_TABLES
from actiweek.cohort import _csv, _paths
from actiweek.io._study.corrections import PersonCorrections
from actiweek.io._study.diaries.person_diary import PersonDiary
from actiweek.io._study.participant_table import Participant, StatedRecording
from actiweek.signal._grid import PrefetchedRecording
from actiweek.week._join.opening import PersonFile
from actiweek.week._pipeline import process_person
from actiweek.week._settings import Settings
from actiweek.week._wearer import Wearer
from actiweek.week._week import Week

DrawPage = Callable[[Week], str]
_Given = TypeVar("_Given")
_Done = TypeVar("_Done")


@dataclass(frozen=True)
class Task:
    sources: tuple[tuple[Path, StatedRecording], ...]
    """Each of the person's recordings, with the start and end that the participant table gives it."""
    paths: tuple[Path, ...]
    """Each file once, in the order of the fingerprint."""
    person: Participant
    diary: PersonDiary | None
    name: str
    """Of the person's files in the result folder."""
    key: str
    origin: Origin
    corrections: PersonCorrections | None = None

    @property
    def stamp(self) -> Fingerprint:
        assert self.origin.fingerprint
        return self.origin.fingerprint


@dataclass(frozen=True)
class Analysis:
    """What is the same for every task of a run."""

    settings: Settings
    model_sha256: str | None
    token: WriteToken
    draw_page: DrawPage | None


def analyse(analysis: Analysis, task: Task, *, prefetched: PrefetchedFile | None = None) -> str | None:
    """Write one person's seconds, checkpoint and page. Return the fault if the recording has one."""
    settings, token = analysis.settings, analysis.token
    token.check()
    model = stated_model(settings.model, analysis.model_sha256) if settings.model else None
    files = [PersonFile(_source(path, prefetched), stated) for path, stated in task.sources]
    trunk = [PersonFile(path) for path in trunk_paths(task.person)]
    seconds, written = SecondsFile(task.person.id), list[Future[None]]()
    with ThreadPoolExecutor(1) as background:
        try:
            wearer = Wearer.open(
                files,
                task.person,
                settings,
                model=model,
                diary=task.diary,
                corrections=task.corrections,
                trunk=trunk,
            )
            content = _meanwhile(background, _content, task)
            week = process_person(
                wearer, lambda block: written.append(_meanwhile(background, seconds.append, block))
            )
        except Error as error:
            return one_line(error, task.sources[0][0])
        frames = {table: getattr(week, attribute) for table, attribute in PERSON_TABLES.items()}
        kinds = {table: _csv.kinds_of(frame) for table, frame in frames.items()}
        rows = {table: _csv.rows(_csv.rounded(frame)) for table, frame in frames.items()}
    for block in written:
        block.result()
    parquet = seconds.finish(week._minute_signal)
    token.write(file := _paths.seconds_file(task.name), parquet)
    timezone = getattr(week.seconds.schema["time"], "time_zone", None)
    # If the files have changed meanwhile, the results get a digest that no file has.
    origin = replace(task.origin, content=(_is_unchanged(task) and content.result()) or "changed")
    stored = fingerprint(token.folder / file), zlib.crc32(parquet)
    checkpoint = Checkpoint(task.key, timezone, *stored, kinds, rows, origin)
    token.write(_paths.checkpoint_file(task.name), checkpoint.to_bytes())

    if analysis.draw_page:
        week = replace(week, seconds=page_columns(parquet))
        token.write(_paths.page_file(task.name), marked(analysis.draw_page(week), task.key))
    return None


def _meanwhile(
    background: ThreadPoolExecutor, work: Callable[[_Given], _Done], given: _Given
) -> Future[_Done]:
    future = background.submit(work, given)
    if pl.thread_pool_size() == 1:  # Then this process has no second core to overlap on.
        wait([future])
    return future


def _content(task: Task) -> str | None:
    with suppress(Error):
        return content_digest(task.paths, task.stamp)
    return None


def _is_unchanged(task: Task) -> bool:
    with suppress(Error):
        return joined_fingerprint([fingerprint(path) for path in task.paths]) == task.stamp
    return False


def _source(path: Path, prefetched: PrefetchedFile | None) -> Path | PrefetchedRecording:
    if prefetched and prefetched.is_current(path):
        return PrefetchedRecording(prefetched.source, path, prefetched.resampling)
    return path
