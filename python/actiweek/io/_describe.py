"""What is in a recording, from one pass that keeps no samples."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone
from typing import TYPE_CHECKING

from actiweek._errors import reading

if TYPE_CHECKING:
    from actiweek.io._recording import Recording


@dataclass(frozen=True)
class Description:
    """The fields of `actiweek info`; docs/formats.md defines them."""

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


def describe(recording: "Recording") -> Description:
    """Read the whole recording, and say what it holds."""
    with reading(recording.path):
        survey = recording._source.survey()
    return Description(
        device=recording.device,
        format=recording.format,
        serial=recording.serial,
        rate_hz=recording.rate_hz,
        true_rate_hz=survey.true_rate_hz and round(survey.true_rate_hz, 4),
        clock=recording.clock,
        start=_time_text(survey.first_s, recording),
        end=_time_text(survey.last_s, recording),
        duration_min=round((survey.last_s - survey.first_s + 1 / recording.rate_hz) / 60, 4),
        samples=survey.samples,
        gaps=survey.gaps,
        missing_min=round(survey.missing_s / 60, 4),
        idle_sleep_min=round(survey.idle_s / 60, 4),
        damage=survey.warnings,
        notes=survey.notes,
    )


def _time_text(time_s: float, recording: "Recording") -> str:
    time = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=round(time_s, 3))
    if recording.clock == "local":
        return time.replace(tzinfo=None).isoformat(timespec="milliseconds")
    zone = timezone(timedelta(seconds=recording._first_offset_s or 0))
    return time.astimezone(zone).isoformat(timespec="milliseconds")
