"""The CPU time of each stage, beside a floor that it cannot go below and beside its core in NumPy."""

import json
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benches.measure import Bench
from benches.tables import STAGES, ResultRow


class Stage(NamedTuple):
    name: str
    floor: str
    reference: str = ""
    cpu_s: float = 0
    floor_s: float = 0
    in_numpy_s: float | None = None


_EACH_WEEK = {
    "grid": Stage("Decoding, resampling and calibration", "only decoding", "only resampling"),
    "digest": Stage("The digest of the file", "only reading its bytes"),
    "activity": Stage(
        "Features, mounting, classifier and smoothing", "one pass over the 20 Hz samples", "only the features"
    ),
    "steps": Stage("Steps and MET", "one pass over the samples of gait", "only the cadence"),
    "rules": Stage("Faults, non-wear, bed and sleep", "one pass over each second's means and SDs"),
    "tables": Stage("Seconds, hours, days and summary", "one pass over the seconds' numbers"),
    "writing": Stage("Encoding and writing the person's results", "only writing the bytes"),
}
_EACH_RUN = {
    "start-up": Stage("Once a run: start-up and exit", "only importing NumPy and Polars"),
    "cohort": Stage("Once a run: planning, and the cohort's tables", "only writing the bytes"),
}
# As the command does it.
_IMPORTS = "import gc, os; gc.disable(); os.environ['OPENBLAS_NUM_THREADS'] = '1'; import {}; gc.freeze()"
_OURS = "actiweek.cli._run, actiweek._run._run, actiweek.models._activity.classifier"


def stages(bench: Bench) -> Iterator[ResultRow]:
    times = stage_times(bench)
    weekly, once = times[: len(_EACH_WEEK)], times[len(_EACH_WEEK) :]
    cpu_s, floor_s = sum(one.cpu_s for one in weekly), sum(one.floor_s for one in weekly)
    for stage in (*weekly, Stage("**A week in all**", "their sum", "", cpu_s, floor_s), *once):
        in_numpy = "" if stage.in_numpy_s is None else f"{stage.in_numpy_s:.3g} s, {stage.reference}"
        share = "" if stage in once else f"{stage.cpu_s / cpu_s:.0%}"
        floor = f"{stage.floor_s * 1e3:.3g} ms, {stage.floor}"
        ratio = f"{stage.cpu_s / stage.floor_s:.3g}×" if stage.floor_s else ""
        yield ResultRow(STAGES, (stage.name, f"{stage.cpu_s * 1e3:.0f} ms", share, floor, ratio, in_numpy))


@cache
def stage_times(bench: Bench) -> list[Stage]:
    script, repeats = Path(__file__).with_name("stage_clock.py"), str(bench.stopwatch.repeats)
    with TemporaryDirectory(dir=bench.inputs.cache) as folder:
        bench.python("-P", script, bench.inputs.week(".cwa"), folder, repeats)
        times_s = json.loads(Path(folder, "stages.json").read_bytes())
    imports = (partial(bench.python, "-c", _IMPORTS.format(names)) for names in (_OURS, "numpy, polars"))
    # On Windows only the clock tells.
    times_s["start-up"] = [
        min(run.cpu_s or run.wall_s for run in timing.runs) for timing in bench.stopwatch.race(*imports)
    ]
    return [Stage(*stage[:3], *times_s[key]) for key, stage in (_EACH_WEEK | _EACH_RUN).items()]
