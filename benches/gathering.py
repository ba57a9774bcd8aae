"""The part of a run that no worker shares: the cohort's tables and the report's front page."""

import os
import shutil
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from actiweek._run._resume.checkpoints import load_checkpoint
from actiweek._run._resume.folder import ResultFolder
from actiweek._run._resume.origins import digest
from actiweek.cohort import _paths
from actiweek.cohort._manifest import read_manifest, with_results

from benches.jobs import run_arguments
from benches.measure import Bench, Run, Unmeasured
from benches.tables import GATHERING, ResultRow

# File systems limit the number of names for one file.
_LINKS_PER_FILE = 1000
_FRONT_PAGE = """
import sys
from pathlib import Path
from actiweek._run._report import draw_cohort
from actiweek.cohort import Results
results = Results(sys.argv[1])
for file, page in draw_cohort(results, {one["id"]: one["name"] for one in results.info["inputs"]}).items():
    Path(sys.argv[1], Path(file).name).write_text(page, encoding="utf-8")
"""


def gathering(bench: Bench) -> Iterator[ResultRow]:
    for people in bench.people:
        with TemporaryDirectory(dir=bench.inputs.cache) as out:
            store_results(bench, Path(out), people)
            tables = bench.python("-m", "actiweek", "run", "--add", "--out", out, "--no-report")
            if (found := len(with_results(read_manifest(Path(out))))) != people:
                raise Unmeasured(f"the tables hold {found} people instead of {people}")
            yield _row("`run --add`: taking stock, and all tables", people, tables)
            page = bench.python("-c", _FRONT_PAGE, out)
            size_mb = Path(out, Path(_paths.INDEX).name).stat().st_size / 1e6
            yield _row(f"The report's front page, of {size_mb:.2g} MB", people, page)


def store_results(bench: Bench, out: Path, people: int) -> None:
    """The week's results under so many ids, each as if of another recording."""
    week = bench.inputs.week(".cwa")
    bench.python("-m", "actiweek", *run_arguments(week, str(out)))
    seconds, record = (out / file for file in _paths.result_files(week.stem, ""))
    stored = load_checkpoint(record)
    lines = {table: rows.splitlines(keepends=True) for table, rows in stored.rows.items()}
    ends = {table: ["", *(line.removeprefix(week.stem) for line in own)] for table, own in lines.items()}
    ids = [f"P{number:06}" for number in range(1, people)]
    ResultFolder(out).claim(file for id in ids for file in _paths.person_files(id))
    for number, id in enumerate(ids, 1):
        key = digest(number)
        path = out / _paths.seconds_file(id)
        if number % _LINKS_PER_FILE:
            os.link(seconds, path)
        else:
            seconds = shutil.copy2(seconds, path)
        stamp = stored.origin.fingerprint._replace(sample_sha256=key)
        origin = replace(stored.origin, id=id, file=f"{id}.cwa", fingerprint=stamp, content=key)
        rows = {table: id.join(own) for table, own in ends.items()}
        checkpoint = replace(stored, key=key, origin=origin, rows=rows)
        (out / _paths.checkpoint_file(id)).write_bytes(checkpoint.to_bytes())


def _row(work: str, people: int, run: Run) -> ResultRow:
    cpu, peak = ("unknown",) * 2 if run.cpu_s is None else (f"{run.cpu_s:.3g} s", f"{run.peak_mb:.0f} MB")
    cells = f"{people:,}", f"{run.wall_s:.3g} s", cpu, f"{run.wall_s / people * 1e3:.2g} ms", peak
    return ResultRow(GATHERING, (work, *cells))
