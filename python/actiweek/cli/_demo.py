"""`actiweek demo`."""

from pathlib import Path

import click

from actiweek._errors import ArgumentError
from actiweek.cli._parameters import OUT_PATH
from actiweek.cli._run import run_and_sum_up


@click.command()
@click.option(
    "--out",
    type=OUT_PATH,
    default="actiweek-demo",
    show_default=True,
    metavar="DIR",
    help="The folder for the results and the simulated study.",
)
def demo(out: Path) -> None:
    """Simulate a small study and analyse it.

    It needs no files of yours. Afterwards, open DIR/report/index.html. DIR/simulated shows what a study's
    recordings, participant table and diary look like.
    """
    from actiweek._simulate import PEOPLE
    from actiweek._simulate._demo_study import write_demo_study
    from actiweek.cohort._manifest import earlier_manifest

    study = out / "simulated"
    raw, participants, diary = study / "raw", study / "participants.csv", study / "diary.csv"
    earlier = earlier_manifest(out)
    if earlier and not all(path.endswith("simulated/raw") for path in earlier["paths"]):
        raise ArgumentError(
            f"{out}: holds a study's results, which the demo would replace; choose another --out"
        )
    click.echo(f"Simulating a week of {len(PEOPLE)} people in {study}. None of it is real data.", err=True)
    write_demo_study(study)
    command = f'run "{raw}" --out "{out}" --participants "{participants}" --diary "{diary}" --by sex'
    click.echo(f"Running: actiweek {command}", err=True)
    run_and_sum_up([raw], out=out, jobs=None, participants=participants, diary=diary, by=["sex"])
