"""A block's rows of `propass.csv`."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from actiweek._intervals import MINUTE_S, Flags, flagged, hull, run_edges, runs
from actiweek._tables.propass import BOUT_MINUTES, BOUT_VARIABLES, PERCENTILES, PROPASS
from actiweek._vocabulary import ACTIVITIES, STEPPING
from actiweek.week._analysed import Analysed
from actiweek.week._behaviour.calendar_days import day_slices
from actiweek.week._behaviour.propass_classes import PROPASS_RULES, labels_for, propass_intensities
from actiweek.week._observation.observed import Observed, Origin
from actiweek.week._rules import EnergyRules

_STEPS_OF = {"NumSteps": "stepping", "NumStepsWalk": "Walk", "NumStepsRun": "Run"}
# An export calls all steps stepping.
_NOT_IN_EXPORTS = (
    *("Stand", "Move", "Walk", "Walk_Slow", "Walk_Fast", "Run", "Stair"),
    *("INT2", "INT2_Amb", "INT3", "INT4", "INT34"),
)
_IN_SOME_EXPORTS = ("Lie", "Sit", "Cycle")


def propass_days(block: Analysed, days: pl.DataFrame, rules: EnergyRules) -> pl.DataFrame:
    """A row for each of the block's `days`, without `id`. What the source cannot tell is null."""
    observed, valid = block.observed, dict(days["date", "valid"].iter_rows())
    interval, asleep, unscored = _sleep(block)
    times = _wear_classes(block, interval) | {"Sleep": asleep}
    times |= {name: flags & times["Awake"] for name, flags in _activity_classes(observed, rules).items()}
    exported = observed.wear.worn & ~observed.is_from(Origin.SAMPLES)
    # Where an export is joined to raw samples, the labels no longer say what it can tell.
    is_joined = (observed.wear.worn & ~exported).any()
    not_exported = (*_NOT_IN_EXPORTS, *(_IN_SOME_EXPORTS if is_joined else ()))

    rows = []
    for day, own in day_slices(block).items():
        unknown = [*(not_exported if exported[own].any() else ()), *(["Sleep"] * int(unscored[own].any()))]
        known = {name: flags[own] for name, flags in times.items() if name not in unknown}
        row: dict[str, object] = {"date": day, "Day_QC": "OK" if valid[day] else "NotOK"}
        row |= {name: np.count_nonzero(flags) / MINUTE_S for name, flags in known.items()}
        for name, activity in _STEPS_OF.items():
            if activity in known and np.isfinite(
                steps := observed.measures["steps"][own][known[activity]].sum()
            ):
                row[name] = round(float(steps))
        for name in known.keys() & BOUT_VARIABLES:
            row |= {f"{name}_{measure}": value for measure, value in bout_measures(known[name])}
        rows.append(row)
    return pl.from_dicts(rows, PROPASS.empty().drop("id").schema)


def bout_measures(flags: Flags) -> Iterator[tuple[str, float]]:
    """Of one day's seconds of a behaviour. Without any, its runs have no lengths, and the rest is 0."""
    firsts, ends = run_edges(flags).T
    run_s = ends - firsts
    median_s = 0.0
    if len(run_s):
        # Hazen's percentiles are MATLAB's.
        percentiles_s = dict(zip(PERCENTILES, np.percentile(run_s, PERCENTILES, method="hazen"), strict=True))
        median_s = percentiles_s[50]
        yield "Tmax", run_s.max() / MINUTE_S
        yield from ((f"P{percent}", length_s / MINUTE_S) for percent, length_s in percentiles_s.items())
    yield "T50", run_s[run_s >= median_s].sum() / MINUTE_S
    yield "T30min", run_s[run_s >= PROPASS_RULES.long_run_s].sum() / MINUTE_S
    yield "N30min", int((run_s >= PROPASS_RULES.long_run_s).sum())
    yield "NBreaks", int((ends < len(flags)).sum())

    opens = np.ones(len(run_s), np.bool_)
    opens[1:] = firsts[1:] - ends[:-1] > PROPASS_RULES.bout_pause_s
    bout_s, own_s = ends[np.roll(opens, -1)] - firsts[opens], np.bincount(opens.cumsum() - 1, run_s)
    for minutes in BOUT_MINUTES:
        is_long = bout_s >= minutes * MINUTE_S
        for side, chosen in (("H", is_long), ("L", ~is_long)):
            yield f"{minutes}min_bouts_T{side}", own_s[chosen].sum() / MINUTE_S
            yield f"{minutes}min_freq_{side}", int(chosen.sum())


