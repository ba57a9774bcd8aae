"""Each day's moderate-to-vigorous and vigorous minutes under the other definitions."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
from numpy.typing import NDArray

from actiweek._intervals import MINUTE_S, Flags, run_edges
from actiweek.week._analysed import Analysed
from actiweek.week._behaviour.calendar_days import day_slices
from actiweek.week._behaviour.propass_classes import propass_intensities
from actiweek.week._observation.observed import Observed, Origin
from actiweek.week._rules import EnergyRules
from actiweek.week._settings import Settings
from actiweek.week._summary.frames import MILLION
from actiweek.week._summary.stretches import LabelColumn, known_sums, least_millionths, row_counts


@dataclass(frozen=True)
class DefinitionThresholds:
    moderate_spm: int = 100
    vigorous_spm: int = 130
    """These two are Tudor-Locke's (2019)."""
    min_bout_s: int = 600
    """The shortest bout that the WHO counted from 2010 to 2020."""


DEFINITION_RULES = DefinitionThresholds()

DailyMinutes = Mapping[tuple[str, date], tuple[float, float]]
"""By definition and day, if known: moderate-to-vigorous minutes, and the vigorous ones among them."""


@dataclass(frozen=True, eq=False)
class _Judged:
    """Seconds under one definition. A day with an `unknown` waking second has no minutes."""

    mvpa: Flags
    vigorous: Flags
    unknown: Flags | None = None


def daily_minutes(block: Analysed, intensity: LabelColumn, settings: Settings) -> DailyMinutes:
    """`intensity` is that of the seconds of the block's study period."""
    observed, energy = block.observed, settings.energy
    awake = observed.wear.worn & ~block.in_bed
    definitions = {
        "cadence_100": _by_cadence(observed),
        "propass": _by_propass(observed, energy),
        "activpal": _by_activpal(observed, energy),
        "bouts_10min": _in_long_bouts(observed, intensity, settings.days.bout_pause_s),
        "each_second": _by_second(observed, energy),
    }
    minutes = {}
    for day, own in day_slices(block).items():
        for name, judged in definitions.items():
            if judged and (judged.unknown is None or not (judged.unknown[own] & awake[own]).any()):
                mvpa_s, vigorous_s = (
                    np.count_nonzero(flags[own] & awake[own]) for flags in (judged.mvpa, judged.vigorous)
                )
                minutes[name, day] = (int(mvpa_s) / MINUTE_S, int(vigorous_s) / MINUTE_S)
    return minutes


def _by_cadence(observed: Observed) -> _Judged:
    """Whole clock minutes, by the steps in them."""
    steps = observed.measures["steps"]
    firsts, known = _epoch_firsts(observed, MINUTE_S), _known(observed, steps)
    per_minute = known_sums(steps, known, firsts).millionths
    mvpa, vigorous = (
        (per_minute >= limit * MILLION).repeat(row_counts(firsts, len(steps)))
        for limit in (DEFINITION_RULES.moderate_spm, DEFINITION_RULES.vigorous_spm)
    )
    return _Judged(mvpa, vigorous, ~known & _has_met(observed))


def _by_propass(observed: Observed, energy: EnergyRules) -> _Judged | None:
    """An export calls running and stairs stepping, so it cannot give these classes."""
    if not (classes := propass_intensities(observed, energy)):
        return None
    moderate, vigorous = classes
    return _Judged(moderate | vigorous, vigorous, ~observed.is_from(Origin.SAMPLES))


def _by_activpal(observed: Observed, energy: EnergyRules) -> _Judged:
    """An export's own METs are this equation's."""
    of_samples = observed.measures.get("activpal_met", np.float32("nan"))
    met = np.where(observed.is_from(Origin.SAMPLES), of_samples, observed.measures["met"])
    firsts, known = _epoch_firsts(observed, energy.epoch_s), _known(observed, met)
    mean = known_sums(met, known, firsts).mean_millionths
    mvpa, vigorous = (
        (mean >= least_millionths(limit)).repeat(row_counts(firsts, len(met))) & known
        for limit in (energy.moderate_met, energy.vigorous_met)
    )
    return _Judged(mvpa, vigorous, ~known & _has_met(observed))


def _in_long_bouts(observed: Observed, intensity: LabelColumn, pause_s: int) -> _Judged:
    """The bouts of `mvpa_in_10min_bouts_min`."""
    mvpa, vigorous = np.zeros((2, len(observed.codes)), np.bool_)
    study = slice(*observed.wear.study.span)
    vigorous[study] = intensity.spread(intensity.values.eq_missing("vigorous").to_numpy())
    mvpa[study] = intensity.spread(intensity.values.eq_missing("moderate").to_numpy()) | vigorous[study]
    firsts, ends = run_edges(mvpa).T
    run_s = ends - firsts
    bout = np.cumsum(firsts - np.roll(ends, 1) > pause_s)
    is_long = np.bincount(bout, run_s)[bout] >= DEFINITION_RULES.min_bout_s
    mvpa[np.flatnonzero(mvpa)] = is_long.repeat(run_s)
    return _Judged(mvpa, vigorous & mvpa)


def _by_second(observed: Observed, energy: EnergyRules) -> _Judged | None:
    """Cut-points give `met` per epoch, so they bring another for each second. Van Hoek's rule has none."""
    if energy.method == "van_hoek":
        return None
    met = observed.measures["met"]
    if (own := observed.measures.get("second_met")) is not None:
        met = np.where(np.isnan(own), met, own)
    mvpa, vigorous = (
        met >= least_millionths(limit) / MILLION for limit in (energy.moderate_met, energy.vigorous_met)
    )
    return _Judged(mvpa, vigorous)


def _known(observed: Observed, values: NDArray[np.floating]) -> Flags:
    known: Flags = np.isfinite(values) & observed.wear.worn
    first, end = observed.wear.study.span
    known[:first] = known[end:] = False
    return known


def _has_met(observed: Observed) -> Flags:
    """A second without one counts under no definition, so it does not matter what else it lacks."""
    rated: Flags = np.isfinite(observed.measures["met"])
    return rated


def _epoch_firsts(observed: Observed, epoch_s: int) -> NDArray[np.intp]:
    return np.arange(-(observed.timeline.start_s % epoch_s), len(observed.codes), epoch_s).clip(0)
