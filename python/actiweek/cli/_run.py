"""`actiweek run`."""

import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Argument, Option

from actiweek._errors import ArgumentError, ReadError
from actiweek._vocabulary import LOCATIONS

Jobs = Annotated[int | None, Option(metavar="N", help="How many cores to use.  [default: all]")]


def run(
    paths: Annotated[
        list[Path], Argument(metavar="PATH", help="Recordings, or folders to search.", readable=False)
    ],
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the results.")],
    location: Annotated[
        str | None,
        Option(
            metavar="|".join(LOCATIONS),
            help="Where it was worn. Hip covers waist and lower back; wrist gives intensity only."
            "  [default: thigh]",
        ),
    ] = None,
    model: Annotated[
        str | None, Option(metavar="NAME|FILE", help="Another model than the one shipped for the location.")
    ] = None,
    timezone: Annotated[
        str | None,
        Option(metavar="ZONE", help="Such as Europe/London. Without it, times are the device's clock."),
    ] = None,
    participants: Annotated[
        Path | None,
        Option(
            metavar="FILE",
            help="CSV or Excel table of id, and any of file, age, sex, height_cm, weight_kg, location, "
            "timezone, start, end, survey_weight and your own columns.",
        ),
    ] = None,
    diary: Annotated[
        Path | None, Option(metavar="FILE", help="CSV or Excel table of id, activity, start and end.")
    ] = None,
    config: Annotated[
        Path | None, Option(metavar="FILE.toml", help="Further settings, such as what makes a day valid.")
    ] = None,
    by: Annotated[
        list[str] | None,
        Option(
            metavar="COLUMN", help="Split the cohort's estimates by a participant column; may be repeated."
        ),
    ] = None,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
    ] = None,
    no_report: Annotated[bool, Option("--no-report", help="Write the tables only.")] = False,
) -> None:
    """Analyse recordings; write tables and a report.

    Reads activPAL, Axivity, ActiGraph, GENEActiv, SENS and Hexoskin files, activPAL Events exports, and CSV
    or Parquet with time, x, y and z. A person's id is the file's name.

    If a run is interrupted, or files are added, give the same command again: only what is new or unfinished
    is done. Name all of the study's files each time: DIR keeps the results of these, and of no others.

    \b
    Example:
      actiweek run raw/ --out results/ --participants people.xlsx --by sex
    """
    run_and_sum_up(
        paths,
        out=out,
        location=location,
        model=model,
        timezone=timezone,
        participants=participants,
        diary=diary,
        config=config,
        by=by or (),
        jobs=jobs,
        scheduler=scheduler,
        report=not no_report,
    )


def run_and_sum_up(paths: list[Path], *, out: Path, jobs: int | None, **options: Any) -> None:
    if jobs is not None and jobs > 0 and "polars" not in sys.modules:
        from actiweek.cohort._worker import thread_limits

        os.environ.update(thread_limits(jobs))

    import actiweek
    from actiweek.cli._summary import summary

    try:
        results = actiweek.run(paths, out=out, jobs=jobs, **options)
    except ReadError as error:
        # Recordings raise nothing, so it is about a table or folder that the call names.
        raise ArgumentError(str(error)) from None
    except KeyboardInterrupt:
        typer.echo("Interrupted. Give the same command again to go on from here.", err=True)
        raise
    typer.echo(summary(results, out), err=True)
    if any(entry["status"] == "failed" for entry in results.info["inputs"]):
        raise typer.Exit(1)
