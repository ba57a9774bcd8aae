"""What is in a recording, from one pass that keeps no samples."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path

from actiweek._errors import reading
from actiweek._native.formats import Source


@dataclass(frozen=True)
class Description:
    """The fields of `actiweek info`; docs/reference/formats.md defines them."""

    device: str
    format: str
    serial: str | None
    rate_hz: float
    true_rate_hz: float | None
    clock: str
    start: str
    end: str
    duration_min: float
    samples: int
    gaps: int
    missing_min: float
    idle_sleep_min: float
    damage: list[str]
    notes: list[str]


def describe_source(source: Source, path: Path | None) -> Description:
    """Read all of `source`, and say what it holds. Errors name `path`."""
    with reading(path):
        coverage = source.coverage()
    return Description(
        device=source.device,
        format=source.format,
        serial=source.serial,
        rate_hz=source.rate_hz,
        true_rate_hz=coverage.true_rate_hz and round(coverage.true_rate_hz, 4),
        clock=source.clock,
        start=_time_text(coverage.first_s, source),
        end=_time_text(coverage.last_s, source),
        duration_min=round((coverage.last_s - coverage.first_s + 1 / source.rate_hz) / 60, 4),
        samples=coverage.samples,
        gaps=coverage.gaps,
        missing_min=round(coverage.missing_s / 60, 4),
        idle_sleep_min=round(coverage.idle_s / 60, 4),
        damage=coverage.warnings,
        notes=coverage.notes,
    )


def _time_text(time_s: float, source: Source) -> str:
    time = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=round(time_s, 3))
    if source.clock == "local":
        return time.replace(tzinfo=None).isoformat(timespec="milliseconds")
    zone = timezone(timedelta(seconds=source.first_offset_s or 0))
    return time.astimezone(zone).isoformat(timespec="milliseconds")
