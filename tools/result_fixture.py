"""Write the small result folder that every later actiweek must open: `python tools/result_fixture.py`.

Run it once for each format version, before that version is released, and never after.
"""

import shutil
import tempfile
from contextlib import chdir
from datetime import datetime
from pathlib import Path

import actiweek
import polars as pl
from actiweek._simulate import write_recording
from actiweek.cohort._names import STATE
from actiweek.cohort._record import FORMAT_VERSION

FIXTURE = Path(__file__).resolve().parents[1] / "tests" / "fixtures" / f"results-v{FORMAT_VERSION}"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        _, diary = write_recording(Path("raw/0112.datx"), days=5 / 24, start=datetime(2024, 5, 6, 3, 15))
        write_recording(Path("raw/second.cwa"), days=1 / 144, start=datetime(2024, 5, 6, 12))
        Path("raw/empty.gt3x").touch()
        people = {
            "id": ["0112", "a/b"],
            "file": [None, "second.cwa"],
            "age": [34, 70],
            "team": ["=A1", "Zoë"],
        }
        actiweek.run(
            "raw",
            out="results",
            participants=pl.DataFrame(people),
            diary=diary.with_columns(id=pl.lit("0112")),
            timezone="Europe/London",
            by="team",
            report=False,
        )
        shutil.rmtree(FIXTURE, ignore_errors=True)
        shutil.copytree("results", FIXTURE, ignore=shutil.ignore_patterns(STATE))


if __name__ == "__main__":
    main()
