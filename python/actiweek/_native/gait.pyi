import numpy as np
from numpy.typing import NDArray

from .grid import Grid

def measure(
    grid: Grid, gaits: NDArray[np.uint8], *, hip: bool
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Cadence in steps a minute and movement in g, for each recorded second of a 20 Hz grid with a gait.

    `gaits` is 1 for walking, 2 for stairs, 3 for running and 4 for cycling. A second without a clear
    rhythm has NaN for its cadence.
    """
