"""What the browser and the detail form share: one table of the open data set, under its answer."""

from typing import Any

from csis_tui.reports.lines import Line, Span, fit, paragraph, text_of
from csis_tui.studies.frame import Field, Rows, RowTable
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.results import Results
from csis_tui.ui.session import Session
from csis_tui.ui.shell import Screen, Shell

_ANSWER_HEIGHT = 2


class TableScreen(Screen):
    """`results` is of an analysis that follows each edit if it is quick."""

    topic = "app#tables"

    def __init__(self, shell: Shell, session: Session, table: RowTable, results: Results) -> None:
        super().__init__(shell)
        self.session, self.table, self.results = session, table, results

    @property
    def rows(self) -> Rows:
        return self.session.data.rows(self.table.key)

    def title(self) -> str:
        return self.session.data.name

    def update(self) -> None:
        if self.results.analysis.live:
            self.results.follow(self.session.data)

    def change(self, index: int, field: Field, value: Any) -> None:
        """Set one field of one row."""
        row = self.rows[index]
        changed = self.session.data.with_row(self.table.key, index, field.put(row, value))
        self.session.edit(changed, f"the change to {field.label} of {self.table.place(row, index)}")

    def draw_answer(self, canvas: Canvas, area: Area) -> Area:
        """Draw the live answer, and give the area that is left."""
        canvas.fill(Area(1, area.y, area.width - 2, _ANSWER_HEIGHT), self._answer(area.width - 2))
        return area._replace(y=area.y + _ANSWER_HEIGHT, height=area.height - _ANSWER_HEIGHT)

    def _answer(self, width: int) -> list[Line]:
        results = self.results
        if not results.analysis.live:
            units = self.table.units(self.session.data.values) if self.table.units else ""
            return paragraph(f"{self.table.help} {units}", width)
        report = results.report
        text, role = (report.summary, "answer") if report else (results.problem, "warning")
        if report and report.warnings:
            text += " ! There are warnings on the main screen."
        if results.data is not self.session.data:
            text, role = f"(Outdated; working) {text}" if text else "Working", "dim"
        first, *rest = paragraph(text, width, role)
        return [first, [Span(fit(" ".join(map(text_of, rest)), width), role)]]
