"""Replicate weights, and the scale of each in the variance (Wolter 2007)."""

import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from actiweek._messages import some
from actiweek.cohort._population.faults import DesignError
from actiweek.io._study.replicate_kinds import Replicates

_Floats = NDArray[np.float64]
_STATE_IT = "state their method or scales in the setting survey_replicates (in Python, replicates=)"
# Room for rounded weights, as a share of the step by which a jackknife raises them.
_ROUNDING = 0.05


@dataclass(frozen=True)
class ReplicateScales:
    method: str
    scales: _Floats
    freedom: int | None = None
    """The degrees of freedom of the whole sample, if the method shows them."""


def replicate_columns(people: pl.DataFrame) -> list[str]:
    """Those with any value, in order of their number."""
    found = (re.fullmatch("survey_replicate_([0-9]+)", name) for name in people.columns)
    return [name for _, name in sorted((int(one[1]), one[0]) for one in found if one) if people[name].count()]


def scales_of(
    replicates: _Floats, weights: _Floats, strata: NDArray[np.intp] | None, stated: Replicates
) -> ReplicateScales:
    """The scales that are stated, or else those that the weights show. Each row is a person with a weight."""
    count = replicates.shape[1]
    if count < 2:
        raise DesignError("there is only one survey_replicate column; give all of them")
    if not 0.5 < np.median(replicates.sum(axis=0)) / weights.sum() < 2:
        raise DesignError(
            "the replicate weights do not add up to about what survey_weight does; give whole weights, "
            "and if they are factors, multiply them by survey_weight"
        )
    shown = _shown(replicates / weights[:, None]) if stated in (None, "jkn") else None
    if shown and stated in (None, shown.method):
        return shown
    if stated is None:
        raise DesignError(f"the replicate weights do not show how they were made; {_STATE_IT}")
    if stated == "jkn":
        return _jackknife_by_strata(replicates, strata)
    scales = np.array(_scale(stated, count) if isinstance(stated, str) else stated, float)
    if scales.ndim and len(scales) != count:
        raise DesignError(f"there are {count} replicate weights and {len(scales)} scales; give one for each")
    method = stated if isinstance(stated, str) else "scales"
    return ReplicateScales(method, scales * np.ones(count))


def _scale(method: str, count: int) -> float:
    if method.startswith("fay"):
        return 1 / (count * (1 - float(method.split()[1])) ** 2)
    scales = {
        "jk1": 1 - 1 / count,
        "jk2": 1,
        "brr": 1 / count,
        "bootstrap": 1 / (count - 1),
        "sdr": 4 / count,
    }
    return scales[method]


def _shown(factors: _Floats) -> ReplicateScales | None:
    """The method of replicates that each drop some people and raise the rest of their stratum alike."""
    strata, raised_by = [], []
    for own in factors.T:
        step = own.max() - 1
        is_raised = own > 1 + step / 2
        if step <= 0 or (np.abs(own - 1 - step * is_raised)[own != 0] > _ROUNDING * step).any():
            return None
        strata.append(np.packbits(is_raised | (own == 0)).tobytes())
        raised_by.append(np.median(own[is_raised]))
    uses, steps = Counter(strata), np.array(raised_by) - 1
    if np.sum([np.unpackbits(np.frombuffer(stratum, np.uint8)) for stratum in uses], axis=0).max() > 1:
        return None
    sizes = np.array([uses[stratum] for stratum in strata])
    if np.allclose(steps * (sizes - 1), 1, rtol=_ROUNDING):
        return ReplicateScales("jkn", 1 - 1 / sizes, len(strata) - len(uses))
    if np.allclose(steps, 1, rtol=_ROUNDING) and len(uses) in (1, len(strata)):
        return ReplicateScales("brr" if len(uses) == 1 else "jk2", 1 / sizes)
    return None


def _jackknife_by_strata(replicates: _Floats, strata: NDArray[np.intp] | None) -> ReplicateScales:
    """For weights that were adjusted afterwards: a replicate's stratum is that of the people it drops."""
    if strata is None:
        raise DesignError("these jkn replicate weights do not show their strata; add survey_stratum")
    dropped = [set(strata[own == 0].tolist()) for own in replicates.T]
    if odd := [str(place) for place, own in enumerate(dropped, start=1) if len(own) != 1]:
        raise DesignError(
            f"a jkn replicate drops people of one stratum, and number {some(odd)} does not; {_STATE_IT}"
        )
    uses = Counter(min(own) for own in dropped)
    sizes = np.array([uses[min(own)] for own in dropped])
    if sizes.min() < 2:
        raise DesignError(f"a stratum has only one jkn replicate, and needs one per cluster; {_STATE_IT}")
    return ReplicateScales("jkn", 1 - 1 / sizes, len(dropped) - len(uses))
