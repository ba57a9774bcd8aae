"""Gathers the commands, and turns every error into one message and an exit code."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import click

from actiweek._errors import ArgumentError, Error, MissingExtraError
from actiweek._native import __version__

COMMANDS = ("run", "demo", "report", "export", "info", "convert", "train", "evaluate")
FAILED, WRONG_CALL, INTERRUPTED = 1, 2, 130
_OBJECTS_BETWEEN_COLLECTIONS = 200_000

HELP = """Raw week-long accelerometer files in; activities, METs and guideline adherence out.

\b
A first result:
  actiweek demo                      simulate a small study and analyse it
  actiweek run raw/ --out results/   analyse your own files, then open
                                     results/report/index.html

Each command explains itself, as in: actiweek run --help
"""
EXIT_CODES = "The exit code is 0 if every file gave a result, 1 if any failed, and 2 for a wrong call."


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command that `arguments` name, by default those of this process; return its exit code."""
    if arguments is not None:
        return _exit_code(arguments)
    _tolerate_any_console()
    # Starting BLAS's threads, and searching the libraries' objects for garbage while importing and again at
    # exit, would add a tenth to a week's run.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        return _exit_code(None)
    finally:
        gc.freeze()


def _exit_code(arguments: Sequence[str] | None) -> int:
    try:
        # Click would fill in wildcards and variables in every argument on Windows, even in `--by "a*"`.
        _command_line().main(
            arguments, prog_name="actiweek", standalone_mode=False, windows_expand_args=False
        )
    except SystemExit as stop:
        return int(stop.code or 0)
    except click.ClickException as error:
        error.show()
        return error.exit_code
    except (KeyboardInterrupt, click.Abort):
        return INTERRUPTED
    except (Error, OSError) as error:
        click.echo(f"Error: {error}", err=True)
        return WRONG_CALL if isinstance(error, ArgumentError | MissingExtraError) else FAILED
    except BaseException as error:
        if os.environ.get("ACTIWEEK_TRACEBACK"):
            raise
        from actiweek._parallel.worker import crash_of

        click.echo(f"Error: {crash_of(error)}. Set ACTIWEEK_TRACEBACK=1 to see more.", err=True)
        return FAILED
    return 0


def _command_line() -> click.Group:
    # Click, since Typer's imports add a seventh to a week's run.
    group = click.Group(
        commands=[getattr(import_module(f"actiweek.cli._{name}"), name) for name in COMMANDS],
        help=HELP,
        epilog=EXIT_CODES,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    return click.version_option(__version__, message="actiweek %(version)s")(group)


def _tolerate_any_console() -> None:
    """A name that the console's code page lacks is spelled out instead of ending the program."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
