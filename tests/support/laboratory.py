"""A simulated laboratory study for the examples in docs/how-to/laboratory.md and docs/how-to/own-models.md.

python tests/support/laboratory.py FOLDER
"""

import sys
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import polars as pl
from actiweek._simulate import PEOPLE, simulate_bouts
from actiweek._simulate._device_files import write_cwa

START = datetime(2024, 3, 14, 9)
RATE_HZ = 25
JUMP_S, ACTIVITY_S = 20, 180
METS = {"sitting": 1.2, "walking": 3.8, "standing": 1.4, "running": 9.0, "cycling": 5.5}
HIP_CLOCK_AHEAD_S = 37
WEIGHTS_KG = {"P1": 62, "P2": 75, "P3": 88}


def write_laboratory(folder):
    """Three people, each with a thigh sensor, a MAD table on a wrong clock, and a Vyntus export."""
    for name in ("session", "hip", "vyntus", "week"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    logbook = ["id;date;activity;start;end"]
    for number, (person, weight_kg) in enumerate(WEIGHTS_KG.items()):
        bouts = [("standing", 2 * JUMP_S), *((activity, ACTIVITY_S) for activity in METS)]
        xyz = simulate_bouts(bouts, person=PEOPLE[number], rate_hz=RATE_HZ, seed=number).xyz
        landing = JUMP_S * RATE_HZ
        xyz[landing - 9 : landing] *= 0.1
        xyz[landing : landing + 4] *= 2.5
        write_cwa(folder / f"session/{person}.cwa", xyz, rate_hz=RATE_HZ, start=START)
        _write_mad(folder / f"hip/{person}.csv", xyz)
        _write_vyntus(folder / f"vyntus/{person}.txt", weight_kg, resting_bpm=55 + 10 * number)
        for place, activity in enumerate(METS):
            start, end = (START + timedelta(seconds=2 * JUMP_S + ACTIVITY_S * n) for n in (place, place + 1))
            logbook.append(f"{person};{start:%d-%m-%Y};{activity};{start:%H:%M:%S};{end:%H:%M:%S}")
    (folder / "session/logbook.csv").write_text("\n".join(logbook), encoding="utf-8")
    _write_free_living(folder / "week")


def _write_mad(path, xyz):
    size_g = np.linalg.norm(xyz, axis=1).reshape(-1, RATE_HZ)
    mad_mg = 1000 * np.abs(size_g - size_g.mean(axis=1, keepdims=True)).mean(axis=1)
    times = [START + timedelta(seconds=HIP_CLOCK_AHEAD_S + second) for second in range(len(mad_mg))]
    pl.DataFrame({"Time": times, "MAD (mg)": mad_mg.round(1)}).write_csv(path)


def _write_vyntus(path, weight_kg, resting_bpm):
    """Breaths of uneven length, whose uptake takes some 20 s to follow a change of activity."""
    random = np.random.default_rng(weight_kg)
    demand = np.repeat([METS["standing"], *METS.values()], [2 * JUMP_S] + [ACTIVITY_S] * len(METS))
    lines, met, second = ["Time\tHR\tV'O2\tV'O2/kg", "min\t1/min\tmL/min\t(mL/min)/kg"], demand[0], 0
    while (second := second + (breath_s := random.integers(2, 6))) < len(demand):
        met += (demand[second - breath_s] - met) * (1 - np.exp(-breath_s / 20))
        uptake, bpm = 3.5 * met * random.normal(1, 0.05), resting_bpm + 11 * (met - 1) + random.normal(0, 2)
        lines.append(f"{second // 60:02}:{second % 60:02}\t{bpm:.0f}\t{uptake * weight_kg:.0f}\t{uptake:.1f}")
    path.write_text("\n".join(lines), encoding="latin-1")


def _write_free_living(folder):
    codes = {"sitting": 0, "standing": 1, "walking": 2}
    bouts = [("sitting", 900), ("standing", 120), ("walking", 300), ("standing", 120)] * 4
    write_cwa(folder / "P1.cwa", simulate_bouts(bouts, rate_hz=RATE_HZ).xyz, rate_hz=RATE_HZ, start=START)
    lines, time = ["Time,Interval (s),ActivityCode,CumulativeStepCount,Activity Score (MET.h)"], START
    for activity, seconds in bouts:
        serial = (time - datetime(1899, 12, 30)) / timedelta(days=1)
        lines.append(f"{serial:.10f},{seconds},{codes[activity]},0,{METS[activity] * seconds / 3600:.5f}")
        time += timedelta(seconds=seconds)
    (folder / "P1 Events.csv").write_text("\n".join(lines), encoding="utf-8")
    (folder / "P1 diary.csv").write_text(
        "activity,start,end\ntravel,2024-03-14 09:40,09:50", encoding="utf-8"
    )


if __name__ == "__main__":
    write_laboratory(Path(sys.argv[1]))
