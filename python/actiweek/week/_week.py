"""One person's results."""

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING

import polars as pl

from actiweek._display import facts_html, plot
from actiweek._tables.definitions import DEFINITIONS
from actiweek._tables.intervals.corrections import CORRECTIONS
from actiweek._tables.intervals.periods import PERIODS
from actiweek._tables.propass import PROPASS
from actiweek.week._behaviour.bouts import bouts_of
from actiweek.week._observation.minute_signal import MinuteSignal

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN = ("valid_days", "mvpa_min_per_week", "meets_who", "no_verdict_reason")
_SHOWN_BY_DAY = ("date", "valid", "wear_min", "in_bed_min", "sedentary_min", "mvpa_min", "steps")


@dataclass(frozen=True, eq=False, repr=False)
class Week:
    """One person's results, as Polars frames.

    `actiweek.process` and `actiweek.Results.week` give one. The frames have the columns of the result
    folder's tables of the same names.

    Attributes
    ----------
    seconds, hours, days : polars.DataFrame
        A row for each second of the recording, and for each clock hour and calendar day of its days.
    summary : polars.DataFrame
        The person's row of `participants.csv`: means over valid days, weekly minutes and verdicts.
    quality : polars.DataFrame
        One row with the source, what was repaired and what to doubt. Read its `messages`.
    nights : polars.DataFrame
        A row per main period in bed, with its sleep.
    domains, diary : polars.DataFrame
        The time per day and type of diary entry, and each entry beside the sensor. Both are empty without a
        diary.
    periods : polars.DataFrame
        A row per stretch that was not taken as measured wear, with the reason.
    corrections : polars.DataFrame
        A row per correction, with the minutes that it changed.
    definitions : polars.DataFrame
        A row per definition of moderate activity, with the weekly minutes and the verdict under it.
    propass : polars.DataFrame
        The variables of the ProPASS consortium, a row per day. It is empty without the setting `propass`.

    Examples
    --------
    >>> import numpy as np
    >>> import actiweek
    >>> x_g = 1 + 0.5 * np.sin(np.arange(15_000) / 2)  # ten made-up minutes of shaking, at 25 Hz
    >>> xyz = np.outer(x_g, [1, 0, 0])
    >>> recording = actiweek.Recording.from_arrays(xyz, rate_hz=25, start="2024-03-04 09:00")
    >>> week = actiweek.process(recording, location="wrist")
    >>> week.seconds.height, week.hours.height, week.days.height
    (600, 24, 1)
    >>> week.bouts["duration_s"].to_list()
    [600]
    """

    seconds: pl.DataFrame
    hours: pl.DataFrame
    days: pl.DataFrame
    summary: pl.DataFrame
    quality: pl.DataFrame
    nights: pl.DataFrame
    domains: pl.DataFrame
    diary: pl.DataFrame
    _minute_signal: MinuteSignal | None = field(default=None, kw_only=True)
    periods: pl.DataFrame = field(default_factory=PERIODS.empty, kw_only=True)
    corrections: pl.DataFrame = field(default_factory=CORRECTIONS.empty, kw_only=True)
    definitions: pl.DataFrame = field(default_factory=DEFINITIONS.empty, kw_only=True)
    propass: pl.DataFrame = field(default_factory=PROPASS.empty, kw_only=True)

    @cached_property
    def bouts(self) -> pl.DataFrame:
        """A row per unbroken bout of an activity, of time in bed or of non-wear, with its steps and MET."""
        return bouts_of(self.seconds, self.quality["id"].item())

    def plot(self, name: str = "days") -> "Figure":
        """Draw one of the report's plots of this person.

        Parameters
        ----------
        name : str, default="days"
            One of the names of `actiweek.report.figures`. "days" shows what was done when, a strip per day.

        Returns
        -------
        matplotlib.figure.Figure
            The plot. Save it with ``savefig``, or show it in a notebook.

        Examples
        --------
        >>> import numpy as np
        >>> import actiweek
        >>> x_g = 1 + 0.5 * np.sin(np.arange(15_000) / 2)  # ten made-up minutes of shaking, at 25 Hz
        >>> xyz = np.outer(x_g, [1, 0, 0])
        >>> recording = actiweek.Recording.from_arrays(xyz, rate_hz=25, start="2024-03-04 09:00")
        >>> actiweek.process(recording, location="wrist").plot().savefig("example.png")
        """
        return plot(self, name)

    def _repr_html_(self) -> str:
        facts = self.summary.select(_SHOWN).row(0, named=True)
        facts |= self.quality.select("status", "messages").row(0, named=True)
        more = "summary, days, hours, seconds, bouts, nights, quality, plot()"
        return facts_html(
            f"Week of {self.quality['id'][0]}", facts, self.days.select(_SHOWN_BY_DAY), more=more
        )

    def __repr__(self) -> str:
        sizes = ", ".join(f"{part.name}: {getattr(self, part.name).height}" for part in fields(self)[:3])
        return f"Week({self.quality['id'].item()!r}, {sizes}, status: {self.quality['status'].item()})"
