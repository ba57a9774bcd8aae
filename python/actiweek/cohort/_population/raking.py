"""Raking (Deming and Stephan 1940): scaling weights until they have the population's margins."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._messages import some
from actiweek.cohort._population.faults import DesignError
from actiweek.cohort._population.groups import as_text
from actiweek.io._spreadsheet.table import name_key
from actiweek.io._study.population import ROUNDING_SHARE, Margins, level_key, names_sex

_MOST_ROUNDS = 2000
_CLOSE_ENOUGH = 1e-11


@dataclass(frozen=True)
class Margin:
    """One variable: each level's share of the population, and each person's level, or -1."""

    variable: str
    levels: list[str]
    shares: NDArray[np.float64]
    level_of: NDArray[np.intp]


def column_for(variable: str, columns: Collection[str]) -> str:
    """The participant column that a variable of the population table means."""
    # The study's own column goes before a result of the same name.
    for wanted in (f"{variable}_given", variable, *(["sex"] if names_sex(variable) else [])):
        for key in (str, name_key):
            if found := [column for column in columns if key(column) == key(wanted)]:
                return found[0]
    raise DesignError(
        f"the population table has the variable {variable!r}, and the participant table has no such column; "
        "add it, or name the two alike"
    )


def matched_margins(people: pl.DataFrame, responded: NDArray[np.bool_], margins: Margins) -> list[Margin]:
    """The margins with each respondent's level in them."""
    matched = [
        _matched(variable, levels, people[column_for(variable, people.columns)], responded)
        for variable, levels in margins.items()
    ]
    totals = {variable: sum(levels.values()) for variable, levels in margins.items()}
    if max(totals.values()) > min(totals.values()) * (1 + ROUNDING_SHARE):
        sums = ", ".join(f"{variable} to {total:,.10g}" for variable, total in totals.items())
        raise DesignError(
            f"raking cannot converge, as the margins add up to different populations: {sums}; "
            "give every variable's levels for the same population"
        )
    return matched


def _matched(
    variable: str, levels: dict[str, float], column: pl.Series, responded: NDArray[np.bool_]
) -> Margin:
    filled = {level: count for level, count in levels.items() if count > 0}
    places = {level_key(variable, level): place for place, level in enumerate(filled)}
    values = [as_text(value) if counts else None for value, counts in zip(column, responded, strict=True)]
    place_of = {value: places.get(level_key(variable, value), -1) for value in set(values) if value}
    if unknown := sorted(repr(value) for value, place in place_of.items() if place < 0):
        raise DesignError(
            f"respondents have the {variable} {some(unknown)}, for which the population table has no "
            f"people; it has {some(list(map(repr, filled))) or 'none'}. Add the level, or spell the two alike"
        )
    counts = np.array(list(filled.values()))
    level_of = np.array([place_of.get(value or "", -1) for value in values], np.intp)
    return Margin(variable, list(filled), counts / counts.sum(), level_of)


def raked(weights: NDArray[np.float64], margins: Sequence[Margin]) -> NDArray[np.float64]:
    """Rake each column of `weights`, which has a row per person. Whoever lacks a level must weigh 0."""
    counted = np.all([margin.level_of >= 0 for margin in margins], axis=0)
    # People who are alike in every variable get the same factor, so the rounds take no longer for many.
    levels = np.column_stack([margin.level_of[counted] for margin in margins])
    cells, cell_of = np.unique(levels, axis=0, return_inverse=True)
    before = np.zeros((len(cells), weights.shape[1]))
    np.add.at(before, cell_of, weights[counted])
    members = [np.eye(len(one.levels))[:, own] for one, own in zip(margins, cells.T, strict=True)]
    for margin, member in zip(margins, members, strict=True):
        if empty := [repr(margin.levels[at]) for at in np.flatnonzero((member @ before <= 0).any(axis=1))]:
            raise DesignError(
                f"the raking cell {margin.variable} {some(empty)} is empty: no respondent stands for it; "
                "merge it with another level, in the population table and the participant table"
            )
    after = _fitted(before, margins, members)
    result = np.zeros_like(weights)
    factors = np.divide(after, before, out=np.zeros_like(after), where=before > 0)
    result[counted] = weights[counted] * factors[cell_of]
    return result


def _fitted(
    cells: NDArray[np.float64], margins: Sequence[Margin], members: Sequence[NDArray[np.float64]]
) -> NDArray[np.float64]:
    for _ in range(_MOST_ROUNDS):
        misfit = {}
        for margin, member in zip(margins, members, strict=True):
            factors = margin.shares[:, None] / (member @ cells)
            cells = cells * (member.T @ factors)
            misfit[margin.variable] = np.abs(factors - 1).max()
        if max(misfit.values()) < _CLOSE_ENOUGH:
            return cells
    unmet = [variable for variable, off in misfit.items() if not off < _CLOSE_ENOUGH]
    raise DesignError(
        f"raking does not converge: no weights for these respondents meet the margins of {some(unmet)} at "
        "once; merge small levels, or leave out a variable that nearly repeats another"
    )


def indicators(margins: Sequence[Margin]) -> NDArray[np.float64]:
    """A row per person and a column per level, with 1 where the person has that level."""
    return np.hstack([one.level_of[:, None] == np.arange(len(one.levels)) for one in margins]).astype(float)
