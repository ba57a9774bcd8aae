"""`actiweek info`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from actiweek.cli._recording_options import config_option, file_argument, open_recording

if TYPE_CHECKING:
    from actiweek.io._describe import Description

_CLOCKS = {"local": "the device's own, with no zone", "utc": "UTC", "offset": "with an offset from UTC"}


@click.command()
@file_argument
@click.option("--json", "as_json", is_flag=True, help="Print JSON, for scripts.")
@config_option
def info(file: Path, as_json: bool, config: Path | None) -> None:
    """Show a recording's device, rate, span, gaps and damage.

    FILE is raw acceleration in any format that `actiweek run` reads.
    """
    from actiweek.io._recording import describe

    description = describe(open_recording(file, config))
    if as_json:
        click.echo(json.dumps({"file": str(file), **asdict(description)}, indent=2))
        return
    for name, value in [("File", str(file)), *_lines(description)]:
        click.echo(f"{name:<12}{value}")


def _lines(found: "Description") -> list[tuple[str, str]]:
    true_rate = f" ({found.true_rate_hz:.5g} Hz by its clock)" if found.true_rate_hz else ""
    return [
        ("Device", found.device + (f", serial {found.serial}" if found.serial else "")),
        ("Format", found.format),
        ("Rate", f"{found.rate_hz:g} Hz{true_rate}"),
        ("Clock", _CLOCKS[found.clock]),
        ("Start", found.start.replace("T", " ")),
        ("End", f"{found.end.replace('T', ' ')} ({_duration(found.duration_min)})"),
        ("Samples", f"{found.samples:,}"),
        ("Gaps", f"{found.gaps:,} ({_duration(found.missing_min)} in all)" if found.gaps else "none"),
        *([("Idle sleep", _duration(found.idle_sleep_min))] if found.idle_sleep_min else []),
        *(("Damage", sentence) for sentence in found.damage or ["none"]),
        *(("Note", sentence) for sentence in found.notes),
    ]


def _duration(minutes: float) -> str:
    units = (("days", 1440), ("h", 60), ("min", 1))
    unit, unit_min = next(((unit, size) for unit, size in units if minutes >= 2 * size), ("s", 1 / 60))
    return f"{minutes / unit_min:.1f} {unit}"
