"""A paragraph for a paper, from a run's own settings and counts."""

from collections.abc import Iterator
from pathlib import PureWindowsPath

import polars as pl

from actiweek._vocabulary import LOCATIONS
from actiweek.cohort import Results
from actiweek.cohort._flow import INCLUDED, ParticipantFlow
from actiweek.report._day_sentences import day_sentences
from actiweek.report._design_sentences import design_sentences
from actiweek.report._sleep_words import sleep_methods, sleep_sentences
from actiweek.report._stored_run import (
    VENDOR,
    Contributors,
    contributors_of,
    design_of,
    flow_of,
    is_measured,
    settings_of_run,
)
from actiweek.report._wording import counted, duration, listed
from actiweek.week._rules import EnergyRules
from actiweek.week._settings import Settings, WearRules
from actiweek.week._sleep.scoring import METHODS

_VENDORS_BED = "the main period of lying that activPAL's software marked (primary lying)"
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
        One paragraph, made from the run's own settings and counts. It counts the recordings that were left
        out, and cites the methods that were used for those in the estimates. If there are none, it describes
        all that have results.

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
    flow = flow_of(results)
    people = contributors_of(results, flow)
    read = people.quality
    if read.is_empty():
        return "No recording could be analysed."
    settings = settings_of_run(results.info["settings"])
    raw = read.filter(pl.col("model").ne_missing(VENDOR))
    exports = read.height - raw.height
    is_version_0_1 = "periods" not in results.info["tables"]
    sentences = [
        *_data(results, read),
        *_flow(flow),
        *_kept(results, read),
        *(_signal(settings, raw, exports=exports) if raw.height else []),
        *(_non_wear(settings.wear, is_version_0_1=is_version_0_1) if raw.height else []),
        *(_exports(exports, finds_non_wear=settings.wear.detect and not is_version_0_1) if exports else []),
        *_trunk(read),
        *_bed(settings, people),
        *_corrections(read),
        *sleep_sentences(people),
        *_energy(settings.energy, people.days, raw, exports=exports),
        *day_sentences(settings, people),
        *design_sentences(design_of(results)),
    ]
    return " ".join(sentences)


def _values(column: pl.Series) -> list[str]:
    return column.drop_nulls().unique().sort().to_list()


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


def _flow(flow: ParticipantFlow) -> Iterator[str]:
    recordings, days = counted(len(flow.rows), "recording"), counted(flow.valid_days, "valid day")
    if not (reasons := [f"{count:,} {outcome.words}" for outcome, count in flow.left_out()]):
        yield f"The analysis covers {recordings}, with {days}."
        return
    yield f"Of {recordings}, {listed(reasons)}."
    if included := len(flow.ids(INCLUDED)):
        yield f"That left {included:,}, with {days}, to which this description applies."


def _kept(results: Results, read: pl.DataFrame) -> Iterator[str]:
    older = [entry["id"] for entry in results.info["inputs"] if "made_with" in entry]
    if count := read.filter(pl.col("id").is_in(older)).height:
        yield f"Results of {counted(count, 'recording')} were kept from other settings or another version."


def _signal(settings: Settings, raw: pl.DataFrame, *, exports: int) -> Iterator[str]:
    signals = f"In {counted(raw.height, 'recording')} with raw data, signals" if exports else "Signals"
    yield f"{signals} were resampled to 20 Hz and {_calibration(settings, raw)}."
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
            f"or its opposite (as a rule, at least {rules.min_still_min:g} minutes){warmth}. The limit was "
            "shorter if the sensor lay flat or was put back the same way, and longer among sleeping postures."
        )
        yield (
            "Days at the start and end on which nobody appeared to wear the sensor, such as days in the "
            "post, counted as non-wear, unless the participant's dates of wear were given."
        )


def _exports(exports: int, *, finds_non_wear: bool) -> Iterator[str]:
    yield f"For {counted(exports, 'activPAL Events export')}, postures, steps and METs were the vendor's."
    if finds_non_wear:
        yield "In an export, a posture that lasted implausibly long counted as non-wear."


def _bed(settings: Settings, people: Contributors) -> Iterator[str]:
    sources = set(people.nights["source"])
    has_windows = METHODS["wrist"] in sleep_methods(people)
    if not settings.bed.detect:
        yield "Time in bed was not told apart from waking time."
    elif sources - {"corrected"} == {VENDOR}:
        yield f"Time in bed was {_VENDORS_BED}."
    elif not has_windows or set(people.quality["location"].drop_nulls()) != {"wrist"}:
        yield (
            f"Time in bed was detected from periods of rest of at least {settings.bed.min_night_h:g} hours, "
            f"with breaks of up to {settings.bed.max_break_min:g} minutes (after Winkler et al. 2016)."
        )
        if VENDOR in sources:
            yield f"Where an export had it, time in bed was instead {_VENDORS_BED}."
    if has_windows:
        yield "At the wrist, time in bed was the sleep window found by HDCZA (van Hees et al. 2018)."
    if people.diary.height:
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
    if not is_measured(days, "mvpa_min"):
        yield (
            "Energy expenditure could not be given for all of the model's classes, so active minutes and "
            "adherence to the guideline were not estimated."
        )
        if days["sedentary_min"].sum():
            yield "Sedentary time was waking time classified as sitting or lying."
        return
    if methods := _values(raw["met_method"]):
        if not is_measured(days, "met_h"):
            methods = [_BY_CLASS if method == "model" else method for method in methods]
        ways = listed((_met_method(method, rules) for method in methods), "or")
        source = "For raw data, energy" if exports else "Energy"
        yield f"{source} expenditure in metabolic equivalents (MET) was estimated {ways}."
        if fixed := [f"{name} ({met:g} MET)" for name, met in rules.mets.items()]:
            yield f"Fixed values were used for {listed(fixed)}."
        if treated := [f"{own} as {ours}" for own, ours in rules.treat_as.items()]:
            yield f"The analysis treated {listed(treated)}."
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
