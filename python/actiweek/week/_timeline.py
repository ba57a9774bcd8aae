"""What time it was for the wearer in each second of a recording."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from actiweek._intervals import Span
from actiweek._zones import offset_at_instant_s, zone_rules
from actiweek.io._frame_zone import frame_zone
from actiweek.io._recording import ClockSetup, Recording
from actiweek.week._device_clock import clock_offset
from actiweek.week._settings import Settings

_EPOCH = datetime(1970, 1, 1)
_NO_SETUP = ClockSetup()
_MAY_BE_LOCAL = (
    "its Unix times were taken as UTC, but OmGui and other software write the device's local clock that way; "
    'set `unix_times` to "utc" or "local" under `[table]`, or give --clock-zone'
)


@dataclass(frozen=True)
class Timeline:
    """Second 0 begins at `start_s`: a Unix time if there is a zone, else a reading of the device's clock."""

    start_s: int
    zone: ZoneInfo | None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @classmethod
    def of_local_clock(
        cls, start_s: int, seconds: int, settings: Settings, setup: ClockSetup = _NO_SETUP
    ) -> Self:
        """The clock was set once: its start is placed in the wearer's zone, and time runs on."""
        if settings.timezone is None:
            unused = "--clock-zone needs the wearer's zone, so times are the device's clock; give --timezone"
            return cls(start_s, None, warnings=(unused,) if settings.clock_zone else ())
        offset_s, warnings, notes = clock_offset(start_s, setup, settings.timezone, settings.clock_zone)
        return cls.in_zone(start_s - offset_s, seconds, settings.timezone, warnings, notes)

    @classmethod
    def of_recording(cls, recording: Recording, start_s: int, seconds: int, settings: Settings) -> Self:
        """For `seconds` from `start_s`, which is on the recording's own clock."""
        setup, timezone = recording._clock_setup, settings.timezone
        if recording.clock == "local" or (setup.may_be_local and settings.clock_zone not in (None, "header")):
            return cls.of_local_clock(start_s, seconds, settings, setup)
        if timezone is not None:
            in_doubt = setup.may_be_local and offset_at_instant_s(zone_rules(timezone), start_s) != 0
            return cls.in_zone(start_s, seconds, timezone, (_MAY_BE_LOCAL,) if in_doubt else ())
        if (offset_s := recording._first_offset_s) is None:
            doubt = "its times are UTC, so days end at UTC's midnight; give --timezone for the wearer's days"
            return cls(start_s, None, warnings=(doubt,))
        note = "times keep the first row's UTC offset; give --timezone to follow a clock change"
        return cls(start_s + offset_s, None, notes=(note,))

    @classmethod
    def in_zone(
        cls,
        start_s: int,
        seconds: int,
        timezone: str,
        warnings: tuple[str, ...] = (),
        notes: tuple[str, ...] = (),
    ) -> Self:
        """For `seconds` from a Unix time. `zone` is one on which Polars and Python agree for that long."""
        name, is_exact = frame_zone(timezone, start_s, start_s + seconds)
        outdated = f"Polars or this system has outdated rules for {timezone}"
        if not is_exact:
            warnings += (f"{outdated}, so later times may be an hour off; update both",)
        elif name != timezone:
            notes += (f"{outdated}, so times are given in {name}, which has the right offsets",)
        return cls(start_s, ZoneInfo(name), warnings, notes)

    def span(self, seconds: int) -> Span:
        """Its first `seconds`, counted from 1970."""
        return Span(self.start_s, self.start_s + seconds)

    def midnight_before(self, second: int) -> int:
        """The first second of the calendar day that holds this one."""
        return self.second_at(self.wall_clock(second).replace(hour=0, minute=0, second=0, fold=0))

    @property
    def time_type(self) -> pl.Datetime:
        return pl.Datetime("us", self.zone and self.zone.key)

    def times(self, seconds: ArrayLike) -> pl.Series:
        """When these seconds begin."""
        microseconds = pl.Series("time", (np.asarray(seconds, np.int64) + self.start_s) * 1_000_000)
        if self.zone is None:
            return microseconds.cast(pl.Datetime("us"))
        return microseconds.cast(pl.Datetime("us", "UTC")).dt.convert_time_zone(self.zone.key)

    def wall_clock(self, second: int) -> datetime:
        if self.zone is None:
            return _EPOCH + timedelta(seconds=self.start_s + second)
        instant = _EPOCH.replace(tzinfo=UTC) + timedelta(seconds=self.start_s + second)
        return instant.astimezone(self.zone).replace(tzinfo=None)

    def second_at(self, wall_clock: datetime) -> int:
        """The second that a typed time means; it may lie outside the recording."""
        since = wall_clock.replace(tzinfo=self.zone or UTC) - _EPOCH.replace(tzinfo=UTC)
        return round(since.total_seconds()) - self.start_s
