"""A paragraph for a paper, from a run's own settings and counts."""

from collections.abc import Iterator
from pathlib import PureWindowsPath

import polars as pl

from actiweek._vocabulary import LOCATIONS, Location
from actiweek.cohort import Results
from actiweek.report._design_sentences import design_sentences
from actiweek.report._sleep_words import sleep_methods, sleep_sentences
from actiweek.report._stored_run import ANY_DAYS, VENDOR, design_of, settings_of_run, without_weight
from actiweek.report._wording import counted, duration, listed
from actiweek.week._guidelines import ADULT_MIN_PER_WEEK, CHILD_MIN_PER_DAY
from actiweek.week._rules import DayRules, EnergyRules
from actiweek.week._settings import Settings, WearRules
from actiweek.week._sleep.scoring import METHODS
from actiweek.week._summary.valid_days import VALID_DAY

_OR_VENDORS_BED = ", or was activPAL's primary lying where an export had it"
_BY_CLASS = "by_class"
_MET_METHODS = {
    "model": "from the activity and its movement, with actiweek's equations and values from the "
    "Compendium of Physical Activities (Herrmann et al. 2024)",
    "activpal": "from posture and cadence, with activPAL's equation",
    "enmo": "from the Euclidean norm minus one (ENMO), with the cut-points of Hildebrand et al. (2014, 2016)",
    "mad": "from the mean amplitude deviation (MAD), with the cut-points of Vähä-Ypyä et al. (2015, 2018)",
    "van_hoek": "as a nominal value for each minute's intensity, by the rule of van Hoek et al. (2022) "
    "applied to each second's median acceleration",
    _BY_CLASS: "as a nominal value for each of the model's classes of intensity",
}


def methods_paragraph(results: Results) -> str:
    """Say how a run's results were made, in the words of a paper's methods section.

    Parameters
    ----------
    results : actiweek.Results
        A finished run.

    Returns
    -------
    str
        One paragraph, made from the run's own settings and counts. It cites the methods that were used.

    Examples
    --------
    >>> import numpy as np
    >>> import actiweek
    >>> x_g = 1 + 0.5 * np.sin(np.arange(15_000) / 2)  # ten made-up minutes of shaking, at 25 Hz
    >>> xyz = np.outer(x_g, [1, 0, 0])
    >>> recording = actiweek.Recording.from_arrays(xyz, rate_hz=25, start="2024-03-04 09:00")
    >>> recording.to_polars().write_parquet("example.parquet")
    >>> results = actiweek.run("example.parquet", out="example-results", location="wrist")
    >>> actiweek.report.methods_paragraph(results).split(" were ")[0]
    'Data from accelerometers worn on the wrist (25 Hz)'
    """
    read = results.quality.filter(pl.col("status") != "failed")
    if read.is_empty():
        return "No recording could be analysed."
    settings = settings_of_run(results.info["settings"])
    raw = read.filter(pl.col("model").ne_missing(VENDOR))
    sentences = [
        *_data(results, read),
        *(_signal(settings, raw) if raw.height else []),
        *(
            _non_wear(settings.wear, is_version_0_1="periods" not in results.info["tables"])
            if raw.height
            else []
        ),
        *_trunk(read),
        *_bed(settings, results),
        *_corrections(read),
        *sleep_sentences(results),
        *_energy(settings.energy, results._days_in_brief, raw, exports=read.height - raw.height),
        *_days(results, settings, _values(read["location"])),
        *_estimates(results),
    ]
    return " ".join(sentences)


def valid_day_rule(rules: DayRules, location: Location, days: pl.DataFrame) -> str:
    """The rule that judged these days in words, such as "at least 10 hours of wear"."""
    needs = zip(rules.hours_needed(location), ("of wear", "of wear out of bed"), strict=True)
    stated = [f"at least {hours:g} hours {words}" for hours, words in needs if hours]
    steps = VALID_DAY.min_steps if rules.min_steps is None else rules.min_steps
    percent = rules.max_posture_percent or VALID_DAY.max_posture_percent
    signs = []
    if steps and location != "wrist":
        if _is_measured(days, "steps"):
            signs.append(f"at least {steps:,} steps")
        elif days["walking_min"].count():
            signs.append(f"at least {VALID_DAY.min_walking_s} seconds of walking")
    if percent < 100:
        kind = "sedentary" if location == "wrist" else "in one posture"
        signs.append(f"at most {percent:g}% of waking wear {kind}")
    return listed([*(stated or ["any wear out of bed"]), *signs])


