"""What holds for all of a person's recordings: who they are, the settings, a diary and corrections."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import polars as pl

from actiweek._errors import ReadError
from actiweek._intervals import Span
from actiweek.io._instruments.heart_rate import read_heart_rate
from actiweek.io._study.corrections import PersonCorrections
from actiweek.io._study.diaries.person_diary import PersonDiary
from actiweek.io._study.participant_table import Participant
from actiweek.models._classifier import Classifier
from actiweek.week._diary import PlacedDiary
from actiweek.week._join.device import Device
from actiweek.week._join.opening import OpenedDevices, PersonFile, open_devices
from actiweek.week._review.corrections import PlacedCorrections
from actiweek.week._settings import Settings
from actiweek.week._timeline import Timeline
from actiweek.week._trunk.sensor import TrunkSensor


@dataclass(frozen=True, eq=False)
class Wearer:
    """Second 0 of `timeline` is the start of 1970, from which the diary and corrections count."""

    person: Participant
    settings: Settings
    model: Classifier | None
    """None for the one that the settings imply."""
    opened: OpenedDevices
    timeline: Timeline
    diary: PlacedDiary
    corrections: PlacedCorrections
    trunk: TrunkSensor | None = None

    @classmethod
    def open(
        cls,
        files: Sequence[PersonFile],
        person: Participant,
        settings: Settings,
        *,
        model: Classifier | None = None,
        diary: PersonDiary | None = None,
        corrections: PersonCorrections | None = None,
        trunk: Sequence[PersonFile] = (),
    ) -> Self:
        """Find when each file was recorded. The person's own location and zones go before the settings'."""
        settings = replace(
            settings,
            location=person.location or settings.location,
            timezone=person.timezone or settings.timezone,
            clock_zone=person.clock_zone or settings.clock_zone,
        )
        opened = open_devices(files, person, settings)
        extent = _extent(opened.devices)
        timeline = opened.devices[0].timeline
        if settings.timezone and len(opened.devices) > 1:
            timeline = Timeline.in_zone(extent.first, extent.length_s, settings.timezone)
        timeline = replace(timeline, start_s=0)
        placed = (
            PlacedDiary.place(diary, timeline, extent),
            PlacedCorrections.place(corrections, timeline, extent),
        )
        return cls(
            person,
            settings,
            model,
            opened,
            timeline,
            *placed,
            TrunkSensor.open(trunk, settings) if trunk else None,
        )

    @cached_property
    def heart_rate(self) -> pl.DataFrame | None:
        """The readings in the person's `heart_rate_file`, which is read only for a model that takes them."""
        if not (file := self.person.heart_rate_file):
            return None
        readings = read_heart_rate(file, date_order=self.settings.date_order).drop_nulls()
        if readings.is_empty():
            raise ReadError(f"{file}: holds no heart rate; export it again")
        return readings

    @property
    def extent(self) -> Span:
        """From the first second of data to the last."""
        return _extent(self.opened.devices)


def _extent(devices: Sequence[Device]) -> Span:
    return Span(min(device.extent.first for device in devices), max(device.extent.end for device in devices))
