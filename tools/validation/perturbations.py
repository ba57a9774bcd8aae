"""The same labelled recording as it might also have been worn or stored."""

import zlib
from dataclasses import replace

import numpy as np
from actiweek import Recording
from actiweek._intervals import run_edges
from actiweek._vocabulary import GRID_HZ
from actiweek.models._activity.augmentation import as_activpal, shaking
from actiweek.models._labelled import Labelled
from actiweek.models._seconds import unit
from scipy.ndimage import uniform_filter1d
from scipy.spatial.transform import Rotation


def turned(item: Labelled) -> Labelled:
    """By a random rotation."""
    time_s, xyz = _samples(item)
    return _with(item, time_s, Rotation.random(rng=_rng(item)).apply(xyz))


def degraded(item: Labelled) -> Labelled:
    """As an activPAL stores it: sampled at 20 Hz without a filter, in eight bits, clipped at 2 g."""
    time_s, xyz = _samples(item)
    ticks_s = np.arange(np.ceil(time_s[0] * 20), time_s[-1] * 20) / 20
    after = np.searchsorted(time_s, ticks_s).clip(1, len(time_s) - 1)
    ticks_s = ticks_s[time_s[after] - time_s[after - 1] < 0.2]
    sampled = np.column_stack([np.interp(ticks_s, time_s, axis) for axis in xyz.T])
    return _with(item, ticks_s, as_activpal(sampled))


def shaken(item: Labelled) -> Labelled:
    """With the simulated shaking of a vehicle or a fidgeting leg on all sitting."""
    time_s, xyz = _samples(item)
    rng = _rng(item)
    for first, end in run_edges(item.labels == "sitting") + item.start_s:
        among = slice(*np.searchsorted(time_s, [first, end]))
        if end - first >= 10:
            added = shaking(end - first, unit(xyz[among].mean(axis=0)), rng).reshape(-1, 3)
            added_s = first + np.arange(len(added)) / GRID_HZ
            xyz[among] += np.column_stack([np.interp(time_s[among], added_s, axis) for axis in added.T])
    return _with(item, time_s, xyz)


def paced(item: Labelled, pace: float, strength: float) -> Labelled:
    """Played at another pace, with the movement about each posture scaled."""
    time_s, xyz = _samples(item)
    postures = uniform_filter1d(xyz, round(3 * item.recording.rate_hz), axis=0)
    played = _with(
        item, item.start_s + (time_s - item.start_s) / pace, postures + (xyz - postures) * strength
    )
    middles = ((np.arange(int(len(item.labels) / pace)) + 0.5) * pace).astype(int)
    return replace(played, labels=item.labels[middles], conditions=None)


FORMS = {"turned": turned, "as activPAL": degraded, "sitting shaken": shaken}


def _rng(item: Labelled) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(item.key.encode()))


def _samples(item: Labelled) -> tuple[np.ndarray, np.ndarray]:
    samples = item.recording.to_polars()
    return samples["time"].dt.epoch("us").to_numpy() / 1e6, samples.drop("time").to_numpy(writable=True)


def _with(item: Labelled, time_s: np.ndarray, xyz: np.ndarray) -> Labelled:
    return replace(item, recording=Recording.from_arrays(xyz, time=time_s, start="1970-01-01"))
