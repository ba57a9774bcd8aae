"""`actiweek demo`."""

from pathlib import Path
from typing import Annotated

import typer

from actiweek._errors import ArgumentError
from actiweek.cli._run import run_and_sum_up


def demo(
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="The folder for the results; the study goes in DIR/simulated.")
    ] = Path("actiweek-demo"),
) -> None:
    """Simulate a small study and analyse it."""
    from actiweek._simulate import PEOPLE
    from actiweek._simulate._study import write_demo_study
    from actiweek.cohort._record import earlier_record

    study = out / "simulated"
    raw, participants, diary = study / "raw", study / "participants.csv", study / "diary.csv"
    earlier = earlier_record(out)
    if earlier and not all(path.endswith("simulated/raw") for path in earlier["paths"]):
        raise ArgumentError(
            f"{out}: holds a study's results, which the demo would replace; choose another --out"
        )
    typer.echo(f"Simulating a week of {len(PEOPLE)} people in {study}. None of it is real data.", err=True)
    write_demo_study(study)
    command = f'run "{raw}" --out "{out}" --participants "{participants}" --diary "{diary}" --by sex'
    typer.echo(f"Running: actiweek {command}", err=True)
    run_and_sum_up([raw], out=out, jobs=None, participants=participants, diary=diary, by=["sex"])
