"""Every field of one row, as a form."""

from csis_tui.reports.styles import sentence_case
from csis_tui.studies.frame import Row
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.commands import Command
from csis_tui.ui.screens.common import finish, save_commands, undo_commands
from csis_tui.ui.screens.table_screen import TableScreen
from csis_tui.ui.widgets.entry import EDITING_KEYS
from csis_tui.ui.widgets.form import Form
from csis_tui.ui.widgets.grid import Grid

_FORM_WIDTH = 64


class DetailScreen(TableScreen):
    """Shows the row at the browser's cursor, and moves that cursor to step through the rows."""

    def __init__(self, browser: TableScreen, grid: Grid, key: str = "") -> None:
        super().__init__(browser.shell, browser.session, browser.table, browser.results)
        self._grid, self._count = grid, len(self.rows)
        self._form = Form(
            self.shell,
            lambda: self.table.fields_for(self.session.data.values),
            self._row,
            lambda field, value: self.change(self._index, field, value),
            folds=False,
        )
        self._form.go_to(key)

    @property
    def _index(self) -> int:
        return self._grid.index or 0

    def _row(self) -> Row:
        return self.rows[self._index]

    def update(self) -> None:
        super().update()
        self._grid.follow(self.rows)
        if len(self.rows) != self._count:  # an undo has taken a row away or put one back
            self.close()

    def leave(self) -> None:
        if len(self.rows) == self._count and not self._row():
            kept = self.rows[: self._index] + self.rows[self._index + 1 :]
            empty = f"the dropping of an empty {self.table.noun}"
            self.session.edit(self.session.data.with_rows(self.table.key, kept), empty)

    def hint(self) -> str:
        return self._form.hint()

    def press(self, key: str) -> bool:
        if not self._form.entry.editor:
            if key in ("left", "right"):
                return self._grid.press("down" if key == "right" else "up")
            key = {"tab": "down", "shift+tab": "up"}.get(key, key)
        return self._form.press(key)

    def commands(self) -> list[Command]:
        session = self.session
        return finish(
            self, save_commands(self.shell, session) + undo_commands(self.shell, session, "Input")
        )

    def footer(self) -> list[tuple[str, str]]:
        if self._form.entry.editor:
            return EDITING_KEYS
        return [
            ("Enter", "edit"),
            ("Del", "clear"),
            ("←→", f"other {self.table.noun}s"),
            *super().footer(),
        ]

    def draw(self, canvas: Canvas, area: Area) -> None:
        area = self.draw_answer(canvas, area)
        width = min(area.width, _FORM_WIDTH)
        box = area._replace(x=(area.width - width) // 2, width=width)
        place = self.table.place(self._row(), self._index)
        canvas.box(box)
        position = f"{self._grid.cursor.index + 1:,} of {len(self._grid.shown):,}"
        canvas.caption(box, sentence_case(place), position)
        self._form.draw(canvas, box)
