"""`actiweek train`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from actiweek._errors import ArgumentError
from actiweek.cli._learning import (
    METHOD_HELP,
    Data,
    Margin,
    Order,
    Renames,
    Settings,
    Timezone,
    read_data,
    untrained,
)

_BUILT_ON_ONE_LOCATION = ("thigh", "hip", "bijnens")


def train(
    data: Data,
    method: Annotated[str, typer.Option("--method", metavar="NAME", help=METHOD_HELP)],
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The model file to write.")],
    location: Annotated[
        Literal["thigh", "hip", "wrist"] | None,
        typer.Option(help="Where your sensors were worn, if not where the method's paper had them."),
    ] = None,
    settings: Settings = None,
    renames: Renames = None,
    margin_s: Margin = 0,
    timezone: Timezone = None,
    date_order: Order = None,
) -> None:
    """Fit a classifier to your own labels, for use with `run --model FILE`."""
    _check_out(out)
    model = untrained(method, settings)
    if method in _BUILT_ON_ONE_LOCATION and location not in (None, model.location):
        raise ArgumentError(f"the method {method} works at the {model.location} only; leave out --location")
    if location:
        model.location = location
    labelled = read_data(data, renames, margin_s, timezone, date_order)
    model.fit_recordings(labelled).save(out)
    where = f" for the {model.location}" if model.location else ""
    typer.echo(f"Wrote {out}: a model{where} that knows {', '.join(model.labels)}.", err=True)
    labels = {label for item in labelled for label in item.labels.tolist()} - {""}
    if unlearnt := sorted(label for label in labels if model.class_of(label) not in model.labels):
        typer.echo(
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
