"""The benchmark's inputs, each made on first use and kept."""

import os
import sys
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

import actiweek
import numpy as np
from actiweek._intervals import DAY_S
from actiweek._simulate import write_recording
from actiweek._simulate._daily_life import MONDAY
from actiweek._simulate._device_files import write_datx
from actiweek.signal._grid import resample_recording
from numpy.typing import NDArray

RATES_HZ = {".cwa": 100, ".gt3x": 100, ".bin": 100, ".datx": 20}
SHORT_DAYS = 0.05

_CWA_BLOCK_WORDS, _CWA_HEADER_BLOCKS, _CWA_SAMPLES = 256, 2, slice(15, 255)
_MINUTES_APART = 3


class Inputs:
    """All come from one week: the files in `given`, or a simulated person."""

    def __init__(self, cache: Path, given: Path | None, days: float) -> None:
        self.cache, self._given, self._days = cache, given, days
        if given is None:
            self.description, name = f"{days:g} simulated days", f"simulated-{days:g}"
        else:
            if missing := [suffix for suffix in RATES_HZ if not self.week(suffix).is_file()]:
                sys.exit(f"{given} has no week{missing[0]}")
            stamps = [self.week(suffix).stat().st_mtime_ns for suffix in RATES_HZ]
            self.description, name = (
                "the week given by `--week`",
                f"given-{zlib.crc32(repr(stamps).encode()):x}",
            )
        self._folder = cache / name

    def week(self, suffix: str) -> Path:
        if suffix == ".csv":
            return self._kept("week.csv", self._write_csv)
        if self._given:
            return self._given / f"week{suffix}"
        return self._simulated("week", suffix, self._days)

    def short(self, suffix: str) -> Path:
        """About an hour, on which a program can fill its caches before it is timed."""
        return self._simulated("short", suffix, SHORT_DAYS)

    def samples(self, rate_hz: int) -> NDArray[np.float32]:
        """The week as (samples, 3), with each channel contiguous, which suits SciPy and NumPy best."""
        signal = resample_recording(actiweek.read(self.week(".cwa")), rate_hz=rate_hz, calibrate=False)
        return np.nan_to_num(np.stack(signal.grid.read(0, signal.seconds)), copy=False).T

    def ten_weeks(self) -> Path:
        def write(path: Path) -> None:
            week = actiweek.read(self.week(".datx"))
            xyz = np.tile(week.to_polars().select("x", "y", "z").to_numpy(), (10, 1))
            write_datx(path, xyz, rate_hz=week.rate_hz, start=MONDAY)

        return self._kept("ten-weeks.datx", write)

    def cohort(self, weeks: int) -> Path:
        """A folder with the `.datx` week that many times, each from another sensor, as copies count once."""
        folder = self._folder / f"sensors-{weeks}"
        for number in range(weeks):
            self._kept(f"{folder.name}/P{number:03}.datx", partial(self._write_variant, number))
        return folder

    def different_weeks(self, weeks: int) -> Path:
        """A folder of `.cwa` weeks. Each is from another sensor, and begins at another point of the week."""
        folder = self._folder / f"different-{weeks}"
        for number in range(weeks):
            self._kept(f"{folder.name}/P{number:03}.cwa", partial(self._write_turned, number))
        return folder

    def _write_turned(self, number: int, path: Path) -> None:
        """The samples move by whole days and a few minutes, so nights stay nights; the times stay."""
        words = np.fromfile(self.week(".cwa"), "<u2").reshape(-1, _CWA_BLOCK_WORDS)
        header, blocks = words[0].view(np.uint8), words[_CWA_HEADER_BLOCKS:]
        header[5:7] = list((number + 1).to_bytes(2, "little"))  # The serial number.
        shift_s = number * (DAY_S + _MINUTES_APART * 60)
        shift = shift_s * RATES_HZ[".cwa"] // int(blocks[0, _CWA_SAMPLES.start - 1])
        blocks[:, _CWA_SAMPLES] = np.roll(blocks[:, _CWA_SAMPLES], shift, axis=0)
        blocks[:, -1] = -blocks[:, :-1].sum(axis=1, dtype=np.uint16)
        words.tofile(path)

    def _write_variant(self, number: int, path: Path) -> None:
        content = bytearray(self.week(".datx").read_bytes())
        content[11:14] = number.to_bytes(3)  # Part of the serial number.
        path.write_bytes(content)

    def _simulated(self, name: str, suffix: str, days: float) -> Path:
        return self._kept(
            name + suffix, lambda path: write_recording(path, days=days, rate_hz=RATES_HZ[suffix])
        )

    def _write_csv(self, path: Path) -> None:
        samples = actiweek.read(self.week(".cwa")).to_polars()
        samples.write_csv(path, datetime_format="%Y-%m-%d %H:%M:%S%.3f", float_precision=5)

    def _kept(self, name: str, write: Callable[[Path], object]) -> Path:
        path = self._folder / name
        if not path.exists():
            # The writers go by the suffix, so an unfinished file keeps its name, in a folder of its own.
            unfinished = self._folder / "unfinished" / path.name
            for folder in (path.parent, unfinished.parent):
                folder.mkdir(parents=True, exist_ok=True)
            write(unfinished)
            with unfinished.open("r+b") as file:
                os.fsync(file.fileno())  # Otherwise the disk is still busy with it during the timing.
            unfinished.replace(path)
        return path
