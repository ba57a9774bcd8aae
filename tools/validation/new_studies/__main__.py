"""What a new study should expect: python -m tools.validation.new_studies DATA WORK [--released FOLDER]

Each study is scored by models that learnt from the other studies only, beside ActiMotus and the thigh.model
and hip.model in FOLDER. Those are not scored on studies that they learnt from. Models and ActiMotus's answers
are kept in WORK; empty it after changing the recipe.
"""

import argparse
from pathlib import Path

import polars as pl
from actiweek._vocabulary import Location
from actiweek.methods import load_model

from tools.training.datasets import WITH_A_MODEL, study_of
from tools.training.trainer import Trainer
from tools.validation.actimotus_baseline import actimotus_labels
from tools.validation.new_studies.answers import ODD, Comparison
from tools.validation.new_studies.confidence import calibrated_elsewhere, confidence_line, fit_calibration
from tools.validation.new_studies.figures import costly_errors_table, intensity_table
from tools.validation.new_studies.location import location_table
from tools.validation.splits import NOT_SCORED, by_study
from tools.validation.tables import draw_reliability, per_class_table, scores_table


def answers(
    trainer: Trainer, location: Location, work: Path, released: Path | None
) -> dict[str, pl.DataFrame]:
    old = released and load_model(released / f"{location}.model")
    seen = {key.partition("-")[0] for key in old.trained_on} if old else set()
    frames = {"actiweek": [], "released": [], "ActiMotus": []}
    for model, unseen in by_study(trainer, location, work):
        for item in (item for item in unseen if item.dataset not in NOT_SCORED):
            comparison = Comparison(item, location)
            frames["actiweek"].append(comparison.with_cues(model))
            if old and study_of(item) not in seen:
                frames["released"].append(comparison.of_model(old))
            if location == "thigh":
                frames["ActiMotus"].append(comparison.of_labels(actimotus_labels(item, work / "actimotus")))
    return {name: pl.concat(parts) for name, parts in frames.items() if parts}


def report(location: Location, columns: dict[str, pl.DataFrame]) -> pl.DataFrame:
    scored = {name: frame.filter(pl.col("truth") != ODD) for name, frame in columns.items()}
    tables = scores_table(scored, with_mean=False), per_class_table(scored["actiweek"])
    print(
        f"## {location}",
        *tables,
        costly_errors_table(columns),
        intensity_table(columns),
        sep="\n\n",
        end="\n\n",
    )
    found = calibrated_elsewhere(columns["actiweek"])
    for name, frame in {"Confidence": found, "Released": columns.get("released", found.clear())}.items():
        scored_parts = frame.filter((pl.col("truth") != ODD).any().over("part"))
        parts = [(part, own) for (part,), own in scored_parts.group_by("part", maintain_order=True)]
        for part, own in [("pooled", frame), *parts] if parts else ():
            print(f"{name}, {part}:", confidence_line(own))
    print(
        "The calibration that fits best:",
        fit_calibration(found),
        end="\n\n",
        flush=True,
    )
    return found.filter(pl.col("truth") != ODD)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--released", type=Path)
    arguments = parser.parse_args()
    trainer = Trainer(arguments.data)
    predictions = {
        location: report(location, answers(trainer, location, arguments.work, arguments.released))
        for location in WITH_A_MODEL
    }
    print("## location", location_table(trainer, arguments.work), sep="\n\n")
    draw_reliability(predictions, arguments.work / "reliability.png")
