"""What `info` and `convert` both take: one recording, and how to read it if it is a table."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from actiweek.cli._parameters import PATH

if TYPE_CHECKING:
    from actiweek.io import Recording

file_argument = click.argument("file", type=PATH)
config_option = click.option(
    "--config",
    type=PATH,
    metavar="FILE.toml",
    help="For a table of samples: a settings file whose section [table] states the columns, unit, rate "
    "or start.",
)


def open_recording(file: Path, config: Path | None) -> "Recording":
    """Open `file` as `actiweek run` would with these settings."""
    from actiweek.io import read

    layout = None
    if config is not None:
        from actiweek.week._settings import load_settings

        layout = load_settings(config).layout()
    return read(file, layout=layout)
