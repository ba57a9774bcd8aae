"""The inner splits with which a method tunes itself."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.model_selection import GroupKFold, KFold

_FOLDS = 3


def folds_by_person(rows: int, people: NDArray[Any] | None) -> list[Any]:
    """Three folds that keep each person's rows together; by row if there is only one person."""
    count = 0 if people is None else len(np.unique(people))
    if count < 2:
        return list(KFold(min(_FOLDS, rows), shuffle=True, random_state=0).split(np.arange(rows)))
    return list(GroupKFold(min(_FOLDS, count)).split(np.arange(rows), groups=people))
