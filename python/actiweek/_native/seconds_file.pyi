from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

class SecondsWriter:
    """A Parquet file with the schema of `template`."""

    def __init__(self, template: bytes) -> None: ...
    def append(
        self,
        columns: Sequence[
            int
            | NDArray[np.float32]
            | tuple[NDArray[np.bool_], NDArray[np.bool_]]
            | tuple[NDArray[np.intp], Sequence[str | None]]
        ],
        rows: int,
    ) -> None:
        """Add a row a second. Times are given by the first, in µs, and numbers with NaN for null.

        Flags come with where they are known, and texts after the rows from which they hold.
        """

    def finish(self, footer: Sequence[tuple[str, str]]) -> bytes: ...
