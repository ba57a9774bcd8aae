"""Bars of the share of people who meet the guideline."""

from collections.abc import Sequence

import numpy as np

from actiweek.report import _wording
from actiweek.report._charts.day_parts import PALE
from actiweek.report._charts.shapes import Axis, Boxes, Chart, Lines, corners


def share_chart(title: str, rows: Sequence[tuple[str, int, float | None]], lines: Sequence[Lines]) -> Chart:
    """A bar for each name, number of people and share. The row at place k runs from k to k + 1."""
    place, shares = np.arange(len(rows)), [share for *_, share in rows]
    return Chart(
        title=title,
        x=Axis(
            0, 1, "People who meet the WHO guideline", [(tick / 4, f"{tick / 4:.0%}") for tick in range(5)]
        ),
        y=Axis.rows([f"{name} ({people:,})" for name, people, _ in rows]),
        right=Axis.rows([_wording.percent(share) for share in shares]),
        height_px=44 if len(rows) == 1 else 32 * len(rows),
        boxes=[Boxes(corners(0, [share or 0 for share in shares], place + 0.18, place + 0.82), PALE)],
        lines=lines,
    )
