"""`actiweek report`."""

from pathlib import Path
from typing import Annotated

import typer

from actiweek.cli._run import Jobs


def report(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The --out folder of a finished run.", readable=False)
    ],
    jobs: Jobs = None,
) -> None:
    """Redraw the report from a run's tables.

    No recording is read, so this also works on a copy of the results, and after a run with --no-report.
    """
    from actiweek._run import redraw

    typer.echo(f"The report is in {redraw(folder, jobs=jobs)}", err=True)
