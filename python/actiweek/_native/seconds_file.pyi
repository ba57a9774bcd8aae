from collections.abc import Sequence

import polars as pl

class SecondsWriter:
    """A Parquet file with the schema of `template`, whose first column holds `id` in every row."""

    def __init__(self, template: bytes, id: str) -> None: ...
    def append(self, seconds: pl.DataFrame) -> None:
        """Add rows of the other columns: times that rise evenly, flags, texts and 32-bit numbers."""

    def finish(self, footer: Sequence[tuple[str, str]]) -> bytes: ...