def _values(column: pl.Series) -> list[str]:
    return column.drop_nulls().unique().sort().to_list()


def _is_measured(days: pl.DataFrame, column: str) -> bool:
    """A model that cannot give the column still gives 0 on a day without movement, so that proves nothing."""
    worn = days.filter(pl.col("wear_min") > pl.col("in_bed_min"))[column]
    return worn.sum() > 0 or not worn.has_nulls()


def _data(results: Results, read: pl.DataFrame) -> Iterator[str]:
    makes = [make for make in _values(read["device"]) if make != "unknown"]
    if makes and "unknown" in read["device"]:
        makes.append("other")
    rates = read["rate_hz"].drop_nulls().round(1).unique().sort().to_list()
    rate = listed(map("{:g}".format, rates), "or") if len(rates) <= 3 else f"{rates[0]:g} to {rates[-1]:g}"
    yield (
        f"Data from {listed(makes) + ' ' if makes else ''}accelerometers worn on the "
        f"{listed(_values(read['location']), 'or')}{f' ({rate} Hz)' if rates else ''} were processed with "
        f"actiweek {results.info['version']}."
    )
    if failed := results.quality.height - read.height:
        yield f"Of {counted(results.quality.height, 'recording')}, {failed:,} could not be analysed."
    if older := sum("made_with" in entry for entry in results.info["inputs"]):
        yield f"Results of {counted(older, 'recording')} were kept from other settings or another version."


def _signal(settings: Settings, raw: pl.DataFrame) -> Iterator[str]:
    yield f"Signals were resampled to 20 Hz and {_calibration(settings, raw)}."
    if models := _values(raw["model"]):
        is_shipped = settings.model in (None, *LOCATIONS)
        names = [
            f"actiweek's {model} model" if is_shipped else f"the model “{PureWindowsPath(model).name}”"
            for model in models
        ]
        yield f"The activity in each second was classified with {listed(names, 'or')}."


def _non_wear(rules: WearRules, *, is_version_0_1: bool) -> Iterator[str]:
    warmth = ", or from cooling where temperature was recorded" if rules.use_temperature else ""
    if not rules.detect:
        yield "Non-wear was not detected: all recorded time counted as worn."
    elif is_version_0_1:
        yield (
            "Non-wear was detected from motionless periods in one orientation (as a rule, at least "
            f"{rules.min_still_min:g} minutes){warmth}."
        )
    else:
        yield (
            "Non-wear was detected from periods in which the sensor kept coming to rest in one orientation "
            f"or its opposite (as a rule, at least {rules.min_still_min:g} minutes; less if it lay flat or "
            f"returned to that orientation after being moved, and more among a sleeper's postures){warmth}."
        )
        yield (
            "Time before the first and after the last day with a waking person's changes of posture, such as "
            "days in the post, counted as non-wear unless the participant's own start or end was given."
        )


def _bed(settings: Settings, results: Results) -> Iterator[str]:
    sources = set(results.nights["source"])
    has_windows = METHODS["wrist"] in sleep_methods(results)
    if not settings.bed.detect:
        yield "Time in bed was not told apart from waking time."
    elif sources == {VENDOR}:
        yield "Time in bed was activPAL's primary lying."
    elif not has_windows or set(results.quality["location"].drop_nulls()) != {"wrist"}:
        yield (
            f"Time in bed was detected from periods of rest of at least {settings.bed.min_night_h:g} hours, "
            f"with breaks of up to {settings.bed.max_break_min:g} minutes (after Winkler et al. 2016)"
            f"{_OR_VENDORS_BED if VENDOR in sources else ''}."
        )
    if has_windows:
        yield "At the wrist, time in bed was the sleep window found by HDCZA (van Hees et al. 2018)."
    if results.diary.height:
        yield "Participants' diaries served as prior information where the signal left doubt."


def _trunk(read: pl.DataFrame) -> Iterator[str]:
    if people := int((read.get_column("trunk_min", default=pl.Series(dtype=pl.Float64)) > 0).sum()):
        yield (
            f"In {counted(people, 'recording')}, a second sensor on the trunk told lying from sitting and "
            "informed the other activities. Its clock was matched to the thigh's by movement."
        )


def _corrections(read: pl.DataFrame) -> Iterator[str]:
    changed_min = read.get_column("corrected_min", default=pl.Series(dtype=pl.Float64))
    if people := int((changed_min > 0).sum()):
        yield (
            f"Wear and time in bed were corrected by hand in {counted(people, 'recording')}, "
            f"for {duration(float(changed_min.sum()))} in all."
        )


