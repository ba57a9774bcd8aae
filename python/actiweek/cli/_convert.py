"""`actiweek convert`."""

from pathlib import Path

import click

from actiweek.cli._parameters import OUT_PATH
from actiweek.cli._recording_options import config_option, file_argument, open_recording


@click.command()
@file_argument
@click.argument("out", type=OUT_PATH)
@config_option
def convert(file: Path, out: Path, config: Path | None) -> None:
    """Write a recording's samples as a table of time, x, y and z.

    FILE is raw acceleration in any format that `actiweek run` reads, and OUT is the .parquet or .csv file
    to write. The samples are in g, as stored: uncalibrated, and in the device's own axes.
    """
    from actiweek.io._convert import export

    for sentence in export(open_recording(file, config), out):
        click.echo(f"Warning: {file}: {sentence}", err=True)
    click.echo(f"Wrote {out}", err=True)
