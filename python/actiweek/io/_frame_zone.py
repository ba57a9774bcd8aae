"""The zone to name in a frame, so that its times show the same wherever they are read.

Polars has zone rules compiled in, and Python prefers the system's. Either may be older than ours. Where they
differ during a recording, the frame takes another zone that has the right offsets by all three.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
import polars as pl

from actiweek._checks import check_timezone
from actiweek._intervals import DAY_S
from actiweek._zones import offset_at_instant_s, zone_names, zone_rules

_MARGIN_S = 2 * DAY_S
"""The first and last calendar day reach beyond the recording."""
_YEAR_2100_S = 4_102_444_800
"""Polars knows of no clock change after this."""
_QUARTER_S = 900
"""Clocks change on a quarter hour."""


class FrameZone(NamedTuple):
    name: str
    is_exact: bool
    """False if no zone has the right offsets throughout; this one then has them for longest."""


def frame_zone(timezone: str, first_s: int, last_s: int) -> FrameZone:
    """`timezone` itself as a rule, for the time between these two Unix times."""
    first_s, last_s = (min(max(time_s, 0), _YEAR_2100_S) for time_s in (first_s, last_s))
    instants_s = _telling_instants_s(zone_rules(timezone), first_s - _MARGIN_S, last_s + _MARGIN_S)
    wanted_s = _offsets_s(zone_rules(timezone), instants_s)
    best, longest = timezone, 0
    for name in _candidates(timezone, instants_s[0], wanted_s[0]):
        with suppress(pl.exceptions.PolarsError, KeyError):  # A zone that is newer than their rules.
            agree = np.equal(_polars_offsets_s(name, instants_s), wanted_s)
            agree &= np.equal(_offsets_s(ZoneInfo(name), instants_s), wanted_s)
            if agree.all():
                return FrameZone(name, is_exact=True)
            if agree.argmin() > longest:
                best, longest = name, int(agree.argmin())
    return FrameZone(best, is_exact=False)


def zone_for(times: pl.Series, timezone: str) -> str:
    """The name to give Polars, to convert these times to or from `timezone`."""
    check_timezone(timezone)
    unix_s = times.dt.epoch("s").drop_nulls().to_numpy()
    return frame_zone(timezone, int(unix_s.min()), int(unix_s.max())).name if len(unix_s) else timezone


def _telling_instants_s(zone: ZoneInfo, first_s: int, last_s: int) -> list[int]:
    """One a day, and each quarter hour of a day on which the offset changes."""
    days_s = range(first_s // DAY_S * DAY_S, last_s + DAY_S, DAY_S)
    changes = np.flatnonzero(np.diff(_offsets_s(zone, list(days_s))))
    quarters_s = (days_s[day] + since_s for day in changes for since_s in range(0, DAY_S, _QUARTER_S))
    return sorted({*days_s, *quarters_s})


def _candidates(timezone: str, first_s: int, first_offset_s: int) -> Iterator[str]:
    """The zone itself, then fixed offsets, then places, its neighbours first."""
    yield timezone
    region = timezone.partition("/")[0]
    order = sorted(zone_names(), key=lambda n: (not n.startswith("Etc/GMT"), not n.startswith(region), n))
    for name in order:
        if "/" in name and offset_at_instant_s(zone_rules(name), first_s) == first_offset_s:
            yield name


def _offsets_s(zone: ZoneInfo, instants_s: list[int]) -> list[int]:
    return [offset_at_instant_s(zone, instant_s) for instant_s in instants_s]


def _polars_offsets_s(name: str, instants_s: list[int]) -> list[int]:
    unix_s = pl.Series(instants_s, dtype=pl.Int64)
    zoned = (unix_s * 1000).cast(pl.Datetime("ms", "UTC")).dt.convert_time_zone(name)
    return (zoned.dt.replace_time_zone(None).dt.epoch("s") - unix_s).to_list()
