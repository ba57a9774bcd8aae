"""`actiweek evaluate`."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Literal

import click

from actiweek._errors import ArgumentError
from actiweek._log import collected_warnings
from actiweek.cli._learning import METHOD_HELP, read_data, study_parameters, untrained
from actiweek.cli._parameters import model_option

_FIGURES = {"accuracy": "accuracy", "balanced_accuracy": "balanced accuracy", "macro_f1": "macro F1"}
_PER_CLASS = {
    "class": "class",
    "n": "seconds",
    "precision": "precision",
    "recall": "recall",
    "f1": "F1",
    "specificity": "specificity",
    "positive_likelihood_ratio": "LR+",
    "negative_likelihood_ratio": "LR-",
}


@click.command(context_settings={"show_default": True})
@click.option("--method", metavar="NAME", help=f"The method to cross-validate: {METHOD_HELP}")
@model_option("The model to score as it is: thigh, hip, bijnens or a model file.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of tables.")
@click.option(
    "--classes",
    type=click.Choice(["seven", "five", "three"]),
    help="Join the labels first. Seven is actiweek's activities; five also counts lying as sitting and "
    "stairs as walking; three is activPAL's sitting, standing and stepping.",
)
@click.option(
    "--folds",
    type=click.IntRange(min=2),
    default=5,
    metavar="N",
    help="How many groups the people are split into. Each is tested once.",
)
@click.option("--leave-one-out", is_flag=True, help="Instead of folds, test each person alone.")
@click.option(
    "--test-share",
    type=float,
    metavar="SHARE",
    help="Instead of folds, test this share of the people, such as 0.2.",
)
@click.option(
    "--repeats",
    type=click.IntRange(min=1),
    default=1,
    metavar="N",
    help="How many times the people are split anew.",
)
@click.option(
    "--seed", type=click.IntRange(min=0), default=0, metavar="N", help="Decides who is in which group."
)
@study_parameters
def evaluate(
    method: str | None,
    model: str | None,
    as_json: bool,
    classes: Literal["seven", "five", "three"] | None,
    folds: int,
    leave_one_out: bool,
    test_share: float | None,
    repeats: int,
    seed: int,
    settings: Sequence[str],
    **study: Any,
) -> None:
    """Score a method or a model against your labels, second by second.

    DATA is a folder of labelled tables, each of t (seconds), x, y, z (g) and label. It may instead hold raw
    files, with a logbook (id, activity, start, end) or their activPAL Events.

    Give either --method, which is trained on some people and tested on the others in turn, or --model,
    which is trained already.

    \b
    Example:
      actiweek evaluate labelled/ --model thigh --classes seven
    """
    if (method is None) == (model is None):
        raise ArgumentError("give either --method, to cross-validate it, or --model, to score it as it is")
    if model and (settings or leave_one_out or test_share is not None or (folds, repeats, seed) != (5, 1, 0)):
        raise ArgumentError("--model is scored as it is, on everyone; --set and splits go with --method")
    if leave_one_out and test_share is not None:
        raise ArgumentError("give either --leave-one-out or --test-share")
    from actiweek.lab._validation.assessment import assess
    from actiweek.lab._validation.cross_validation import cross_validate, predict
    from actiweek.methods._registry import load_model

    classifier = untrained(method, settings) if method is not None else load_model(model or "")
    # Only activities are scored, so no split needs to fit an energy model.
    labelled = [replace(item, met=None) for item in read_data(**study)]
    # What is logged belongs with the figures.
    with collected_warnings(shown=False) as warnings:
        if model:
            predictions = predict(classifier, labelled)
        else:
            predictions = cross_validate(
                classifier,
                labelled,
                folds=None if leave_one_out else folds,
                test_share=test_share,
                repeats=repeats,
                seed=seed,
                on_split=lambda number, splits: click.echo(f"Split {number} of {splits}", err=True),
            )
    report = assess(predictions, classes)
    report |= {"method": method, "model": model, "splits": None if model else predictions["split"].n_unique()}
    report["warnings"][:0] = warnings
    click.echo(json.dumps(report, indent=2) if as_json else "\n".join(_lines(report)))
    for warning in report["warnings"]:
        click.echo(f"\nWarning: {warning}", err=as_json)


def _lines(report: dict[str, Any]) -> Iterator[str]:
    how = (
        f"{report['method']}, in {report['splits']} splits by person" if report["method"] else report["model"]
    )
    yield f"{how}. People: {report['people']}. Seconds scored: {report['n']:,}."
    yield from _table(
        ["", "all seconds", "people: mean", "SD", "lowest", "median", "highest"],
        [
            [words, report[name], *report["spread_over_people"][name].values()]
            for name, words in _FIGURES.items()
        ],
    )
    yield from _table(
        list(_PER_CLASS.values()), [[row[key] for key in _PER_CLASS] for row in report["per_class"]]
    )
    confusion = report["confusion"]
    answers = next(iter(confusion.values()))
    yield from _table(
        ["truth \\ answer", *answers], [[truth, *row.values()] for truth, row in confusion.items()]
    )
    if len(report["per_set"]) > 1:
        yield from _table(
            ["data set", "people", "seconds", *_FIGURES.values()],
            [
                [
                    f"{row['dataset']} {row['condition'] or ''}",
                    *(row[key] for key in ("people", "n", *_FIGURES)),
                ]
                for row in report["per_set"]
            ],
        )
    if report["not_scored"]:
        labels = ", ".join(f"{label} ({seconds:,} s)" for label, seconds in report["not_scored"].items())
        yield f"\nNot scored, since no class stands for them (see --label): {labels}"


def _table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> Iterator[str]:
    cells = [list(headings), *([_cell(value) for value in row] for row in rows)]
    first, *widths = (max(map(len, column)) for column in zip(*cells, strict=True))
    yield ""
    for name, *values in cells:
        yield "  ".join([name.ljust(first), *map(str.rjust, values, widths)])


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3f}" if value < 10 else f"{value:.0f}"
    return "-" if value is None else str(value)
