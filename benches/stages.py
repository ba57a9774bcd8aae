"""The share of each stage in one real run, from Python's profiler."""

import pstats
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from actiweek._run._task import analyse
from actiweek.models._activity.classifier import shipped_model
from actiweek.signal._grid import calibrate_to_gravity, resample_excerpt
from actiweek.week._analysed import Analysed
from actiweek.week._energy.estimate import estimate_energy
from actiweek.week._pipeline import analysed_blocks
from actiweek.week._results.block_tables import tabulate_block
from actiweek.week._results.summarise import summarise

from benches.jobs import run_arguments
from benches.measure import Bench, Unmeasured
from benches.tables import STAGES, ResultRow

# The profiler slows imports far more than work, so it starts after them.
PROFILED_RUN = """
import cProfile, sys
import actiweek._run, actiweek.cli._app, actiweek.week._process
from actiweek.cli import main
profile = sys.argv.pop()
cProfile.run("main()", profile)
"""


def stages(bench: Bench) -> Iterator[ResultRow]:
    runs = [_profile(bench) for _ in range(bench.stopwatch.repeats)]
    times_s = {stage: median(run[stage] for run in runs) for stage in runs[0]}
    for stage, time_s in times_s.items():
        yield ResultRow(STAGES, (stage, f"{time_s:.2f} s", f"{time_s / sum(times_s.values()):.0%}"))


def _profile(bench: Bench) -> dict[str, float]:
    path = bench.inputs.week(".cwa")
    with TemporaryDirectory(dir=bench.inputs.cache) as folder:
        out, profile = Path(folder, "out"), Path(folder, "profile")
        whole_s = bench.python("-c", PROFILED_RUN, *run_arguments(path, str(out)), profile).wall_s
        calls = pstats.Stats(str(profile)).stats

    def spent_s(function: Callable[..., object]) -> float:
        code = function.__code__
        if (key := (code.co_filename, code.co_firstlineno, code.co_name)) not in calls:
            raise Unmeasured(f"the run no longer calls {code.co_name}")
        return calls[key][3]

    on_samples_s = {
        "Decoding, resampling and calibration": spent_s(resample_excerpt) + spent_s(calibrate_to_gravity),
        "Features, mounting, classifier and smoothing": spent_s(type(shipped_model("thigh"))._classify),
        "Steps and MET": spent_s(estimate_energy),
    }
    observed_s = spent_s(resample_excerpt) + spent_s(analysed_blocks)
    tables_s = (
        spent_s(Analysed.to_rows)
        + spent_s(Analysed.kept_seconds)
        + spent_s(tabulate_block)
        + spent_s(summarise)
    )
    return {
        **on_samples_s,
        "Non-wear, bed and checks": observed_s - sum(on_samples_s.values()),
        "Hours, days and summary": tables_s,
        "Writing the person's results": spent_s(analyse) - observed_s - tables_s,
        "Start-up, cohort tables and exit": whole_s - spent_s(analyse),
    }
