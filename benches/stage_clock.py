"""`python stage_clock.py WEEK FOLDER REPEATS` writes each stage's CPU time to `stages.json` in the folder.

It is a process of its own, so that it can be what a cohort's worker is: warm, and held to one thread.
"""

import json
import os
import sys
import time
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from unittest.mock import patch

from actiweek._parallel.threads import thread_limits

os.environ.update(thread_limits(1))

import actiweek
import numpy as np
from actiweek._allocator import keep_freed_memory
from actiweek._reference import features as features_in_numpy, gait as gait_in_numpy
from actiweek._run import _execution, _task
from actiweek._run._resume.fingerprints import content_digest
from actiweek._run._seconds_file import SecondsFile
from actiweek.models._classifier import Mounting
from actiweek.models._seconds import UsableSeconds
from actiweek.signal import reference
from actiweek.signal._grid import resample_recording
from actiweek.week import _pipeline
from actiweek.week._energy.steps import GAITS
from actiweek.week._wearer import Wearer

_CLOCKED = {
    _execution: ["analyse"],
    _task: ["_content", "process_person"],
    Wearer: ["open"],
    SecondsFile: ["append"],
    _pipeline: ["_analyse", "calibrate_to_gravity", "classify", "estimate_energy"],
}
_BUFFER_BYTES = 1 << 17


def cpu_s(call: Callable[[], object]) -> float:
    start_s = time.process_time()
    call()
    return time.process_time() - start_s


def stages_s(week: Path, out: Path) -> dict[str, float]:
    spent_s: Counter[str] = Counter()

    def clocked(name: str, function: Callable[..., object]) -> Callable[..., object]:
        def call(*arguments: object, **options: object) -> object:
            spent_s[name] -= time.process_time()
            result = function(*arguments, **options)
            spent_s[name] += time.process_time()
            return result

        return call

    content_digest.cache_clear()
    with ExitStack() as stack:
        for owner, names in _CLOCKED.items():
            for name in names:
                stack.enter_context(patch.object(owner, name, clocked(name, getattr(owner, name))))
        run_s = cpu_s(lambda: actiweek.run(week, out=out, jobs=1, report=False, progress=False))
    if uncalled := {name for names in _CLOCKED.values() for name in names} - spent_s.keys():
        sys.exit(f"the run no longer calls {uncalled.pop()}")
    inner_s = spent_s["calibrate_to_gravity"] + spent_s["classify"] + spent_s["estimate_energy"]
    outer_s = spent_s["open"] + spent_s["_content"] + spent_s["process_person"]
    return {
        "grid": spent_s["open"] + spent_s["calibrate_to_gravity"],
        "digest": spent_s["_content"],
        "activity": spent_s["classify"],
        "steps": spent_s["estimate_energy"],
        "rules": spent_s["_analyse"] - inner_s,
        "tables": spent_s["process_person"] - spent_s["_analyse"] - spent_s["append"],
        "writing": spent_s["analyse"] - outer_s + spent_s["append"],
        "cohort": run_s - spent_s["analyse"],
    }


def floors_and_references(week: Path, results: actiweek.Results) -> tuple[dict, dict]:
    """Per stage, a call that does less than any version of it could; and one that does its core in NumPy."""
    recording, seconds = actiweek.read(week), results.week(week.stem).seconds
    signal = resample_recording(recording)
    samples = signal.samples()
    raw = np.asfortranarray(recording.to_polars().select("x", "y", "z").to_numpy())
    codes = np.nan_to_num(samples * 4096).astype(np.int16)
    gaits = np.zeros(signal.seconds, np.uint8)
    gaits[: len(seconds)] = seconds["activity"].replace_strict(GAITS, default=0).fill_null(0)
    moving = codes[np.repeat(gaits > 0, signal.rate_hz)]
    columns = [column.to_numpy() for column in seconds if column.dtype.is_float()]
    per_second = signal.means_g, signal.sds_g
    usable = UsableSeconds.of(signal)
    mounting = Mounting(0, signal.seconds, np.eye(3, dtype=np.float32), "")
    stored = next(results.folder.glob("seconds/*")).read_bytes()
    tables = b"".join(path.read_bytes() for path in results.folder.glob("*.*") if path.is_file())

    def read() -> None:
        buffer = bytearray(_BUFFER_BYTES)
        with week.open("rb", buffering=0) as file:
            while file.readinto(buffer):
                pass

    floors = {
        "grid": recording._source.coverage,
        "digest": read,
        "activity": codes.max,
        "steps": lambda: moving.max(initial=0),
        "rules": lambda: [values.max() for values in per_second],
        "tables": lambda: [values.max() for values in columns],
        "writing": lambda: (results.folder / "seconds" / "copy").write_bytes(stored),
        "cohort": lambda: (results.folder / "copy").write_bytes(tables),
    }
    references = {
        "grid": lambda: reference.resample(raw, recording.rate_hz, signal.rate_hz),
        "activity": lambda: features_in_numpy.describe(usable, mounting, np.flatnonzero(usable.usable)),
        "steps": lambda: gait_in_numpy.measure(samples, gaits, hip=False),
    }
    return floors, references


def main(week: Path, folder: Path, repeats: int) -> None:
    keep_freed_memory()
    _, *runs = (stages_s(week, folder / str(number)) for number in range(repeats + 1))
    floors, references = floors_and_references(week, actiweek.Results(folder / "0"))
    times_s = {
        stage: (
            median(run[stage] for run in runs),
            min(cpu_s(floors[stage]) for _ in range(repeats)),
            cpu_s(references[stage]) if stage in references else None,
        )
        for stage in runs[0]
    }
    (folder / "stages.json").write_text(json.dumps(times_s), encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]))
