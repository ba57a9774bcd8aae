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

    def python(self, *arguments: str | Path) -> Run:
        """A whole process. All share a bytecode cache, as installed packages have one."""
        launch = [sys.executable, "-IS", Path(__file__).with_name("launch.py"), sys.executable, *arguments]
        environment = os.environ | {"PYTHONPYCACHEPREFIX": str(self.inputs.cache / "bytecode")}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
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
