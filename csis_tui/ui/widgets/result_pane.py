"""The right of the main screen: the answer, its figures and tables, and charts if they fit."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from csis_tui.reports import plot
from csis_tui.reports.lines import Line, Page, Span, paragraph
from csis_tui.reports.model import Chart, Report, Table
from csis_tui.reports.table_layout import compact_block
from csis_tui.reports.text import GAP, answer_lines, figure_lines, note_lines
from csis_tui.studies.frame import DataSet
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.results import Results
from csis_tui.ui.screens.dialogs import progress_line
from csis_tui.ui.widgets.scrolling import Pager

_LEAST_CHART_HEIGHT = 15
_LEAST_DETAIL_HEIGHT = 5


def status_lines(results: Results, data: DataSet, width: int) -> list[Line]:
    """What stands above a result that is not, or not yet, about the data on screen."""
    if results.share_done is not None:
        words = "Outdated. Working " if results.report else "Working "
        return [[Span(words, "warning"), *progress_line(results.share_done, width - len(words))]]
    if results.data is data:
        return []
    words = "Outdated: press r to run again." if results.report else "Press r to run."
    return paragraph(words, width, "warning", "! ")


class _Sheet(NamedTuple):
    title: str
    page: Page
    table: Table | None = None


class ResultPane:
    """The answer stays put; the left and right arrows turn the sheets of detail below it."""

    def __init__(self) -> None:
        self._pager, self._turned = Pager(), 0
        self._sheets: list[_Sheet] = []
        self._made_for: tuple[Report, int, bool] | None = None

    def press(self, key: str) -> bool:
        if key in ("left", "right"):
            self._turned += 1 if key == "right" else -1
            self._pager.top = 0
            return True
        return self._pager.press(key)

    def in_view(self, report: Report) -> Report:
        """The report without its charts, and with only the table that is showing."""
        table = self._sheets[self._turned % len(self._sheets)].table if self._sheets else None
        kept = tuple(one for one in report.tables if table and one.name == table.name)
        return replace(report, tables=kept, charts=())

    def draw(
        self, canvas: Canvas, area: Area, results: Results, data: DataSet, *, focused: bool
    ) -> None:
        """Draw the borders too, since they depend on what there is to show."""
        report = results.report
        area, chart_boxes = _split(area, len(report.charts) if report else 0)
        width = area.inside().width
        lines = status_lines(results, data, width) + _answer(results, width)
        room = area.height - _LEAST_DETAIL_HEIGHT - 1
        has_detail = report is not None and bool(report.figures or report.tables) and room > 1
        if has_detail and len(lines) > room:
            lines[room - 1 :] = [[Span("! There is more: press v to read it all.", "warning")]]
        detail = area._replace(y=area.y + len(lines) + 1, height=area.height - len(lines) - 1)
        for box in (area, *chart_boxes, *[detail] * has_detail):
            canvas.box(box)
        canvas.caption(area, results.analysis.title)
        canvas.fill(area.inside(), lines)
        if report and has_detail:
            self._draw_detail(canvas, detail, report, focused)
        for box, chart in zip(chart_boxes, report.charts if report else (), strict=False):
            _draw_chart(canvas, box, plot.legible(chart))

    def _draw_detail(self, canvas: Canvas, box: Area, report: Report, focused: bool) -> None:
        inner = box.inside()
        roomy = inner.height >= len(report.figures) + 12
        made = self._made_for
        if made is None or made[0] is not report or made[1:] != (inner.width, roomy):
            self._made_for = report, inner.width, roomy
            self._sheets = _sheets(report, inner.width, roomy)
        index = self._turned % len(self._sheets)
        title, page, _ = self._sheets[index]
        note = f"{index + 1}/{len(self._sheets)} ←→" if len(self._sheets) > 1 else ""
        canvas.caption(box, title, note, "cursor" if focused else "heading")
        canvas.fill(inner, self._pager.window(page, inner.height))
        canvas.scroll_marks(box, self._pager.top, inner.height, len(page))


def _answer(results: Results, width: int) -> list[Line]:
    if results.report:
        return answer_lines(results.report, width)
    if results.problem:
        return [
            *paragraph(results.problem, width, "answer"),
            [],
            *paragraph(results.analysis.help, width, "dim"),
        ]
    return paragraph(results.analysis.help, width, "dim")


def _sheets(report: Report, width: int, roomy: bool) -> list[_Sheet]:
    """The main table, then the figures, then the other tables. With room, the first two join."""
    figures, notes = figure_lines(report.figures, width), note_lines(report, width)
    tables = [table for table in report.tables if table.rows]
    sheets = [_Sheet(table.title, Page(compact_block(table, width)), table) for table in tables]
    block = [*figures, *(GAP if figures and notes else []), *notes]
    if roomy and sheets and block:
        title, page, table = sheets[0]
        heading: list[Line] = [[], *paragraph(title, width, "heading")]
        return [_Sheet("Figures", Page(block, heading, *page.blocks), table), *sheets[1:]]
    if block or not sheets:
        sheets.insert(1, _Sheet("Figures", Page(block)))
    return sheets


def _split(area: Area, charts: int) -> tuple[Area, list[Area]]:
    """In a large window, take room beside or below the result for as many charts as fit."""
    if charts and area.width >= 105:
        width = min(max(area.width * 2 // 5, 50), 72)
        count = max(min(charts, (area.height - 1) // _LEAST_CHART_HEIGHT), 1)
        edges = [area.y + (area.height - 1) * index // count for index in range(count + 1)]
        boxes = [
            Area(area.x + width - 1, top, area.width - width + 1, bottom - top + 1)
            for top, bottom in pairwise(edges)
        ]
        return area._replace(width=width), boxes
    if charts and area.height >= 24 + _LEAST_CHART_HEIGHT:
        height = max(area.height * 2 // 5, _LEAST_CHART_HEIGHT)
        below = area._replace(y=area.bottom - height + 1, height=height)
        return area._replace(height=area.height - height + 1), [below]
    return area, []


def _draw_chart(canvas: Canvas, box: Area, chart: Chart) -> None:
    inner = box.inside()
    legend = plot.legend(chart, inner.width)
    canvas.caption(box, chart.title)
    canvas.fill(inner, plot.draw(chart, inner.width, inner.height - len(legend)) + legend)
