"""The browser of a table, such as a kit's parts: search, sort and edit, with the answer in view."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from csis_tui.engine.errors import InputError
from csis_tui.reports.lines import Span
from csis_tui.reports.styles import count
from csis_tui.studies.frame import Field, Problem, Row, RowTable, TableAction
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.commands import Command
from csis_tui.ui.results import Results
from csis_tui.ui.screens.common import finish, save_commands, undo_commands
from csis_tui.ui.screens.detail import DetailScreen
from csis_tui.ui.screens.dialogs import Option, Picker, Prompt
from csis_tui.ui.screens.listings import check_command, page_command
from csis_tui.ui.screens.table_screen import TableScreen
from csis_tui.ui.session import Session
from csis_tui.ui.shell import Shell
from csis_tui.ui.widgets.editor import Editor
from csis_tui.ui.widgets.entry import EDITING_KEYS, Entry, field_hint
from csis_tui.ui.widgets.grid import Grid


class BrowserScreen(TableScreen):
    """`jump` goes to a problem that the checks found, which may lie outside this table."""

    def __init__(
        self,
        shell: Shell,
        session: Session,
        table: RowTable,
        results: Results,
        jump: Callable[[Problem], None],
    ) -> None:
        super().__init__(shell, session, table, results)
        self._grid, self._jump = Grid(table, self.rows), jump
        self._entry = Entry(shell, self._commit, self._step)
        self._search: Editor | None = None

    def go_to(self, index: int | None, key: str) -> None:
        """Put the cursor on a row's field, in the detail form if it has no column."""
        if index is not None:
            self._grid.go_to(index)
            if key in self.table.columns:
                self._grid.column = self.table.columns.index(key)
            elif key:
                self._detail(key)

    def update(self) -> None:
        super().update()
        self._grid.follow(self.rows)

    def leave(self) -> None:
        self.results.cancel()

    def hint(self) -> str:
        index = self._grid.index
        if self._search:
            return "Type words to find, or compare a column: stock=0, cost>500, or cost= for empty."
        if index is None:
            return f"No {self.table.noun} to show. Press a to add one."
        return f"{self._grid.field.label}: {field_hint(self._grid.field, self.rows[index])}"

    def footer(self) -> list[tuple[str, str]]:
        if self._search:
            return [("Enter", "keep these rows"), ("Esc", "show all")]
        return EDITING_KEYS if self._entry.editor else [("Enter", "edit"), *super().footer()]

    def press(self, key: str) -> bool:
        grid = self._grid
        if self._search:
            self._search_key(self._search, key)
            return True
        if grid.index is not None and self._entry.press(key, grid.field, self.rows[grid.index]):
            if self._entry.error:
                self.shell.warn(f"{grid.field.label}: {self._entry.error}")
            return True
        if key == "escape" and grid.query:
            self._show_all()
            return True
        return grid.press(key)

    def draw(self, canvas: Canvas, area: Area) -> None:
        box, grid = self.draw_answer(canvas, area), self._grid
        canvas.box(box)
        total = (
            f"{len(grid.shown):,} of {len(self.rows):,}" if grid.query else f"{len(self.rows):,}"
        )
        row = f"row {grid.cursor.index + 1:,}" if grid.shown else ""
        canvas.caption(box, f"{self.table.label}: {total}", row)
        grid.draw(canvas, box, self._entry.editor)
        if self._search or grid.query:
            text = self._search.line(30) if self._search else [Span(grid.query)]
            canvas.write(box.x + 1, box.bottom, [Span(" Find: ", "key"), *text, Span(" ")], 50)

    def commands(self) -> list[Command]:
        shell, session, noun = self.shell, self.session, self.table.noun
        edits = [
            ("Find", self._find, "/", "find", f"Show only the {noun}s that match."),
            (
                "Sort by this column",
                self._sort,
                "o",
                "sort",
                "Rising, then falling, then as stored.",
            ),
            ("Form with every field", self._detail, "f", "form", f"All about this {noun}."),
            (f"Add a {noun}", self._add, "a", "add", "A new row, opened in the form."),
            ("Duplicate", self._duplicate, "d", "", f"A copy of this {noun}, opened in the form."),
            ("Delete", self._delete, "x", "", f"Remove this {noun}. Undo brings it back."),
            (
                "Change all shown",
                self._change_all,
                "w",
                "",
                "Give one field of every shown row a value.",
            ),
        ]
        study = session.data.study
        commands = [
            *(
                Command(label, action, keys=(key,), menu="Edit", footer=word, help=help)
                for label, action, key, word, help in edits
            ),
            *(
                Command(
                    action.label,
                    partial(self._act, action),
                    keys=(action.key,),
                    menu="Edit",
                    section="actions",
                    help=f"For {'this' if action.scope == 'cursor' else 'every shown'} {noun}.",
                )
                for action in study.actions
                if action.table == self.table.key
            ),
            *undo_commands(shell, session, "Edit"),
            *(replace(command, footer="") for command in save_commands(shell, session)),
            check_command(shell, session, self._jump),
            *(page_command(shell, session, one, "Print") for one in study.analyses if one.page),
        ]
        return finish(self, commands)

    def _index(self) -> int:
        if self._grid.index is None:
            raise InputError(f"There is no {self.table.noun} here. Press a to add one.")
        return self._grid.index

    def _commit(self, field: Field, value: Any) -> None:
        self.change(self._index(), field, value)

    def _step(self, step: int) -> None:
        self._grid.press("down" if step > 0 else "up")

    def _store(self, rows: Sequence[Row], description: str) -> None:
        self.session.edit(self.session.data.with_rows(self.table.key, rows), description)
        self._grid.follow(self.rows)

    def _find(self) -> None:
        self._search = Editor(self._grid.query, selected=True)

    def _search_key(self, editor: Editor, key: str) -> None:
        if key in ("escape", "ctrl+c"):
            self._show_all()
        elif key in ("enter", "down", "tab"):
            self._search = None
        elif editor.press(key) and editor.text != self._grid.query:
            self._grid.cursor.index = 0
            self._grid.arrange(editor.text, self._grid.order)

    def _show_all(self) -> None:
        index, self._search = self._grid.index, None
        self._grid.arrange("", self._grid.order)
        self.go_to(index, "")

    def _sort(self) -> None:
        grid = self._grid
        if grid.order is None or grid.order[0] is not grid.field:
            grid.arrange(grid.query, (grid.field, False))
        else:
            grid.arrange(grid.query, None if grid.order[1] else (grid.field, True))
        grid.cursor.index = 0

    def _detail(self, key: str = "") -> None:
        self._index()
        self.shell.push(DetailScreen(self, self._grid, key))

    def _insert(self, index: int, row: Row, description: str) -> None:
        self._store((*self.rows[:index], row, *self.rows[index:]), description)
        self._grid.go_to(index)
        self._detail()

    def _add(self) -> None:
        self._insert(len(self.rows), {}, f"the new {self.table.noun}")

    def _duplicate(self) -> None:
        index, key = self._index(), self.table.name_key
        row = self.rows[index]
        copy = {**row, key: f"{row[key]} copy"} if isinstance(row.get(key), str) else row
        self._insert(index + 1, copy, f"the copy of {self.table.place(row, index)}")

    def _delete(self) -> None:
        index = self._index()
        place = self.table.place(self.rows[index], index)
        self._store(self.rows[:index] + self.rows[index + 1 :], f"the deletion of {place}")
        self.shell.say(f"Deleted {place}. Press u to undo.")

    def _change_all(self) -> None:
        self._index()
        fields = [field for field in self.table.fields if not field.hidden]
        options = [Option(field.label, field, field.unit, field.help) for field in fields]
        heading = f"Change what, in {count(len(self._grid.shown), self.table.noun)}?"

        def ask(field: Field) -> None:
            self._ask(field, f"the change to {field.label}", self._grid.shown, field.put)

        self.shell.push(Picker(self.shell, heading, options, ask, fields.index(self._grid.field)))

    def _act(self, action: TableAction) -> None:
        first = self._index()
        targets = [first] if action.scope == "cursor" else self._grid.shown
        description = f'"{action.label}"'
        if action.ask:
            self._ask(action.ask, description, targets, action.apply)
        else:
            self._rewrite(description, targets, lambda row: action.apply(row, None))
            if action.scope == "cursor":
                self._step(1)

    def _ask(
        self, field: Field, description: str, targets: list[int], apply: Callable[[Row, Any], Row]
    ) -> None:
        def accept(text: str) -> None:
            value = field.read(text)
            if value is None and field.required:
                raise InputError(f"Give {field.type.describe()}.")
            self._rewrite(description, targets, lambda row: apply(row, value))

        heading = f"{field.label}, for {count(len(targets), self.table.noun)}"
        self.shell.push(Prompt(self.shell, heading, field_hint(field, {}), accept))

    def _rewrite(self, description: str, targets: list[int], change: Callable[[Row], Row]) -> None:
        before, rows = self.rows, list(self.rows)
        for index in targets:
            rows[index] = change(rows[index])
        changed = sum(rows[index] != before[index] for index in targets)
        self._store(rows, description)
        undo = " Press u to undo." if changed else ""
        self.shell.say(f"Changed {count(changed, self.table.noun)}.{undo}")
