"""What a week of 100 Hz `.cwa` costs, in a cohort and alone: CPU time, clock time, memory and bytes."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from benches.jobs import ACTIPY_THEN_ACTIMOTUS, SMALL_COHORT, our_run, peer_run
from benches.measure import Bench, Stopwatch, Timing, Unmeasured, require
from benches.stages import stage_times
from benches.tables import COST, STUDY, ResultRow, spread, verdict

PEERS = "actipy, then ActiMotus"
PEER_WEEKS = 2
"""The peers take so long that they are given only the first few of the cohort's weeks."""
STUDY_WEEKS = 100_000


def cost(bench: Bench) -> Iterator[ResultRow]:
    """The rows that need no peer come first, so that they are there if the peers are not."""
    folder = bench.inputs.different_weeks(SMALL_COHORT)
    weeks = sorted(folder.iterdir())
    # A third of the budget each keeps the whole table under five minutes.
    stopwatch = replace(bench.stopwatch, budget_s=bench.stopwatch.budget_s / 3)
    cohort = partial(our_run, bench, folder, people=SMALL_COHORT)
    on_one_core = {"`--jobs 1`": cohort("--jobs", "1")}
    if hasattr(os, "sched_setaffinity"):
        on_one_core["held to one core"] = cohort(cores=1)
    on_two, *on_one = stopwatch.race(cohort("--jobs", "2", cores=2), *on_one_core.values())
    releases = [our_run(bench, weeks[0], of_release=True)] if bench.release else []
    alone, *release = stopwatch.race(our_run(bench, weeks[0]), *releases)
    week_cpu_s, week_mb = on_two.cpu_s / SMALL_COHORT, on_two.runs[0].result_bytes / 1e6 / SMALL_COHORT

    for name, timing in zip(on_one_core, on_one, strict=True):
        cells = f"{SMALL_COHORT} weeks on two cores", spread(on_two), name, spread(timing)
        yield _faster(cells, timing.median_s / on_two.median_s, 1.8, 1.95)
    yield _at_most("Peak memory, one week", alone.peak_mb, 300, 200)
    yield _at_most(f"Peak memory, largest process for {SMALL_COHORT} weeks", on_two.peak_mb, 300, 200)
    yield _at_most("The result folder, per week", week_mb, 3, 1)
    for timing in release:
        share = alone.median_s / timing.median_s
        cells = (
            "One week, by the clock",
            spread(alone),
            "the release",
            spread(timing),
            f"{share:.0%} of its time",
        )
        yield ResultRow(COST, (*cells, "75%", "", verdict(share <= 0.75)))
    in_cohort = (
        f"CPU time a week, in a cohort of {SMALL_COHORT}",
        f"{week_cpu_s:.3g} s (n={len(on_two.runs)})",
    )
    in_numpy_s = sum(stage.in_numpy_s or 0 for stage in stage_times(bench))
    cells = *in_cohort, "only the hot stages, in NumPy", f"{in_numpy_s:.3g} s"
    yield ResultRow(COST, (*cells, f"{in_numpy_s / week_cpu_s:.3g}× faster", "", "", ""))

    peers_alone, peers_cpu_s = _peers(bench, stopwatch, weeks)
    cells = "One week, by the clock", spread(alone), PEERS, spread(peers_alone)
    yield _faster(cells, peers_alone.median_s / alone.median_s, 35, 60)
    cells = *in_cohort, PEERS, f"{peers_cpu_s:.3g} s (on {PEER_WEEKS} of the weeks)"
    yield _faster(cells, peers_cpu_s / week_cpu_s, 50, 100)
    hours = (f"{cpu_s * STUDY_WEEKS / 3600:,.0f}" for cpu_s in (week_cpu_s, peers_cpu_s))
    yield ResultRow(STUDY, ("Core-hours", *hours))
    yield ResultRow(STUDY, ("Results", f"{week_mb * STUDY_WEEKS / 1e3:,.0f} GB", "none written"))
    yield ResultRow(STUDY, ("Recordings", *[f"{weeks[0].stat().st_size * STUDY_WEEKS / 1e9:,.0f} GB"] * 2))


def _peers(bench: Bench, stopwatch: Stopwatch, weeks: list[Path]) -> tuple[Timing, float]:
    """One week alone; and the CPU time of a week, with the start-up shared as in a whole cohort."""
    require("actipy", "actimotus")
    run, once = partial(peer_run, bench, ACTIPY_THEN_ACTIMOTUS), replace(stopwatch, repeats=1)
    run(short := bench.inputs.short(".cwa"))
    (alone,) = stopwatch.race(partial(run, weeks[0]))
    start_up, few = once.race(partial(run, short), partial(run, *weeks[:PEER_WEEKS]))
    if few.cpu_s <= start_up.cpu_s:
        raise Unmeasured("the recordings are too short to tell the peers' work from their start-up")
    return alone, (few.cpu_s - start_up.cpu_s) / PEER_WEEKS + start_up.cpu_s / len(weeks)


def _faster(cells: tuple[str, ...], ratio: float, target: float, goal: float) -> ResultRow:
    return ResultRow(
        COST, (*cells, f"{ratio:.3g}× faster", f"{target:g}×", f"{goal:g}×", verdict(ratio >= target))
    )


def _at_most(measure: str, figure_mb: float, target_mb: float, goal_mb: float) -> ResultRow:
    limits = f"{target_mb:g} MB", f"{goal_mb:g} MB", verdict(figure_mb <= target_mb)
    return ResultRow(COST, (measure, f"{figure_mb:.3g} MB", "", "", "", *limits))
