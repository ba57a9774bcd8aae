"""Rows of figures, and their Markdown."""

import platform
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import actiweek
import polars as pl
from actiweek._native.signal import vector_instructions

from benches.measure import Bench, Timing

PACKAGES = ("numpy", "scipy", "polars", "bottleneck", "actfast", "actipy", "acti-motus")


@dataclass(frozen=True)
class ResultTable:
    title: str
    columns: tuple[str, ...]


@dataclass(frozen=True)
class ResultRow:
    table: ResultTable
    cells: tuple[str, ...]


_RACE = ("Work", "actiweek", "Beside", "Its time", "Ratio", "Target", "Verdict")
JOBS = ResultTable("Whole processes", _RACE)
KERNELS = ResultTable("Kernels", _RACE)
REFERENCES = ResultTable("Kernels beside their NumPy references", _RACE[:5])
COST = ResultTable(
    "What a week costs",
    ("Measure", "actiweek", "Beside", "Its figure", "Result", "Target", "Goal", "Verdict"),
)
STUDY = ResultTable(
    "A study of 100,000 weeks, from those figures", ("", "actiweek", "actipy, then ActiMotus")
)
GATHERING = ResultTable(
    "Large cohorts, from stored results", ("Work", "People", "Time", "CPU time", "Per person", "Peak memory")
)
MEMORY = ResultTable("Peak memory", ("Work", "Peak", "Target", "Verdict"))
STAGES = ResultTable(
    "Where the CPU time goes, for the `.cwa` week in a warm worker",
    ("Stage", "CPU time", "Share", "Floor", "Times the floor", "In NumPy"),
)


def faster(
    table: ResultTable, work: str, ours: Timing, beside: str, theirs: Timing, at_least: float | None = None
) -> ResultRow:
    ratio = theirs.median_s / ours.median_s
    target = ("", "") if at_least is None else (f"{at_least:g}× faster", verdict(ratio >= at_least))
    words = f"{ratio:.3g}× faster" if ratio >= 1 else f"{1 / ratio:.3g}× the time"
    cells = (work, spread(ours), beside, spread(theirs), words, *target)
    return ResultRow(table, cells[: len(table.columns)])


def no_slower(work: str, ours: Timing, beside: str, theirs: Timing, at_most: float) -> ResultRow:
    ratio = ours.median_s / theirs.median_s
    target = f"at most {at_most:g}×", verdict(ratio <= at_most)
    return ResultRow(JOBS, (work, spread(ours), beside, spread(theirs), f"{ratio:.3g}× the time", *target))


def memory(work: str, timing: Timing, at_most_mb: float | None = None) -> ResultRow:
    if timing.peak_mb is None:
        return ResultRow(MEMORY, (work, "unknown on Windows", "", ""))
    target = (
        ("", "") if at_most_mb is None else (f"{at_most_mb:.0f} MB", verdict(timing.peak_mb <= at_most_mb))
    )
    return ResultRow(MEMORY, (work, f"{timing.peak_mb:.0f} MB", *target))


def verdict(is_met: bool) -> str:
    return "met" if is_met else "**missed**"


def spread(timing: Timing) -> str:
    times_s = timing.times_s
    runs = f"{min(times_s):.3g}-{max(times_s):.3g}, n={len(times_s)}" if len(times_s) > 1 else "n=1"
    return f"{timing.median_s:.3g} s ({runs})"


def render(rows: Sequence[ResultRow]) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cells)} |"

    parts = []
    for table in (COST, STUDY, JOBS, MEMORY, STAGES, GATHERING, KERNELS, REFERENCES):
        if lines := [line(row.cells) for row in rows if row.table == table]:
            parts += [
                f"### {table.title}",
                "",
                line(table.columns),
                "|---" * len(table.columns) + "|",
                *lines,
                "",
            ]
    return "\n".join(parts)


def describe_run(bench: Bench) -> str:
    versions = [f"Python {platform.python_version()}", f"actiweek {actiweek.__version__}"]
    for package in PACKAGES:
        with suppress(PackageNotFoundError):
            versions.append(f"{package} {version(package)}")
    return (
        f"Measured on {bench.inputs.description}, on {pl.thread_pool_size()} cores of {_processor()} "
        f"({vector_instructions()}, {platform.system()}).\n{', '.join(versions)}.\n"
        "Times are medians, with their range and the number of runs."
    )


def _processor() -> str:
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text(encoding="utf-8")):
            return found[1]
    return platform.processor() or platform.machine()
