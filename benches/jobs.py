"""Whole processes: start-up and writing included, the report not."""

from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import indent

import polars as pl

from benches.measure import Bench, Contender, Run, Timing, Unmeasured, require
from benches.tables import JOBS, ResultRow, faster, memory, no_slower, spread, verdict

WEEK_MB = 500
SMALL_COHORT, LARGE_COHORT = 20, 200

# Each peer does the least that the comparison names: nothing is filtered, flagged or written besides.
ACTIPY_READ = """
import actipy
actipy.read_device(path, lowpass_hz=None, calibrate_gravity=False, detect_nonwear=False, resample_hz=None)
"""
ACTIPY_THEN_ACTIMOTUS = """
import actipy, actimotus
data, _ = actipy.read_device(
    path, lowpass_hz=None, calibrate_gravity=True, detect_nonwear=False, resample_hz=30
)
features = actimotus.Features(calibrate=False).compute(data[["x", "y", "z"]].dropna(), sampling_frequency=30)
actimotus.Activities().compute(features)
"""
ACTFAST_READ = "import actfast; actfast.read(path)"
POLARS_READ = """
import polars as pl
# Twice as fast as leaving the times to read_csv.
table = pl.read_csv(path, schema={"time": pl.String, **dict.fromkeys("xyz", pl.Float32)})
table.with_columns(pl.col("time").str.to_datetime("%Y-%m-%d %H:%M:%S%.3f", cache=False))
"""


def start_up(bench: Bench) -> Iterator[ResultRow]:
    commands = [("-c", "import polars"), ("-m", "actiweek", "--help"), ("-c", "import actiweek")]
    contenders = [partial(bench.python, *command) for command in commands]
    for warm_up in contenders:
        warm_up()
    polars, help_page, importing = bench.stopwatch.race(*contenders)
    yield no_slower("`actiweek --help`", help_page, "`import polars`", polars, 1.5)
    yield no_slower("`import actiweek`", importing, "`import polars`", polars, 1.5)


def whole_job(bench: Bench) -> Iterator[ResultRow]:
    require("actipy", "actimotus")
    ours, theirs = _race_on_week(bench, ".cwa", ACTIPY_THEN_ACTIMOTUS)
    yield faster(JOBS, "`run`, `.cwa` week", ours, "actipy, then ActiMotus", theirs, 25)
    yield memory("actipy, then ActiMotus, `.cwa` week", theirs)


def beside_reader(bench: Bench, suffix: str, peer: str, script: str) -> Iterator[ResultRow]:
    require(peer)
    ours, theirs = _race_on_week(bench, suffix, script)
    yield faster(JOBS, f"`run`, `{suffix}` week", ours, f"{peer}, only reading", theirs, 1)
    yield memory(f"`run`, `{suffix}` week", ours, WEEK_MB)


def csv(bench: Bench) -> Iterator[ResultRow]:
    path = bench.inputs.week(".csv")
    ours, theirs = bench.stopwatch.race(our_run(bench, path), partial(peer_run, bench, POLARS_READ, path))
    work = f"`run`, {path.stat().st_size / 1e9:.2g} GB CSV week"
    yield no_slower(work, ours, "`polars.read_csv`", theirs, 1.5)
    yield memory(work, ours, WEEK_MB)


def ten_weeks(bench: Bench) -> Iterator[ResultRow]:
    paths = bench.inputs.week(".datx"), bench.inputs.ten_weeks()
    one, ten = bench.stopwatch.race(*(our_run(bench, path) for path in paths))
    yield no_slower("`run`, ten weeks in one `.datx`", ten, "one week", one, 11)
    yield memory("`run`, `.datx` week", one, WEEK_MB)
    yield memory("`run`, ten weeks in one `.datx`", ten)


def two_cores(bench: Bench) -> Iterator[ResultRow]:
    one, two = _cohort(bench, SMALL_COHORT, 1), _cohort(bench, SMALL_COHORT, 2)
    per_core_hour = SMALL_COHORT * 3600 / (2 * two.median_s)
    work = f"{SMALL_COHORT} `.datx` weeks, `--jobs 2`: {per_core_hour:.0f} per core-hour"
    yield faster(JOBS, work, two, "`--jobs 1`", one, 1.8)


def cohort_size(bench: Bench) -> Iterator[ResultRow]:
    small, large = _cohort(bench, SMALL_COHORT, 2), _cohort(bench, LARGE_COHORT, 2)
    growth = (large.median_s / LARGE_COHORT) / (small.median_s / SMALL_COHORT) - 1
    times = f"{LARGE_COHORT} `.datx` weeks, `--jobs 2`", spread(large), f"{SMALL_COHORT} weeks", spread(small)
    yield ResultRow(JOBS, (*times, f"{growth:+.0%} per week", "at most +15%", verdict(growth <= 0.15)))
    yield memory(f"{SMALL_COHORT} weeks, largest process", small)
    yield memory(f"{LARGE_COHORT} weeks, largest process", large)


def run_arguments(path: Path, out: str) -> list[str]:
    return ["run", str(path), "--out", out, "--no-report"]


@cache
def _cohort(bench: Bench, weeks: int, jobs: int) -> Timing:
    return bench.stopwatch.race(
        our_run(bench, bench.inputs.cohort(weeks), "--jobs", str(jobs), people=weeks)
    )[0]


def _race_on_week(bench: Bench, suffix: str, script: str) -> list[Timing]:
    path = bench.inputs.week(suffix)
    peer_run(bench, script, bench.inputs.short(suffix))
    return bench.stopwatch.race(our_run(bench, path), partial(peer_run, bench, script, path))


def peer_run(bench: Bench, script: str, *paths: Path) -> Run:
    """One process for all the paths."""
    return bench.python("-c", f"for path in {list(map(str, paths))!r}:\n{indent(script, '    ')}")


def our_run(
    bench: Bench, path: Path, *options: str, people: int = 1, cores: int = 0, of_release: bool = False
) -> Contender:
    _warm_up(bench, of_release)
    _bring_into_memory(path)
    return partial(_run, bench, path, options, people, cores=cores, of_release=of_release)


def _run(bench: Bench, path: Path, options: tuple[str, ...] = (), people: int = 1, **how: int) -> Run:
    """Into a new folder each time, since a second run into the same one would have nothing to do."""
    with TemporaryDirectory(dir=bench.inputs.cache) as out:
        run = bench.python("-m", "actiweek", *run_arguments(path, out), *options, **how)
        if (done := pl.read_csv(Path(out, "participants.csv"), infer_schema=False).height) != people:
            raise Unmeasured(f"the run gave {done} participants instead of {people}")
        files = filter(Path.is_file, Path(out).rglob("*"))
        return run._replace(result_bytes=sum(file.stat().st_size for file in files))


@cache
def _warm_up(bench: Bench, of_release: bool) -> None:
    _run(bench, bench.inputs.short(".datx"), of_release=of_release)


def _bring_into_memory(path: Path) -> None:
    for file in path.iterdir() if path.is_dir() else [path]:
        with file.open("rb") as stream:
            while stream.read(2**20):
                pass


GROUPS = {
    "start-up": start_up,
    "whole-job": whole_job,
    "cwa": partial(beside_reader, suffix=".cwa", peer="actfast", script=ACTFAST_READ),
    "bin": partial(beside_reader, suffix=".bin", peer="actfast", script=ACTFAST_READ),
    "gt3x": partial(beside_reader, suffix=".gt3x", peer="actipy", script=ACTIPY_READ),
    "csv": csv,
    "ten-weeks": ten_weeks,
    "two-cores": two_cores,
    "cohort-size": cohort_size,
}
