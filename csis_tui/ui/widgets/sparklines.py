"""Sparklines: each shows a field's range, the shape of the result, and the result's range."""

from collections.abc import Sequence
from typing import NamedTuple

from csis_tui.reports.lines import Line, Span, fit, width_of, wrap
from csis_tui.reports.model import Chart
from csis_tui.reports.plot import sparkline
from csis_tui.reports.styles import Style, show
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.results import Results

_POINTS = 11


class _Row(NamedTuple):
    """`chart` is None until the sweep has finished, and then too if no point has an answer."""

    label: str
    chart: Chart | None
    finished: bool


def sparkline_box(area: Area, results: Results) -> Area | None:
    """The bottom of an area, with a line for each sparkline; None without any, or without room."""
    count = len(results.sparkline_keys)
    if not count or area.height < count + 10:
        return None
    return area._replace(y=area.bottom - count - 1, height=count + 2)


def draw_sparklines(canvas: Canvas, box: Area, results: Results) -> None:
    """Draw inside a border."""
    view, inner = results.views[0], box.inside()
    rows = [
        _Row(view.base.locate(key)[0].label, results.sparklines.get(key), key in results.sparklines)
        for key in results.sparkline_keys
    ]
    canvas.caption(box, f"{view.title}, as one input varies" if box.width > 60 else view.title)
    canvas.fill(inner, _lines(rows, inner.width))


def _lines(rows: Sequence[_Row], width: int) -> list[Line]:
    texts = [_ends(row.chart) if row.chart else ("", "", "") for row in rows]
    low, high, result = (max(map(len, column), default=0) for column in zip(*texts, strict=True))
    spare = width - (low + high + result + 5)
    longest = max(width_of(row.label) for row in rows)
    label_width = max(min(longest, spare - _POINTS), min(longest, 10))
    spark_width = max(spare - label_width, 2)
    if spark_width > _POINTS:
        spark_width = min(spark_width // _POINTS, 3) * _POINTS
    lines: list[Line] = []
    for (label, chart, finished), ends in zip(rows, texts, strict=True):
        # Whole words read better than a cut one.
        short = wrap(label, label_width)[0] if width_of(label.split()[0]) <= label_width else label
        blank = fit("no answer", spark_width) if finished else "·" * spark_width
        shape = sparkline(chart.series[0].y, spark_width) if chart else blank
        lines.append(
            [
                Span(f"{fit(short, label_width)} {ends[0]:>{low}} "),
                Span(shape, "series0" if chart else "dim"),
                Span(f" {ends[1]:<{high}}  {ends[2]:>{result}}"),
            ]
        )
    return lines


def _ends(chart: Chart) -> tuple[str, str, str]:
    series = chart.series[0]
    known = [y for y in series.y if y is not None]
    least, most = min(known), max(known)
    if chart.y_style is Style.PERCENT and most - least >= 0.05:
        # A risk is never rounded away to 100%.
        result = f"{least * 100:.0f}-{most if most >= 1 else min(most, 0.99):.0%}"
    elif chart.y_style is Style.PERCENT:
        result = f"{show(least, Style.PERCENT).rstrip('%')}-{show(most, Style.PERCENT)}"
    else:
        low, high = _short(least, 2), _short(most, 2)
        result = f"{low}..{high}" if "-" in low + high else f"{low}-{high}"
    return _short(series.x[0]), _short(series.x[-1]), result


def _short(value: float, digits: int = 3) -> str:
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if 1e4 <= abs(value) < 1e12 and abs(value) >= size:
            return f"{value / size:.3g}{suffix}"
    if 100 <= abs(value) < 1e4:
        return f"{value:.0f}"
    if value and not 1e-3 <= abs(value) < 100:
        mantissa, exponent = f"{value:.1e}".split("e")
        return f"{mantissa.removesuffix('.0')}e{int(exponent)}"
    return f"{value:.{digits}g}"
