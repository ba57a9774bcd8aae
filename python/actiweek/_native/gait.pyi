import numpy as np
from numpy.typing import NDArray

from .grid import Grid

def measure(
    grid: Grid, gaits: NDArray[np.uint8], *, hip: bool
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Cadence in steps a minute and movement in g, per second of a 20 Hz grid.

    `gaits` is 1 for walking, 2 for stairs, 3 for running and 4 for cycling. Other seconds get NaN, and so
    does the cadence of a second without a clear rhythm.
    """
