"""`actiweek train`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from actiweek._errors import ArgumentError
from actiweek._vocabulary import LOCATIONS, Location
from actiweek.cli._learning import METHOD_HELP, read_data, study_parameters, untrained
from actiweek.cli._parameters import OUT_PATH

_BUILT_ON_ONE_LOCATION = ("thigh", "hip", "bijnens")


@click.command()
@click.option("--method", required=True, metavar="NAME", help=f"The method to train: {METHOD_HELP}")
@click.option("--out", type=OUT_PATH, required=True, metavar="FILE", help="The model file to write.")
@click.option(
    "--location",
    type=click.Choice(LOCATIONS),
    help="Where your sensors were worn, if not where the method's paper had them.",
)
@study_parameters
def train(method: str, out: Path, location: Location | None, settings: Sequence[str], **study: Any) -> None:
    """Train a classifier on your own labels, for `run --model FILE`.

    DATA is a folder of labelled tables, each of t (seconds), x, y, z (g) and label. It may instead hold raw
    files, with a logbook (id, activity, start, end) or their activPAL Events.

    \b
    Example:
      actiweek train labelled/ --method thigh --out ours.model
    """
    _check_out(out)
    model = untrained(method, settings)
    if method in _BUILT_ON_ONE_LOCATION and location not in (None, model.location):
        raise ArgumentError(f"the method {method} works at the {model.location} only; leave out --location")
    if location:
        model.location = location
    labelled = read_data(**study)
    model.fit_recordings(labelled).save(out)
    where = f" for the {model.location}" if model.location else ""
    click.echo(f"Wrote {out}: a model{where} that knows {', '.join(model.labels)}.", err=True)
    labels = {label for item in labelled for label in item.labels.tolist()} - {""}
    if unlearnt := sorted(label for label in labels if model.class_of(label) not in model.labels):
        click.echo(
            f"Not learnt, being too short or no class of this method (see --label): {', '.join(unlearnt)}",
            err=True,
        )


def _check_out(out: Path) -> None:
    """Before the training, which can take long: a slip of the hand must not replace a recording."""
    from actiweek._errors import ReadError
    from actiweek.models._file import read_model

    if out.is_dir():
        raise ArgumentError(f"--out {out} is a folder; give the name of the model file")
    try:
        if out.exists() and out.stat().st_size:
            read_model(out)
    except ReadError:
        raise ArgumentError(
            f"--out {out} exists and is no model file; give another name, or remove it"
        ) from None
