"""A table on its way out: its values, and what each column means."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import polars as pl

from actiweek._errors import missing_extra
from actiweek._log import log


@dataclass(frozen=True)
class VariableLabel:
    meaning: str
    unit: str | None

    def text(self, most_bytes: int | None = None) -> str:
        """The meaning, then the unit in brackets. A meaning that is too long is cut, between words."""
        meaning, unit = (
            " ".join(self.meaning.split()).removesuffix("."),
            f" [{self.unit}]" if self.unit else "",
        )
        if most_bytes is None or len((meaning + unit).encode()) <= most_bytes:
            return meaning + unit
        start = meaning.encode()[: most_bytes - len(f"...{unit}".encode())].decode(errors="ignore")
        return f"{(start.rpartition(' ')[0] or start).rstrip('.,;:')}...{unit}"


@dataclass(frozen=True)
class LabelledTable:
    name: str
    frame: pl.DataFrame
    labels: dict[str, VariableLabel]

    def texts(self, column: str, most: int, size: Callable[[str], int], program: str) -> list[str | None]:
        """A column's texts. Those whose `size` is more than the program holds are cut, with a warning."""
        texts: list[str | None] = self.frame[column].to_list()
        # No character counts for more than 4.
        long = [row for row, text in enumerate(texts) if text and len(text) * 4 > most and size(text) > most]
        for row in long:
            text = (texts[row] or "")[:most]
            while (over := size(text)) > most:
                text = text[: -max((over - most) // 4, 1)]
            texts[row] = text
        if long:
            log.warning(
                "%s, column %s: text is cut to what %s holds, first in row %d; the CSV file has all of it",
                *(self.name, column, program, long[0] + 1),
            )
        return texts


def import_writer(library: str, program: str) -> Any:
    try:
        return import_module(library)
    except ImportError:
        raise missing_extra(f"exporting to {program} needs {library}", "export") from None
