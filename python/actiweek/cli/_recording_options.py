"""What `info` and `convert` both take: one recording, and how to read it if it is a table."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from actiweek.io import Recording

File = Annotated[Path, typer.Argument(metavar="FILE", help="A recording, in any format.", show_default=False)]
Config = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE.toml", help="Settings whose [table] states a table's columns, unit, rate or start."
    ),
]


def open_recording(file: Path, config: Path | None) -> "Recording":
    """Open `file` as `actiweek run` would with these settings."""
    from actiweek.io import read

    layout = None
    if config is not None:
        from actiweek.week._settings import load_settings

        layout = load_settings(config).layout()
    return read(file, layout=layout)
