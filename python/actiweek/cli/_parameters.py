"""Parameters that commands of different kinds share."""

from pathlib import Path

import click

# Whatever opens a file says best what is wrong with it.
PATH = click.Path(path_type=Path, readable=False)

jobs_option = click.option("--jobs", type=int, metavar="N", help="How many cores to use.  [default: all]")
