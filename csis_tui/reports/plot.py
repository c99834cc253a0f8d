"""Charts drawn in characters: one renderer for the screen and the printed page."""

import bisect
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

from csis_tui.reports.axes import Axis, drawable, x_axis, y_axis
from csis_tui.reports.lines import Line, Span, fit, printable, width_of
from csis_tui.reports.model import Chart, Series

_EIGHTHS = " ▁▂▃▄▅▆▇█"
# With several series the mark tells them apart, since colour may be absent.
_MARKS = "•x+#@%=&*o"
_BLANK = Span(" ")
TARGET_MARK = Span("·", "warning")
MOST_LEGIBLE_SERIES = 4


def mark(chart: Chart, index: int) -> Span:
    """How the series at this position is drawn in a legend."""
    glyph = _MARKS[index % len(_MARKS)] if len(chart.series) > 1 else "█"
    return Span(glyph, f"series{index % 6}")


def legible(chart: Chart) -> Chart:
    """The chart with no more lines than characters can keep apart; its title says so."""
    if len(chart.series) <= MOST_LEGIBLE_SERIES:
        return chart
    title = f"{chart.title} (the first {MOST_LEGIBLE_SERIES} of {len(chart.series)})"
    return replace(chart, title=title, series=chart.series[:MOST_LEGIBLE_SERIES])


def legend(chart: Chart, width: int) -> list[Line]:
    """The names of the series and of the other marks; nothing for a plain single series."""
    entries = [(mark(chart, index), series.name) for index, series in enumerate(chart.series)]
    entries = entries if len(entries) > 1 else []
    if any(series.band for series in chart.series) and len(chart.series) == 1:
        entries.append((Span("░", "dim"), "95% interval"))
    if chart.target is not None:
        entries.append((TARGET_MARK, "target"))
    return flow(entries, width)


def flow(entries: Sequence[tuple[Span, str]], width: int) -> list[Line]:
    """Marks with their captions, as many to a line as fit."""
    lines: list[list[Span]] = []
    used = width
    for glyph, caption in entries:
        text = f" {fit(caption, max(width - 2, 1)).rstrip()}   "
        if used + width_of(text) - 2 > width:
            lines.append([])
            used = 0
        lines[-1] += [glyph, Span(text)]
        used += width_of(text) + 1
    return list(lines)


