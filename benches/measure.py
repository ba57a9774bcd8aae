"""Timing calls and whole processes."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benches.inputs import Inputs


class Unmeasured(Exception):
    """A row cannot be measured; the others go on."""


class Run(NamedTuple):
    wall_s: float
    peak_mb: float | None = None
    cpu_s: float | None = None
    """Of the process and all that it started."""
    result_bytes: int | None = None


Contender = Callable[[], Run]


@dataclass
class Timing:
    runs: list[Run] = field(default_factory=list)

    @property
    def times_s(self) -> list[float]:
        return [run.wall_s for run in self.runs]

    @property
    def median_s(self) -> float:
        return median(self.times_s)

    @property
    def cpu_s(self) -> float:
        if None in (times_s := [run.cpu_s for run in self.runs]):
            raise Unmeasured("Windows does not tell the CPU time of a process's children")
        return median(times_s)

    @property
    def peak_mb(self) -> float | None:
        return max((run.peak_mb for run in self.runs if run.peak_mb is not None), default=None)


@dataclass(frozen=True)
class Stopwatch:
    repeats: int
    budget_s: float

    def race(self, *contenders: Contender) -> list[Timing]:
        """They take turns, so that a busy moment on the machine hits all alike."""
        timings = [Timing() for _ in contenders]
        for _ in range(self.repeats):
            for contender, timing in zip(contenders, timings, strict=True):
                if not timing.runs or sum(timing.times_s) < self.budget_s:
                    timing.runs.append(contender())
        return timings


@dataclass(frozen=True)
class Bench:
    inputs: Inputs
    stopwatch: Stopwatch
    release: Path | None = None
    """An earlier version to compare with: a checkout whose extension is built, or a Python that has it."""
    people: tuple[int, ...] = ()
    """The sizes of the cohorts of stored results."""

    def python(self, *arguments: str | Path, cores: int = 0, of_release: bool = False) -> Run:
        """A whole process, on so many `cores` or all. Like installed packages, it has a bytecode cache."""
        environment = os.environ | {"PYTHONPYCACHEPREFIX": str(self.inputs.cache / "bytecode")}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        python = sys.executable
        if of_release and self.release.is_dir():
            environment["PYTHONPATH"] = str(self.release / "python")
        elif of_release:
            python, environment["PYTHONPATH"] = self.release, ""
        launch = [
            sys.executable,
            "-IS",
            Path(__file__).with_name("launch.py"),
            str(cores),
            python,
            *arguments,
        ]
        done = subprocess.run(
            launch, env=environment, capture_output=True, encoding="utf-8", errors="replace"
        )
        if done.returncode:
            raise Unmeasured(f"exit code {done.returncode}: {done.stderr.strip()[-500:]}")
        return Run(*json.loads(done.stdout))


def timed(call: Callable[[], object]) -> Contender:
    def contender() -> Run:
        start = time.perf_counter()
        result = call()
        wall_s = time.perf_counter() - start
        del result  # Freeing it is not part of the time.
        return Run(wall_s)

    return contender


def require(*modules: str) -> None:
    if missing := [module for module in modules if find_spec(module) is None]:
        raise Unmeasured(f"{missing[0]} is not installed; `python tools/dev.py bench` installs the peers")
