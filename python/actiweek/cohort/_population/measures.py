"""Which columns of `participants.csv` are summed up over people, and how."""

from collections.abc import Sequence

import polars as pl

from actiweek._tables.participants import PARTICIPANTS, declared_names
from actiweek._tables.schema import Summary

# No table declares a model's own activities or a study's own amounts, so only their names can tell.
_OWN_AMOUNTS = ("_min", "_per_week", "_spm", "_mg", "steps", "met_h", "_breaks", "_gradient", "_intercept")


def measures_of(people: pl.DataFrame, by: Sequence[pl.Series]) -> dict[str, Summary]:
    """Each measure's summary: the verdicts, then whether they are borderline, then the amounts."""
    declared = {column.name: column.over_people for column in PARTICIPANTS.columns}
    names = declared_names(people.columns)
    found: dict[str, Summary] = {}
    for name, dtype in people.schema.items():
        is_amount = name.removesuffix("_given").endswith(_OWN_AMOUNTS)
        summary = declared.get(names.get(name, ""), "mean" if is_amount else None)
        if summary is None or summary == "none":
            continue
        splits = any(name in (one.name, f"{one.name}_given") and one.equals(people[name]) for one in by)
        if summary == "share" or ((dtype.is_numeric() or dtype == pl.Null) and not splits):
            found[name] = summary
    return dict(sorted(found.items(), key=lambda one: (one[1] != "share", one[0].endswith("_borderline"))))
