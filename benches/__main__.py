"""Measure actiweek beside its peers and its NumPy references, and print the figures as Markdown."""

import argparse
import sys
import traceback
from pathlib import Path

from benches import cost, features, gathering, jobs, kernels, stages
from benches.inputs import Inputs
from benches.measure import Bench, Stopwatch, Unmeasured
from benches.tables import describe_run, render

GROUPS = {
    "cost": cost.cost,
    "stages": stages.stages,
    **jobs.GROUPS,
    "gathering": gathering.gathering,
    **kernels.GROUPS,
    "features": features.features,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benches", description=__doc__)
    add = parser.add_argument
    add("groups", nargs="*", metavar="GROUP", help=f"which rows (default: all): {', '.join(GROUPS)}")
    source = parser.add_mutually_exclusive_group().add_argument
    source("--week", type=Path, metavar="FOLDER", help="holds week.cwa, week.gt3x, week.bin and week.datx")
    source("--days", type=float, default=7, help="length of the simulated recording (default: 7)")
    add(
        "--release",
        type=Path,
        metavar="PATH",
        help="for `cost`: an earlier version, as a built checkout or the Python that has it",
    )
    add(
        "--people",
        type=int,
        nargs="+",
        default=[10_000],
        metavar="N",
        help="for `gathering`: the cohorts' sizes (10000); 100000 takes 7 GB for a while",
    )
    add("--repeats", type=int, default=5, help="runs of each measurement (default: 5)")
    add(
        "--budget",
        type=float,
        default=60,
        metavar="S",
        help="no further runs of what has taken this long (60)",
    )
    add(
        "--cache", type=Path, default=Path("target/benches"), metavar="FOLDER", help="keeps the inputs: 17 GB"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.groups) - set(GROUPS):
        parser.error(f"there is no group {unknown.pop()!r}; choose from {', '.join(GROUPS)}")
    if arguments.repeats < 1 or arguments.days <= 0:
        parser.error("--repeats and --days must be above 0")
    if (release := arguments.release) and not (release.is_file() or (release / "python/actiweek").is_dir()):
        parser.error(f"--release: {release} is neither a checkout of actiweek nor a Python")
    return arguments


def main() -> int:
    sys.stdout.reconfigure(encoding="utf-8")
    arguments = parse_arguments()
    inputs = Inputs(arguments.cache.resolve(), arguments.week, arguments.days)
    release = arguments.release and arguments.release.absolute()
    bench = Bench(inputs, Stopwatch(arguments.repeats, arguments.budget), release, tuple(arguments.people))
    rows, failed = [], False
    for group in arguments.groups or GROUPS:
        print(f"Measuring {group}", file=sys.stderr, flush=True)
        try:
            for row in GROUPS[group](bench):
                rows.append(row)
        except Exception as reason:
            # Minutes of other rows are worth more than stopping here.
            if not isinstance(reason, Unmeasured):
                traceback.print_exc()
            print(f"Not measured: {group}: {reason}\n")
            failed = True
    print(describe_run(bench), render(rows), sep="\n\n")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