def sparkline(values: Sequence[float | None], width: int) -> str:
    """The values' shape from their lowest to their highest; a gap where there is none."""
    known = [value for value in values if value is not None and math.isfinite(value)]
    low, high = min(known, default=0), max(known, default=0)
    flat = high - low <= 1e-9 * abs(high)
    glyphs = []
    for column in range(width):
        value = values[column * len(values) // width]
        if value is None or not math.isfinite(value):
            glyphs.append(" ")
        else:
            # Never a full block, which would run into the sparkline above.
            glyphs.append(_EIGHTHS[4 if flat else 1 + round(6 * (value - low) / (high - low))])
    return "".join(glyphs)


def draw(chart: Chart, width: int, height: int, cursor: float | None = None) -> list[Line]:
    """The chart with its axes, in at most `width` by `height`. `cursor` is an x to mark."""
    room = max(height - 4, 3)
    vertical = _fitting_y_axis(chart, room)
    rows = _rows_used(vertical, room)
    margin = max(len(label) for label in vertical.ticks.values()) + 1
    columns = max(width - margin - 1, 4)
    canvas = _Canvas(chart, _fitting_x_axis(chart, columns), vertical, columns, rows)
    canvas.paint(cursor)
    labels = {canvas.row(value): label for value, label in vertical.ticks.items()}
    lines: list[Line] = [[Span(fit(chart.y_label, width).rstrip(), "dim")]]
    for row in reversed(range(rows)):
        edge = f"{labels.get(row, ''):>{margin - 1}} {'┤' if row in labels else '│'}"
        runs = groupby(canvas.cells[row], key=lambda cell: cell.role)
        spans = [Span("".join(cell.text for cell in run), role) for role, run in runs]
        lines.append([Span(edge, "dim"), *spans])
    return lines + _x_lines(canvas, printable(chart.x_label), margin, cursor)


def _fitting_y_axis(chart: Chart, room: int) -> Axis:
    """The most ticks that leave little of the height unused."""
    most = max(3, min(room // 2 + 1, 11))
    for ticks in range(most, 2, -1):
        axis = y_axis(chart, ticks)
        if _rows_used(axis, room) >= 0.7 * room:
            return axis
    return y_axis(chart, most)


def _rows_used(axis: Axis, room: int) -> int:
    """Whole rows between ticks keep them evenly spaced."""
    gaps = max(len(axis.ticks) - 1, 1)
    return (room - 1) // gaps * gaps + 1 if room > gaps else room


def _fitting_x_axis(chart: Chart, columns: int) -> Axis:
    for most_ticks in range(max(columns // 4, 2), 1, -1):
        axis = x_axis(chart, most_ticks)
        if len(axis.ticks) * (max(map(len, axis.ticks.values()), default=0) + 3) <= columns:
            break
    return axis


def _x_lines(canvas: "_Canvas", title: str, margin: int, cursor: float | None) -> list[Line]:
    rule, labels = ["─"] * canvas.columns, ""
    end = margin + 1 + canvas.columns
    for value, label in canvas.horizontal.ticks.items():
        column = canvas.column(value)
        start = min(margin + 1 + column - len(label) // 2, end - len(label))
        if start > len(labels):
            rule[column] = "┬"
            labels = labels.ljust(start) + label
    axis = [Span(" " * margin + "└" + "".join(rule), "dim")]
    if cursor is not None:
        at = margin + 1 + canvas.column(cursor)
        text = axis[0].text
        axis = [Span(text[:at], "dim"), Span("^", "cursor"), Span(text[at + 1 :], "dim")]
    centred = " " * (margin + 1) + title.center(canvas.columns)
    return [axis, [Span(labels, "dim")], [Span(fit(centred, end).rstrip(), "dim")]]


class _Canvas:
    """The cells inside the axes. Row 0 is the bottom, and a tick is at the middle of its row."""

    def __init__(
        self, chart: Chart, horizontal: Axis, vertical: Axis, columns: int, rows: int
    ) -> None:
        self.chart, self.horizontal, self.vertical = chart, horizontal, vertical
        self.columns, self.rows = columns, rows
        self.cells = [[_BLANK] * columns for _ in range(rows)]
        self._slots = sorted({x for series in chart.series for x in series.x})
        self._slot_width = columns // max(len(self._slots), 1) if chart.shape == "bar" else 0
        even = len({round(b - a, 9) for a, b in pairwise(self._slots)}) <= 1
        # Bars of one width, side by side, look right only when their places are evenly spaced.
        self._slot_width *= even and self._slot_width >= 2

    def column(self, x: float) -> int:
        if self._slot_width:
            slot = min(bisect.bisect_left(self._slots, x - 1e-9 * abs(x)), len(self._slots) - 1)
            return slot * self._slot_width + (self._slot_width - 1) // 2
        return round(self.horizontal.share(x) * (self.columns - 1))

    def height(self, y: float) -> float:
        return 0.5 + self.vertical.share(y) * (self.rows - 1)

    def row(self, y: float) -> int:
        return int(self.height(y))

    def paint(self, cursor: float | None) -> None:
        chart = self.chart
        if chart.target is not None and drawable(chart, chart.target):
            self.cells[self.row(chart.target)] = [TARGET_MARK] * self.columns
        if cursor is not None and chart.shape == "line":
            for row in self.cells:
                row[self.column(cursor)] = Span("│", "dim")
        if len(chart.series) == 1 and chart.shape == "line":
            self._band(chart.series[0])
            self._solid_line(chart.series[0])
            return
        for index, series in reversed(list(enumerate(chart.series))):
            if chart.shape == "bar":
                self._bars(index, series, cursor)
            else:
                self._marked_line(series, mark(chart, index))

    def _trace(
        self, xs: Sequence[float], ys: Sequence[float | None]
    ) -> Iterator[tuple[int, float]]:
        """The column and height of each point, and of each column between neighbouring points."""
        before: tuple[int, float] | None = None
        for x, y in zip(xs, ys, strict=True):
            if y is None or not drawable(self.chart, y):
                before = None
                continue
            column, height = self.column(x), self.height(y)
            if before:
                for step in range(1, column - before[0]):
                    share = step / (column - before[0])
                    yield before[0] + step, before[1] + share * (height - before[1])
            before = column, height
            yield before

    def _band(self, series: Series) -> None:
        if series.band:
            pairs = list(zip(series.y, series.band, strict=True))
            lows = dict(self._trace(series.x, [None if y is None else y - by for y, by in pairs]))
            highs = self._trace(series.x, [None if y is None else y + by for y, by in pairs])
            for column, high in highs:
                for row in range(int(lows.get(column, 0)), int(high) + 1):
                    self.cells[row][column] = Span("░", "dim")

    def _solid_line(self, series: Series) -> None:
        halves: set[tuple[int, int]] = set()
        before = None
        for column, height in self._trace(series.x, series.y):
            half = int(height * 2)
            joined = before[1] if before and column - before[0] <= 1 else half
            steep = range(min(half, joined) + 1, max(half, joined))
            halves.update((column, each) for each in (half, *steep))
            before = column, half
        for column, half in halves:
            glyph = "█" if (column, half ^ 1) in halves else "▄▀"[half % 2]
            self.cells[half // 2][column] = Span(glyph, "series0")

    def _marked_line(self, series: Series, glyph: Span) -> None:
        for column, height in self._trace(series.x, series.y):
            # Where lines meet, alternate, so that one does not hide the other.
            if not self.cells[int(height)][column].role.startswith("series") or column % 2:
                self.cells[int(height)][column] = glyph

    def _bars(self, index: int, series: Series, cursor: float | None) -> None:
        count = len(self.chart.series)
        thickness = max((self._slot_width - 1) // count, 1)
        shift = index * thickness - (thickness * count - 1) // 2 if self._slot_width else 0
        points = [(x, y) for x, y in zip(series.x, series.y, strict=True) if y is not None]
        tops: dict[int, float] = {}
        for x, y in points:
            if drawable(self.chart, y):
                for column in range(self.column(x) + shift, self.column(x) + shift + thickness):
                    tops[column] = max(tops.get(column, 0), self.height(y))
        chosen = None if cursor is None else self.column(cursor) + shift
        glyph, base = mark(self.chart, index), self.height(0)
        for column, top in tops.items():
            lit = chosen is not None and chosen <= column < chosen + thickness
            role = "highlight" if lit else glyph.role
            if 0 <= column < self.columns:
                self._bar(column, base, top, Span(glyph.text, role))

    def _bar(self, column: int, base: float, top: float, glyph: Span) -> None:
        for row in range(int(min(base, top)), int(max(base, top)) + 1):
            self.cells[row][column] = glyph
        if glyph.text == "█" and top >= base:
            # In the bottom row a bar grows from nothing, so that a tiny value looks tiny.
            filled = (top - base) * 2 if top < 1 else top % 1
            eighths = max(round(filled * 8), top < 1)
            self.cells[int(top)][column] = Span(_EIGHTHS[eighths], glyph.role)
