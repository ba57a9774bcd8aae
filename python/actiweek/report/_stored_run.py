"""The settings, the design and the people that a stored run used, whichever version wrote it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from actiweek.cohort import Results
from actiweek.cohort._flow import INCLUDED, ParticipantFlow, participant_flow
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


def flow_of(results: Results) -> ParticipantFlow:
    return participant_flow(results.quality, results.participants, design_of(results))


class Contributors(NamedTuple):
    """The rows of those who are in the estimates or, if nobody is, of all who have results."""

    quality: pl.DataFrame
    participants: pl.DataFrame
    days: pl.DataFrame
    nights: pl.DataFrame
    diary: pl.DataFrame


def contributors_of(results: Results, flow: ParticipantFlow) -> Contributors:
    is_theirs = pl.col("id").is_in(flow.ids(INCLUDED) or results.participants["id"].to_list())
    read = results.quality.filter(pl.col("status") != "failed")
    tables = (read, results.participants, results._days_in_brief, results.nights, results.diary)
    return Contributors(*(table.filter(is_theirs) for table in tables))


def is_measured(days: pl.DataFrame, column: str) -> bool:
    """A model that cannot give the column still gives 0 on a day without movement, so that proves nothing."""
    worn = days.filter(pl.col("wear_min") > pl.col("in_bed_min"))[column]
    return worn.sum() > 0 or not worn.has_nulls()
