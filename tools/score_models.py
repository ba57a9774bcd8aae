"""Scores the shipped recipe on people it has not seen, beside ActiMotus: python tools/score_models.py DATA WORK

Prints the tables of docs/accuracy.md and draws its plot. Models and ActiMotus's answers are kept in the folder
WORK; empty it after changing the recipe. From nothing it takes about a quarter of an hour on one core.
"""

import argparse
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl
from model_actimotus import actimotus_answers
from model_data import SETS, SLADE, SLADE_TRIALS
from model_forms import FORMS
from model_splits import Split, by_person, by_study
from model_tables import (
    draw_reliability,
    minutes_table,
    per_class_table,
    scored,
    scores_table,
    short_bouts_line,
)
from model_workshop import Workshop

from actiweek._vocabulary import Location
from actiweek.lab._evaluation import _predict_all
from actiweek.models._labelled import STAIRS_DOWN, STAIRS_UP, Labelled
from actiweek.models._variation import Example

_NOT_SCORED = (SLADE, SLADE_TRIALS, "dsads-leftthigh")


def answers(splits: Iterable[Split], form: Callable[[Labelled], Labelled] = replace) -> pl.DataFrame:
    frames = (
        _predict_all(model, [form(item) for item in unseen if item.dataset not in _NOT_SCORED])
        for model, unseen in splits
    )
    return scored(pl.concat(frames))


def stair_directions(splits: list[Split]) -> str:
    right, total = 0, 0
    for model, unseen in splits:
        for item in unseen:
            if np.isin(item.labels, [STAIRS_UP, STAIRS_DOWN]).any() and item.dataset not in _NOT_SCORED:
                example = Example.of(item)
                found = model.classify(example.seconds.signal, worn=example.seconds.usable)
                stairs = found.is_in("stairs") & np.isin(example.labels, [STAIRS_UP, STAIRS_DOWN])
                right += np.sum(found.descending[stairs] == (example.labels[stairs] == STAIRS_DOWN))
                total += stairs.sum()
    return f"Up or down is right in {right / total:.1%} of the seconds that are rightly called stairs."


def lone_trials(splits: list[Split]) -> str:
    frames = (
        _predict_all(model, [item for item in unseen if item.dataset == SLADE_TRIALS]) for model, unseen in splits
    )
    right = pl.concat(frames).group_by("truth").agg(right=pl.col("truth").eq_missing(pl.col("predicted")).mean())
    return "One trial per recording: " + ", ".join(f"{name} {share:.1%}" for name, share in right.sort("truth").rows())


def report(workshop: Workshop, location: Location, work: Path) -> pl.DataFrame:
    splits = list(by_person(workshop, location, work))
    found = answers(splits)
    columns = {"actiweek": found}
    if location == "thigh":
        labelled = [item for item in workshop.labelled[location] if item.dataset not in _NOT_SCORED]
        theirs = actimotus_answers(labelled, work / "actimotus.parquet")
        columns["ActiMotus"] = found.drop("predicted").join(theirs, on=["dataset", "person", "second"], how="left")
    columns["study left out"] = answers(by_study(workshop, location, work))
    print(f"## {location}", scores_table(columns), per_class_table(found), minutes_table(found), sep="\n\n")
    print(short_bouts_line(found), stair_directions(splits), sep="\n", flush=True)
    if location == "thigh":
        print(lone_trials(splits))
    print(scores_table({name: answers(splits, form) for name, form in FORMS.items()}), end="\n\n", flush=True)
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    arguments = parser.parse_args()
    shop = Workshop(arguments.data)
    predictions = {location: report(shop, location, arguments.work) for location in SETS}
    draw_reliability(predictions, arguments.work / "reliability.png")
