"""`actiweek run`."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from actiweek._errors import ArgumentError, ReadError
from actiweek._vocabulary import LOCATIONS
from actiweek.cli._parameters import OUT_PATH, PATH, jobs_option, model_option, paths_argument


@click.command()
@paths_argument
@click.option("--out", type=OUT_PATH, required=True, metavar="DIR", help="The folder for the results.")
@click.option(
    "--location",
    metavar="|".join(LOCATIONS),
    help="Where the sensor was worn. Hip covers the waist and lower back. The wrist gives intensity and "
    "sleep, but no activities.  [default: thigh]",
)
@model_option(
    "A classifier in place of the one shipped for the location: bijnens, or a file that "
    "`actiweek train` wrote.",
)
@click.option(
    "--timezone",
    metavar="ZONE",
    help="The wearers' time zone, such as Europe/London. Without it, times are the device's clock.",
)
@click.option(
    "--clock-zone",
    metavar="ZONE|+HH:MM|header",
    help="The zone that the devices' clocks were set to, if not --timezone. The word header "
    "takes the offset that each file states.",
)
@click.option(
    "--participants",
    type=PATH,
    metavar="FILE",
    help="A CSV or Excel table of the people: id, and any of file, trunk_file, age, sex, height_cm, "
    "weight_kg, location, timezone, clock_zone, start, end, survey_weight and your own columns.",
)
@click.option(
    "--diary",
    type=PATH,
    metavar="FILE",
    help="A CSV or Excel table of what people noted: id, activity, start and end, or a sleep log.",
)
@click.option(
    "--corrections",
    type=PATH,
    metavar="FILE",
    help="A CSV or Excel table that overrides what was detected, as the report saves it: id, start, end "
    "and set, which is in_bed, awake, worn, non_wear or exclude.",
)
@click.option(
    "--config",
    type=PATH,
    metavar="FILE.toml",
    help="A file of further settings, such as what makes a day valid.",
)
@click.option(
    "--by",
    multiple=True,
    metavar="COLUMN",
    help="Split the cohort's estimates by a column of --participants. It may be repeated.",
)
@click.option(
    "--population",
    type=PATH,
    metavar="FILE",
    help="A CSV or Excel table of the population's totals, which the cohort's estimates are weighted "
    "(raked) to: variable, level and population.",
)
@jobs_option
@click.option(
    "--scheduler", metavar="ADDRESS", help="Run on a cluster, on the workers of this Dask scheduler."
)
@click.option("--no-report", is_flag=True, help="Write the tables only.")
@click.option(
    "--add",
    is_flag=True,
    help="Add these people to the tables, and keep everybody else whose results DIR holds, even if their "
    "files are gone.",
)
@click.option(
    "--prune", is_flag=True, help="Delete for good the results of people who are not among the inputs."
)
@click.option(
    "--dry-run",
    is_flag=True,
    help="Say who would be analysed, kept or set aside, and why, and write nothing.",
)
def run(paths: Sequence[Path], no_report: bool, dry_run: bool, **options: Any) -> None:
    """Analyse recordings, and write tables and a report.

    Each PATH is a recording, or a folder to search. A recording is an activPAL, Axivity, ActiGraph,
    GENEActiv, SENS, Matrix, Movisens or Hexoskin file, an activPAL Events export, or a CSV or Parquet table
    of time, x, y and z. A person's id is their file's name, unless --participants says whose a file is.

    Afterwards, open DIR/report/index.html. DIR/participants.csv has a row per person, and DIR/codebook.csv
    explains every column.

    If a run is interrupted, or files are added, give the same command again: only what is new or unfinished
    is done. The tables hold the people in PATH. Anybody else's results in DIR are set aside, not deleted,
    and come back with their files or with --add.

    \b
    Example:
      actiweek run raw/ --out results/ --participants people.xlsx --by sex
    """
    if dry_run:
        with _as_wrong_call():
            import actiweek

            actiweek.run(paths, dry_run=True, **options)
    else:
        run_and_sum_up(paths, report=not no_report, **options)


@contextmanager
def _as_wrong_call() -> Iterator[None]:
    """Recordings raise nothing, so a ReadError is about a table or folder that the call names."""
    try:
        yield
    except ReadError as error:
        raise ArgumentError(str(error)) from None


def run_and_sum_up(paths: Sequence[Path], *, out: Path, report: bool = True, **options: Any) -> None:
    import actiweek
    from actiweek._run._head_start import head_start

    try:
        with head_start(paths, {"out": out, "report": report, **options}) as arguments, _as_wrong_call():
            results = actiweek.run(**arguments)
    except KeyboardInterrupt:
        click.echo("Interrupted. Give the same command again to go on from here.", err=True)
        raise
    from actiweek.cli._summary import summary

    click.echo(summary(results, out), err=True)
    if any(entry["status"] == "failed" for entry in results.info["inputs"]):
        sys.exit(1)
