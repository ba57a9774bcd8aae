"""Finds the declaration of every column that a run wrote, a study's and a model's own included."""

import re
from collections.abc import Collection, Mapping

import polars as pl

from actiweek._tables.catalogue import CSV_TABLES
from actiweek._tables.codebook import CODEBOOK
from actiweek._tables.cohort import COHORT, declaration_beside_groups
from actiweek._tables.days import DAYS, activity_labels, with_activities
from actiweek._tables.participants import beside_own_columns, participants_table
from actiweek._tables.schema import NUMBER, TEXT, ResultColumn, ResultTable
from actiweek._tables.seconds import SECONDS

Written = Mapping[str, Mapping[str, str]]
"""Per table, the kind of each of its columns, as `run.json` has it."""

_STATED = {
    column.name: column
    for column in (
        ResultColumn("age", NUMBER, "years", "Age, from the participant table."),
        ResultColumn("sex", TEXT, "", "Sex, from the participant table: `F`, `M`, or as it was typed."),
        ResultColumn("height_cm", NUMBER, "cm", "Height, from the participant table."),
        ResultColumn("weight_kg", NUMBER, "kg", "Body mass, from the participant table."),
        ResultColumn("location", TEXT, "", "Where the sensor was worn, from the participant table."),
        ResultColumn("timezone", TEXT, "", "The person's time zone, from the participant table."),
        ResultColumn("clock_zone", TEXT, "", "The zone of the device's clock, from the participant table."),
        ResultColumn("survey_weight", NUMBER, "", "The sampling weight, before any raking."),
        ResultColumn("survey_stratum", TEXT, "", "The stratum in which the person was drawn."),
        ResultColumn(
            "survey_cluster", TEXT, "", "The cluster in which the person was drawn, within its stratum."
        ),
    )
}


def codebook_of(written: Written) -> pl.DataFrame:
    """The codebook of these tables, of the seconds and of itself."""
    tables = {name: written[name] for name in CSV_TABLES if name in written}
    tables |= {table.name: {one.name: one.kind for one in table.columns} for table in (CODEBOOK, SECONDS)}
    rows = []
    for table, kinds in tables.items():
        declared = {column.name: column for column in _declaration(table, tables).columns}
        for name, kind in kinds.items():
            column = declared.get(name) or _undeclared(table, name, declared)
            word = column.kind if kind == "empty" else kind.split()[0]
            rows.append((table, name, word, column.unit or None, column.meaning.replace("`", "")))
    return pl.DataFrame(rows, CODEBOOK.schema(), orient="row")


def _declaration(name: str, written: Written) -> ResultTable:
    activities = activity_labels(list(written.get(DAYS.name, ())))
    table = SECONDS if name == SECONDS.name else CSV_TABLES[name]
    if name == COHORT.name:
        return declaration_beside_groups(written[name])
    if name == "participants":
        days = with_activities(DAYS, activities)
        means = participants_table([column.name for column in days.columns if column.dtype.is_numeric()])
        return beside_own_columns(ResultTable(name, (*means.columns, *table.columns)), written[name])
    return with_activities(table, activities) if "cycling_min" in table.names else table


def _undeclared(table: str, name: str, declared: Collection[str]) -> ResultColumn:
    if table != "participants":
        return ResultColumn(name, TEXT, "", "Written by another version of actiweek; see its manual.")
    if found := re.fullmatch("survey_replicate_([0-9]+)", name):
        return ResultColumn(name, NUMBER, "", f"Replicate weight {found[1]}, before any raking.")
    heading = name.removesuffix("_given") if name.removesuffix("_given") in declared else name
    return _STATED.get(name) or ResultColumn(name, TEXT, "", f"The participant table's own column {heading}.")
