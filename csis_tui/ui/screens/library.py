"""The first screen: the saved data sets and the examples."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from csis_tui.engine.errors import InputError
from csis_tui.files.library import Entry
from csis_tui.reports.lines import Line, Span, fit
from csis_tui.studies import KINDS
from csis_tui.ui import opening
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.commands import Command
from csis_tui.ui.screens.common import finish
from csis_tui.ui.screens.dialogs import Answer, Prompt, Question
from csis_tui.ui.shell import Screen, Shell
from csis_tui.ui.widgets.editor import Editor
from csis_tui.ui.widgets.scrolling import Cursor


class LibraryScreen(Screen):
    """Always at the bottom of the stack."""

    topic = "index"

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._entries = shell.library.entries()
        self._cursor, self._filter, self._typing = Cursor(), Editor(), False

    def title(self) -> str:
        return "CSIS spares planner"

    def resume(self) -> None:
        # A filter left on would hide what has just been saved.
        shown = self._shown()
        self._filter, self._typing = Editor(), False
        self._reload(shown[self._cursor.index].path if shown else None)

    def hint(self) -> str:
        shown = self._shown()
        if not shown:
            return "Nothing matches. Press Esc to see everything."
        entry = shown[self._cursor.index]
        question = KINDS.get(entry.kind, "This file cannot be read; open it to see why")
        return f"{question}. {entry.notes}"

    def footer(self) -> list[tuple[str, str]]:
        return [("Enter", "open"), ("Esc", "show all")] if self._typing else super().footer()

    def press(self, key: str) -> bool:
        if key == "escape":
            self._filter, self._typing = Editor(), False
        elif key == "enter":
            self._typing = False
            return False
        elif self._typing and self._filter.press(key):
            self._cursor = Cursor()
        elif self._cursor.press(key, len(self._shown())):
            self._typing = False
        else:
            return False
        return True

    def commands(self) -> list[Command]:
        shell = self.shell
        own = [
            ("Rename", self._rename, "r", "Give this data set another name."),
            ("Duplicate", self._duplicate, "d", "Make a copy of your own under another name."),
            ("Delete", self._delete, "x", "Move this data set out of the library."),
        ]
        commands = [
            Command(
                "Retrieve",
                lambda: opening.open_path(shell, self._entry().path),
                keys=("enter",),
                menu="Input",
                footer="open",
                help="Open the data set at the cursor.",
            ),
            replace(opening.new_command(shell), footer="new"),
            replace(opening.import_command(shell), footer="import"),
            opening.open_file_command(shell),
            Command(
                "Find",
                self._find,
                keys=("/",),
                menu="Input",
                footer="find",
                help="Narrow the list.",
            ),
            *(
                Command(label, action, keys=(key,), menu="Input", section="own", help=help)
                for label, action, key, help in own
            ),
        ]
        return finish(self, commands, nested=False)

    def draw(self, canvas: Canvas, area: Area) -> None:
        inner, shown = area.inside(1), self._shown()
        width = min(inner.width - 34, 60)

        def row(name: str, kind: str, place: str) -> str:
            return fit(f" {fit(name, width)} {fit(kind, 8)} {place}", inner.width - 1)

        lines: list[Line] = [[Span(" " + row("Name", "Kind", "File"), "heading")]]
        for index in self._cursor.window(len(shown), inner.height - 1):
            entry, here = shown[index], index == self._cursor.index
            text = row(entry.name, entry.kind, "(example)" if entry.example else entry.path.name)
            lines.append([Span((">" if here else " ") + text, "cursor" if here else "")])
        canvas.box(area)
        canvas.caption(area, "Library: open a data set, or press n for a new one")
        canvas.fill(inner, lines)
        canvas.scroll_marks(area, self._cursor.top, inner.height - 1, len(shown))
        if self._typing or self._filter.text:
            text_line = self._filter.line(30) if self._typing else [Span(self._filter.text)]
            canvas.write(1, area.bottom, [Span(" Find: ", "key"), *text_line, Span(" ")], 38)

    def _shown(self) -> list[Entry]:
        words = self._filter.text.casefold().split()
        return [
            entry
            for entry in self._entries
            if all(
                word in f"{entry.name} {entry.kind} {entry.path.stem}".casefold() for word in words
            )
        ]

    def _entry(self) -> Entry:
        if not (shown := self._shown()):
            raise InputError("Nothing matches. Press Esc to see everything.")
        return shown[self._cursor.index]

    def _reload(self, path: Path | None = None) -> None:
        """Read the folder again, since saving or a colleague may have changed it."""
        shown = self._shown()
        wanted = path or (shown[self._cursor.index].path if shown else None)
        self._entries = self.shell.library.entries()
        paths = [entry.path for entry in self._shown()]
        self._cursor.index = paths.index(wanted) if wanted in paths else 0

    def _find(self) -> None:
        self._typing = True

    def _ask_name(self, heading: str, offered: str, act: Callable[[Path, str], Path]) -> None:
        path = self._entry().path

        def accept(name: str) -> None:
            if not name:
                raise InputError("Type a name.")
            made = act(path, name)
            self._filter, self._cursor = Editor(), Cursor()
            self._reload(made)

        self.shell.push(Prompt(self.shell, heading, "The new name:", accept, offered))

    def _own_entry(self) -> Entry:
        if self._entry().example:
            raise InputError("An example stays as it is. Press d for a copy of your own.")
        return self._entry()

    def _rename(self) -> None:
        self._ask_name("Rename", self._own_entry().name, self.shell.library.rename)

    def _duplicate(self) -> None:
        self._ask_name("Duplicate", f"{self._entry().name} copy", self.shell.library.duplicate)

    def _delete(self) -> None:
        entry = self._own_entry()

        def delete() -> None:
            moved = self.shell.library.delete(entry.path)
            self._reload()
            self.shell.say(f"Deleted. Should you want it back, it is {moved}")

        answers = Answer("k", "Keep it"), Answer("d", "Delete it", delete)
        self.shell.push(Question(self.shell, "Delete?", f"Delete {entry.name}?", *answers))
