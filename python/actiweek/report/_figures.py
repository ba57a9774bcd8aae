"""The report's charts, drawn by Matplotlib."""

from io import BytesIO
from textwrap import shorten

from matplotlib.axes import Axes
from matplotlib.axis import Axis as FigureAxis
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from actiweek._errors import ArgumentError
from actiweek.cohort import Results
from actiweek.report._charts.cohort_charts import cohort_charts
from actiweek.report._charts.day_charts import mets, strips
from actiweek.report._charts.day_parts import FAINT, INK
from actiweek.report._charts.minutes import Minutes
from actiweek.report._charts.person_charts import summary_charts
from actiweek.report._charts.shapes import Axis, Boxes, Chart
from actiweek.week import EnergyRules, Week

_WIDTH_IN = 9.0
_PX_PER_IN = 96
_LEGEND_COLUMNS = 5
_LEGEND_PT = 9
# Matplotlib's swatch and the spaces on both sides of it.
_SWATCH_PT = 4.8 * _LEGEND_PT
# About how many small letters fit along the x axis.
_LETTERS_ACROSS = 140


class NotebookFigure(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        picture = BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def figures(source: Week | Results) -> dict[str, Figure]:
    """Draw the report's plots as Matplotlib figures, to restyle or save.

    Parameters
    ----------
    source : actiweek.Week or actiweek.Results
        A person gives "days", "met", "guideline", "average_day", "active_minutes", "steps" and "nights". A
        run gives "guideline", "definitions", "average_day", "weekly_minutes", "steps", "sedentary", "in_bed"
        and "sleep". A plot without data is left out.

    Returns
    -------
    dict of str to matplotlib.figure.Figure
        The figures by name. They belong to no window: save one with ``savefig``, or show it in a notebook.

    Examples
    --------
    >>> import numpy as np
    >>> import actiweek
    >>> x_g = 1 + 0.5 * np.sin(np.arange(15_000) / 2)  # ten made-up minutes of shaking, at 25 Hz
    >>> xyz = np.outer(x_g, [1, 0, 0])
    >>> recording = actiweek.Recording.from_arrays(xyz, rate_hz=25, start="2024-03-04 09:00")
    >>> plots = actiweek.report.figures(actiweek.process(recording, location="wrist"))
    >>> list(plots)[:2]
    ['days', 'met']
    >>> plots["days"].savefig("example.png")
    """
    return {name: draw_chart(chart) for name, chart in charts_of(source).items()}


def charts_of(source: Week | Results) -> dict[str, Chart]:
    if isinstance(source, Results):
        charts = cohort_charts(source)
    elif isinstance(source, Week):
        minutes, usual = Minutes.of(source), EnergyRules()
        met = mets(minutes, moderate_met=usual.moderate_met, vigorous_met=usual.vigorous_met)
        charts = {"days": strips(minutes, source.diary), **({"met": met} if met.legend else {})}
        charts |= summary_charts(source)
    else:
        raise ArgumentError(f"figures takes a Week or Results, not {type(source).__name__}")
    return charts


def draw_chart(chart: Chart) -> Figure:
    columns = _legend_columns(chart)
    legend_rows = -(-len(chart.legend) // columns)
    height_in = chart.height_px / _PX_PER_IN * (1.6 if chart.grid == "y" else 1) + 1.1 + 0.25 * legend_rows
    figure = NotebookFigure(figsize=(_WIDTH_IN, height_in), layout="constrained")
    axes = figure.subplots()
    axes.set_title(chart.title, loc="left", fontweight="bold", color=INK, pad=14)
    axes.set(xlim=(chart.x.start, chart.x.end), ylim=(chart.y.start, chart.y.end), axisbelow=True)
    axes.grid(axis=chart.grid, color=FAINT, linewidth=0.5)
    _label(axes.xaxis, chart.x)
    _label(axes.yaxis, chart.y)
    if chart.right:
        _label(axes.secondary_yaxis("right").yaxis, chart.right, size=8)
    _draw(axes, chart)
    if chart.legend:
        legend = figure.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize=_LEGEND_PT)
        for text in legend.get_texts():
            text.set_parse_math(False)
    return figure


def _legend_columns(chart: Chart) -> int:
    """As many as fit across the figure if each is as wide as the longest entry."""
    font = FontProperties(size=_LEGEND_PT)
    sizes_pt = (text_to_path.get_text_width_height_descent(_entry(one), font, False) for one in chart.legend)
    column_pt = max((width for width, *_ in sizes_pt), default=0) + _SWATCH_PT
    return max(1, min(_LEGEND_COLUMNS, int(72 * _WIDTH_IN / column_pt)))


def _entry(boxes: Boxes) -> str:
    return f"{boxes.name} {boxes.note}".strip()


def _label(drawn: FigureAxis, axis: Axis, size: int = 9) -> None:
    # Users' words may hold dollar signs, which Matplotlib would take for a formula.
    drawn.set_ticks([at for at, _ in axis.ticks], [name for _, name in axis.ticks], parse_math=False)
    drawn.set_tick_params(length=0, labelsize=size)
    drawn.set_label_text(axis.label, fontsize=9)
    drawn.axes.spines[:].set_visible(False)


def _draw(axes: Axes, chart: Chart) -> None:
    for boxes in chart.boxes:
        if len(boxes.corners):
            outlines = boxes.corners[:, [[0, 2], [1, 2], [1, 3], [0, 3]]]
            name = _entry(boxes) or None
            axes.add_collection(
                PolyCollection(list(outlines), facecolors=boxes.colour, linewidths=0, label=name)
            )
    for lines in chart.lines:
        ends = list(lines.corners[:, [[0, 2], [1, 3]]])
        style = "dashed" if lines.is_dashed else "solid"
        axes.add_collection(LineCollection(ends, colors=lines.colour, linewidths=0.8, linestyles=style))
    for text in chart.texts:
        words = text.words
        if text.width is not None:
            words = shorten(words, max(int(_LETTERS_ACROSS * text.width / chart.x.end), 1), placeholder="…")
        across, up = ("center", "bottom") if text.side == "above" else ("left", "center")
        axes.text(text.x, text.y, words, ha=across, va=up, fontsize=8, color=INK, parse_math=False)
