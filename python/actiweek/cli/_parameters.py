"""Parameters that commands of different kinds share.

On Windows the shell leaves wildcards and `~` to the program. They are filled in here, in paths only.
"""

import glob
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from actiweek import _file_system


def paths_meant(typed: str) -> list[str]:
    """What a shell on Linux would make of it, except that a name with brackets first stands for itself."""
    if not _file_system.IS_WINDOWS or os.path.lexists(typed):
        return [typed]
    typed = os.path.expanduser(typed)  # noqa: PTH111 (Path.expanduser refuses a file named ~draft)
    for pattern in (typed.replace("[", "[[]"), typed):
        if matches := glob.glob(pattern, recursive=True):  # noqa: PTH207 (it may be absolute)
            return sorted(matches)
    return [typed]


def one_path_meant(typed: str) -> str:
    first, *others = paths_meant(typed)
    if others:
        raise click.BadParameter(f"{typed} matches {len(others) + 1} files; name one")
    return first


class _InputPath(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(one_path_meant(os.fspath(value)), param, ctx)


class _OutputPath(click.Path):
    """No wildcards, since a match would be overwritten."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        home_filled_in = os.path.expanduser(value) if _file_system.IS_WINDOWS else value  # noqa: PTH111
        return super().convert(home_filled_in, param, ctx)


# Whatever opens a file says best what is wrong with it.
PATH = _InputPath(path_type=Path, readable=False)
OUT_PATH = _OutputPath(path_type=Path, readable=False)

paths_argument = click.argument(
    "paths",
    nargs=-1,
    metavar="PATH...",
    callback=lambda _, __, typed: [Path(path) for one in typed for path in paths_meant(one)],
)
jobs_option = click.option("--jobs", type=int, metavar="N", help="How many cores to use.  [default: all]")


def model_option(help: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """A model's name stays as it is; anything with a folder in it is a path."""
    return click.option(
        "--model",
        metavar="NAME|FILE",
        help=help,
        callback=lambda _, __, typed: one_path_meant(typed) if typed and Path(typed).parent.parts else typed,
    )
