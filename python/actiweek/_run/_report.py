"""Keeps the report in step with the tables."""

import os
from collections.abc import Iterable
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from actiweek._errors import ArgumentError, ReadError
from actiweek._parallel.local import Pool, check_jobs, local_pool
from actiweek._parallel.worker import guarded
from actiweek._run._progress import Progress
from actiweek._run._resume.folder import ResultFolder, WriteToken, open_folder
from actiweek._run._resume.report_pages import marked, page_key
from actiweek._tables.catalogue import PERSON_TABLES
from actiweek.cohort import _paths
from actiweek.cohort._manifest import with_results
from actiweek.cohort._results import Results, StoredWeek

if TYPE_CHECKING:
    from actiweek.week import Week

_COHORT_FILES = (_paths.INDEX, _paths.MARKS_PAGE)


def redraw(folder: str | os.PathLike[str], *, jobs: int | None = None) -> Path:
    """Draw the whole report anew from a finished run's tables; return its front page."""
    check_jobs(jobs)
    try:
        Results(folder)  # Refuses any other folder before a lock is put in it.
    except ReadError as error:
        raise ArgumentError(str(error)) from None
    with open_folder(Path(folder)) as opened:
        results = Results(folder)
        people = with_results(results.info)
        opened.claim([*_COHORT_FILES, *(_paths.page_file(entry["name"]) for entry in people)])
        with closing(local_pool(jobs, alone=len(people) <= 1)) as pool:
            faults = write_report(results, opened, pool, Progress(shown=True), everybody=True)
    if faults:
        raise ReadError(f"{folder}: {len(faults)} of the report's {len(people) + 1} pages could not be drawn")
    return opened.path / _paths.INDEX


def write_report(
    results: Results, folder: ResultFolder, pool: Pool, progress: Progress, *, everybody: bool = False
) -> list[str]:
    """Draw the people's pages that are missing or out of date, then the cohort's. Return what went wrong."""
    people = {entry["id"]: entry for entry in with_results(results.info)}
    due = [id for id, entry in people.items() if everybody or not _has_page(folder, entry)]
    weeks = results._stored_weeks(due, tables=[table for table in PERSON_TABLES if table != "hours"])
    pages = ((week, people[week.id]["name"], people[week.id]["key"]) for week in weeks)
    faults = []

    def lose(files: Iterable[str], whose: str, fault: object) -> None:
        faults.append(f"No page for {whose}: {fault}")
        progress.say(faults[-1])
        folder.remove(files)

    with progress.counting("Drawing pages", len(due)) as count:
        draw = partial(_write_page, results.info["settings"], folder.token)
        for (week, name, _), fault in pool.map(draw, pages, len(due)):
            if fault:
                lose([_paths.page_file(name)], week.id, fault)
                del people[week.id]
            count(bool(fault))
    links = {id: f"people/{quote(entry['name'])}.html" for id, entry in people.items()}
    drawn = guarded(partial(draw_cohort, results, links))
    if isinstance(drawn, dict):
        for file, page in drawn.items():
            folder.token.write(file, marked(page, "cohort"))
    else:
        lose(_COHORT_FILES, "the cohort", drawn)
    return faults


def remove_outdated_report(results: Results, folder: ResultFolder) -> None:
    """For a run without a report: an earlier one stays only as far as it is still true."""
    people = with_results(results.info)
    folder.remove(_paths.page_file(entry["name"]) for entry in people if not _has_page(folder, entry))
    if results.info != folder.earlier:
        folder.remove(_COHORT_FILES)


def draw_person(settings: dict[str, Any], week: "Week") -> str:
    from actiweek.report._pages.person_page import person_page

    return person_page(week, settings=settings)


def draw_cohort(results: Results, links: dict[str, str]) -> dict[str, str]:
    from actiweek.report._pages.cohort_page import cohort_page
    from actiweek.report._pages.marks_page import marks_page
    from actiweek.report._review.order import in_review_order

    recordings = in_review_order(results, links)
    return {
        _paths.MARKS_PAGE: marks_page(results, recordings),
        _paths.INDEX: cohort_page(results, recordings),
    }


def _has_page(folder: ResultFolder, entry: dict[str, Any]) -> bool:
    return bool(page_key(folder.path / _paths.page_file(entry["name"])) == entry["key"])


def _write_page(settings: dict[str, Any], token: WriteToken, page: tuple[StoredWeek, str, str]) -> str | None:
    stored, name, key = page
    try:
        week = stored.load()
    except ReadError as error:
        return str(error)
    token.write(_paths.page_file(name), marked(draw_person(settings, week), key))
    return None
