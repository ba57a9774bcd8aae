"""The settings and the design that a stored run used, whichever version wrote it."""

from collections.abc import Mapping
from dataclasses import replace

import polars as pl

from actiweek.cohort import Results
from actiweek.cohort._population.design import DesignRecord
from actiweek.week._settings import Config, Settings, load_settings

VENDOR = "vendor"
"""The model, and the source of nights, of results that come from activPAL's Events."""
ANY_DAYS = 366
"""A `max_days_without_bed` that sets no limit."""


def settings_of_run(stored: Config) -> Settings:
    """The settings that a run stored. Version 0.1 used weight, and asked of a day nothing but its hours."""
    settings = load_settings(stored)
    if not isinstance(stored, Mapping) or "days" not in stored or "min_steps" in stored["days"]:
        return settings
    days = replace(settings.days, min_steps=0, max_posture_percent=100, max_days_without_bed=ANY_DAYS)
    if days.min_waking_wear_h is None and settings.location == "thigh":
        days = replace(days, min_waking_wear_h=0)
    return replace(settings, days=days, energy=replace(settings.energy, use_weight=True))


def is_weighted(results: Results) -> bool:
    weights = results.participants.get_column("survey_weight", default=None)
    return weights is not None and weights.count() > 0


def design_of(results: Results) -> DesignRecord:
    """The design that a run used. Version 0.1 stored none, and knew weights only."""
    return DesignRecord(
        **results.info.get("design", {"weighted": is_weighted(results), "variance": "independent"})
    )


def without_weight(results: Results) -> int:
    """How many people with enough valid days are left out of weighted estimates."""
    if not is_weighted(results):
        return 0
    return results.participants.filter("enough_days", pl.col("survey_weight").fill_null(0) == 0).height