def _calibration(settings: Settings, raw: pl.DataFrame) -> str:
    is_improved = raw["calibration_error_after_mg"] < raw["calibration_error_before_mg"]
    partial = int((raw["calibration"] == "partial").sum())
    full = int(is_improved.sum()) - partial
    if not settings.calibrate:
        return "kept their factory calibration"
    if not full + partial:
        return "kept their factory calibration, as calibration to local gravity improved none"
    ways = {
        "by the method of van Hees et al. (2014)": full,
        "by actiweek's partial fit for few orientations": partial,
    }
    recordings = counted(raw.height, "recording")
    used = (f"{way} in {count:,} of {recordings}" for way, count in ways.items() if count)
    return f"calibrated to local gravity where the data allowed it, {listed(used)}"


def _energy(rules: EnergyRules, days: pl.DataFrame, raw: pl.DataFrame, *, exports: int) -> Iterator[str]:
    if not _is_measured(days, "mvpa_min"):
        yield (
            "Energy expenditure could not be given for all of the model's classes, so active minutes and "
            "adherence to the guideline were not estimated."
        )
        if days["sedentary_min"].sum():
            yield "Sedentary time was waking time classified as sitting or lying."
        return
    if methods := _values(raw["met_method"]):
        if not _is_measured(days, "met_h"):
            methods = [_BY_CLASS if method == "model" else method for method in methods]
        ways = listed((_met_method(method, rules) for method in methods), "or")
        yield f"Energy expenditure in metabolic equivalents (MET) was estimated {ways}."
        if fixed := [f"{name} ({met:g} MET)" for name, met in rules.mets.items()]:
            yield f"Fixed values were used for {listed(fixed)}."
        if treated := [f"{own} as {ours}" for own, ours in rules.treat_as.items()]:
            yield f"The analysis treated {listed(treated)}."
    if exports:
        yield f"For {counted(exports, 'activPAL Events export')}, postures, steps and METs were the vendor's."
    yield (
        f"Waking time was moderate from a mean of {rules.moderate_met:g} MET and vigorous from "
        f"{rules.vigorous_met:g} MET, in {rules.epoch_s}-second epochs."
    )


def _met_method(method: str, rules: EnergyRules) -> str:
    if rules.cut_points_mg and method in ("enmo", "mad"):
        return (
            f"from {method.upper()}, with cut-points of {listed(map('{:g}'.format, rules.cut_points_mg))} mg"
        )
    return _MET_METHODS[method] + (
        ", using body weight where known" if method == "model" and rules.use_weight else ""
    )


def _days(results: Results, settings: Settings, places: list[str]) -> Iterator[str]:
    rules, people = settings.days, results.participants
    needs = [
        valid_day_rule(rules, place, results._days_in_brief) + (f" on the {place}" if len(places) > 1 else "")
        for place in LOCATIONS
        if place in places
    ]
    kinds = [(rules.min_weekdays, "weekday"), (rules.min_weekend_days, "weekend day")]
    including = listed(counted(least, kind) for least, kind in kinds if least)
    yield (
        f"A calendar day was valid with {listed(needs, 'or')}. Participants needed "
        f"{counted(rules.min_days, 'valid day')}{f', including {including}' if including else ''}; "
        f"{people['enough_days'].sum():,} of {people.height:,} had enough."
    )
    if settings.bed.detect and rules.max_days_without_bed < ANY_DAYS:
        yield (
            "Days worn throughout without time in bed were left out where more than "
            f"{rules.max_days_without_bed} came in a row."
        )
    yield "Valid days were scaled to a week, weighting weekdays and weekend days by their share of it."
    if not _is_measured(results._days_in_brief, "mvpa_min"):
        return
    yield (
        "Adults, and people of unknown age, met the aerobic guideline of the World Health Organization "
        f"(2020) with at least {ADULT_MIN_PER_WEEK} minutes of moderate to vigorous activity a week, "
        "vigorous minutes counting twice and with no minimum bout length."
    )
    if "child" in people["guideline_age_group"]:
        yield (
            f"Children aged 5 to 17 needed an average of {CHILD_MIN_PER_DAY} minutes a day, with vigorous "
            "minutes counted once."
        )
    yield "Muscle-strengthening activity was not measured."


def _estimates(results: Results) -> Iterator[str]:
    yield from design_sentences(design_of(results))
    if left_out := without_weight(results):
        yield f"The estimates leave out {counted(left_out, 'participant')} without a weight."
