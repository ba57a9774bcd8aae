"""How far the share that meets the guideline moves with the definition of moderate activity."""

from typing import NamedTuple

import numpy as np
import polars as pl

from actiweek._tables.definitions import DEFINITION_TITLES
from actiweek.cohort import Results
from actiweek.report._charts.day_parts import INK
from actiweek.report._charts.shapes import Chart, Lines, corners
from actiweek.report._charts.share_chart import share_chart


class DefinitionShare(NamedTuple):
    """Among the people whose recordings give a definition: the share under it, and under the run's own."""

    title: str
    people: int
    share: float
    own_share: float


def definition_shares(results: Results) -> list[DefinitionShare]:
    """With the survey weights, unraked. Empty if there is nothing to compare."""
    people = results.participants
    stated = people.get_column("survey_weight", default=pl.Series([], dtype=pl.Float64))
    weights = people.select("id", own="meets_who", weight=stated.cast(pl.Float64) if stated.count() else 1.0)
    verdicts = results.definitions.join(weights, on="id").filter(
        pl.col("weight") > 0, pl.col("meets_who").is_not_null()
    )
    shares = []
    for name, title in DEFINITION_TITLES.items():
        if (rows := verdicts.filter(definition=name)).height:
            share, own = rows.select(
                (pl.col("meets_who", "own") * pl.col("weight")).sum() / pl.sum("weight")
            ).row(0)
            shares.append(DefinitionShare(title, rows.height, share, own))
    return shares if len(shares) > 1 else []


def definition_chart(shares: list[DefinitionShare]) -> Chart:
    row, own = np.arange(len(shares)), [share.own_share for share in shares]
    return share_chart(
        "Share meeting the guideline, by definition",
        [(share.title, share.people, share.share) for share in shares],
        [Lines(corners(own, own, row, row + 1), INK, is_dashed=True)],
    )