def _sleep(block: Analysed) -> tuple[Flags, Flags, Flags]:
    """The sleep intervals, the seconds asleep, and those in which sleep is sought but cannot be told."""
    sleep, worn = block.sleep, block.observed.wear.worn
    if sleep is None:
        return block.in_bed, np.zeros_like(worn), worn
    spans = [night.span for night in block.nights]
    intervals = (
        hull(bouts).shifted(span.first) for span in spans if (bouts := runs(sleep.asleep[slice(*span)]))
    )
    unscored = block.in_bed & ~sleep.scored
    return flagged(intervals, len(worn)) | unscored, sleep.asleep, unscored


def _wear_classes(block: Analysed, interval: Flags) -> dict[str, Flags]:
    wear = block.observed.wear
    return {
        "Duration": np.ones_like(interval),
        "Excluded": ~wear.recorded,
        "NonWear": wear.non_wear,
        "AwakeNW": wear.non_wear & ~interval,
        "SlpIntNW": wear.non_wear & interval,
        "ValidDuration": wear.worn,
        "Awake": wear.worn & ~interval,
        "Bedtime": block.in_bed,
        "SleepInterval": wear.worn & interval,
    }


def _activity_classes(observed: Observed, rules: EnergyRules) -> dict[str, Flags]:
    """Those that the source's labels can give, whether the person is awake or not."""

    def can_tell(*activities: str) -> bool:
        return all(labels_for(observed, rules, activity) for activity in activities)

    def doing(*activities: str) -> Flags:
        return observed.is_any_of(*labels_for(observed, rules, *activities))

    if not (can_tell("standing", "walking") and (can_tell("sitting") or can_tell("lying"))):
        return {}
    classes = {
        "SitLie": doing("sitting", "lying"),
        "INT1": doing("sitting", "lying"),
        "StandMove": doing("standing"),
        "Upright": doing("standing", *STEPPING),
        "stepping": doing(*STEPPING),
        "Other": ~doing(*ACTIVITIES),
    }
    if can_tell("sitting", "lying"):
        classes |= {"Sit": doing("sitting"), "Lie": doing("lying")}
    gaits = {"Walk": "walking", "Run": "running", "Stair": "stairs", "Cycle": "cycling"}
    classes |= {name: doing(activity) for name, activity in gaits.items() if can_tell(activity)}
    cadence_spm = observed.measures["cadence_spm"]
    if np.isfinite(cadence_spm[classes["Walk"]]).all():
        fast = classes["Walk"] & (cadence_spm >= PROPASS_RULES.moderate_spm)
        classes |= {"Walk_Fast": fast, "Walk_Slow": classes["Walk"] & ~fast}
    if intensities := propass_intensities(observed, rules):
        moderate, vigorous = intensities
        light = ~(classes["SitLie"] | moderate | vigorous)
        classes |= {"INT2": light, "INT3": moderate, "INT4": vigorous, "INT34": moderate | vigorous}
    if (sd_g := observed.measures.get("largest_sd_g")) is not None:
        still = classes["StandMove"] & (sd_g < PROPASS_RULES.moving_sd_g)
        classes |= {"Stand": still, "Move": classes["StandMove"] & ~still}
        if intensities:
            classes["INT2_Amb"] = classes["INT2"] & ~still
    return classes
