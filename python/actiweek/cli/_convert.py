"""`actiweek convert`."""

from pathlib import Path
from typing import Annotated

import typer

from actiweek.cli._recording_options import Config, File, open_recording


def convert(
    file: File,
    out: Annotated[Path, typer.Argument(metavar="OUT", help="A .parquet or .csv file.", show_default=False)],
    config: Config = None,
) -> None:
    """Write a recording's samples as a table: time, x, y, z in g."""
    from actiweek.io._export import export

    for sentence in export(open_recording(file, config), out):
        typer.echo(f"Warning: {file}: {sentence}", err=True)
    typer.echo(f"Wrote {out}", err=True)
