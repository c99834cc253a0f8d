"""A chart at full size, with a cursor that reads its values."""

from collections.abc import Sequence
from dataclasses import replace

from csis_tui.reports import plot
from csis_tui.reports.lines import Line, Span, fit
from csis_tui.reports.model import Chart, Report, Series, Table
from csis_tui.reports.styles import interval, show
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.commands import Command
from csis_tui.ui.printing import print_commands
from csis_tui.ui.screens.common import finish
from csis_tui.ui.screens.dialogs import Waiting
from csis_tui.ui.screens.page import PageScreen
from csis_tui.ui.shell import Screen, Shell


class ChartScreen(Screen):
    """Shows one of several charts that belong to a report."""

    topic = "app#charts"

    def __init__(
        self, shell: Shell, report: Report, charts: Sequence[Chart], index: int = 0
    ) -> None:
        super().__init__(shell)
        self._report, self._charts, self._rival = report, charts, 0
        self._open(index)

    def _open(self, index: int) -> None:
        self._index = index % len(self._charts)
        chart = self._charts[self._index]
        self._xs = sorted({x for series in chart.series for x in series.x}) or [0.0]
        focus = self._xs[0] if chart.focus is None else chart.focus
        self._at = min(range(len(self._xs)), key=lambda at: abs(self._xs[at] - focus))

    @property
    def _crowded(self) -> bool:
        return len(self._charts[self._index].series) > plot.MOST_LEGIBLE_SERIES

    @property
    def _chart(self) -> Chart:
        """Of many lines, the first and one other; once those are gone through, all of them."""
        chart = self._charts[self._index]
        rival = (self._rival + 1) % len(chart.series) if self._crowded else 0
        return replace(chart, series=(chart.series[0], chart.series[rival])) if rival else chart

    def _next_rival(self) -> None:
        self._rival += 1

    def title(self) -> str:
        return self._report.name

    def hint(self) -> str:
        if self._report.warnings:
            return f"! {self._report.warnings[0]}"
        if len(self._charts) == 1:
            return ""
        return f"Next: {self._charts[(self._index + 1) % len(self._charts)].title}."

    def press(self, key: str) -> bool:
        last = len(self._xs) - 1
        leap = max(last // 10, 1)
        steps = {
            "left": -1,
            "right": 1,
            "pageup": -leap,
            "pagedown": leap,
            "home": -last,
            "end": last,
        }
        charts = {"down": 1, "tab": 1, "up": -1, "shift+tab": -1}
        if key in steps:
            self._at = max(min(self._at + steps[key], last), 0)
        elif key in charts:
            self._open(self._index + charts[key])
        return key in steps or key in charts

    def commands(self) -> list[Command]:
        commands = print_commands(self.shell, self._printed)
        if self._crowded:
            commands.append(Command("Next line", self._next_rival, keys=(" ",), footer="next line"))
        if self._chart.detail:
            commands.append(
                Command("Open this point", self._detail, keys=("enter",), footer="open")
            )
        return finish(self, commands)

    def footer(self) -> list[tuple[str, str]]:
        others = [("↑↓", "other charts")] if len(self._charts) > 1 else []
        *own, helping, back = super().footer()
        return [("←→", "cursor"), *own, *others, ("p", "print"), helping, back]

    def draw(self, canvas: Canvas, area: Area) -> None:
        inner, chart = area.inside(), self._chart
        reading = self._reading(inner.width)
        lines = plot.draw(chart, inner.width, inner.height - len(reading), self._xs[self._at])
        canvas.box(area)
        several = len(self._charts) > 1
        canvas.caption(area, chart.title, f"{self._index + 1} of {len(self._charts)}" * several)
        canvas.fill(inner, lines)
        canvas.fill(inner._replace(y=inner.bottom - len(reading) + 1, height=len(reading)), reading)

    def _reading(self, width: int) -> list[Line]:
        """The values at the cursor, which double as the legend."""
        chart, x = self._chart, self._xs[self._at]
        entries = [(Span("^", "cursor"), f"{chart.x_label}: {show(x, chart.x_style)}")]
        for index, series in enumerate(chart.series):
            # A steady width keeps the chart from jumping as the cursor moves.
            value = fit(self._value(series, x), 18 if series.band else 9)
            entries.append((plot.mark(chart, index), f"{series.name}: {value}"))
        if chart.target is not None:
            entries.append((plot.TARGET_MARK, f"Target: {show(chart.target, chart.y_style)}"))
        return plot.flow(entries, width)

    def _value(self, series: Series, x: float) -> str:
        at = series.x.index(x) if x in series.x else None
        if at is None or series.y[at] is None:
            return "none"
        text = show(series.y[at], self._chart.y_style)
        return f"{text} {interval(series.band[at], self._chart.y_style)}" if series.band else text

    def _printed(self) -> Report:
        return replace(self._report, charts=(self._chart,), tables=())

    def _detail(self) -> None:
        chart, x = self._chart, self._xs[self._at]
        first, detail = chart.series[0], chart.detail
        if detail is None or x not in first.x:
            return
        summary = (
            f"{chart.x_label} {show(x, chart.x_style)} gives {chart.y_label.lower()} "
            f"{self._value(first, x)}."
        )

        def opened(table: Table) -> None:
            report = replace(
                self._report, summary=summary, figures=(), tables=(table,), charts=(), notes=()
            )
            self.shell.push(PageScreen(self.shell, report, self.topic))

        self.shell.push(
            Waiting(self.shell, chart.title, lambda _: detail(first.x.index(x)), opened)
        )
