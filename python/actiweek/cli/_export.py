"""`actiweek export`."""

from pathlib import Path

import click

from actiweek._errors import ArgumentError, ReadError
from actiweek.cli._parameters import OUT_PATH, PATH


@click.command()
@click.argument("folder", type=PATH, metavar="DIR")
@click.option(
    "--to",
    required=True,
    type=click.Choice(("r", "stata", "spss", "xlsx", "parquet"), case_sensitive=False),
    help='The format. Stata, SPSS and Excel need: pip install "actiweek[export]"',
)
@click.option(
    "--out", type=OUT_PATH, metavar="DIR", help="Where to write.  [default: export, in the result folder]"
)
def export(folder: Path, to: str, out: Path | None) -> None:
    """Write a run's tables for R, Stata, SPSS, Excel or Parquet.

    DIR is the --out folder of a finished run. Types, dates, missing values and ids stay what they are, and
    each column's meaning becomes its label.

    \b
    Example:
      actiweek export results/ --to stata
    """
    from actiweek.cohort import Results

    try:
        results = Results(folder)
    except ReadError as error:
        raise ArgumentError(str(error)) from None
    paths = results.export(to, out)
    click.echo(f"Wrote {', '.join(path.name for path in paths)} in {paths[0].parent}", err=True)
