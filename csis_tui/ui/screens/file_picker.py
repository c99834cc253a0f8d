"""Choosing a file with the keyboard."""

import os
from collections.abc import Callable
from pathlib import Path

from csis_tui.engine.errors import InputError
from csis_tui.files.disk import reason
from csis_tui.files.places import typed_path
from csis_tui.reports.lines import Line, Span, fit
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.screens.dialogs import Dialog
from csis_tui.ui.shell import Shell
from csis_tui.ui.widgets.editor import Editor
from csis_tui.ui.widgets.scrolling import Cursor


class FilePicker(Dialog):
    """Walk the folders with the arrows, or type part of a name, or a whole path."""

    def __init__(
        self, shell: Shell, heading: str, chosen: Callable[[Path], object], help: str
    ) -> None:
        super().__init__(shell, heading)
        self._chosen, self._help = chosen, help
        self._names: list[str] = []
        self._cursor, self._typed_folder = Cursor(), ""
        self._enter(Path.cwd())

    def hint(self) -> str:
        return self._help

    def footer(self) -> list[tuple[str, str]]:
        return [("↑↓", "move"), ("Type", "a name or path"), ("Enter", "open"), ("Esc", "cancel")]

    def take(self, key: str) -> None:
        if key == "enter":
            self._open()
        elif key == "tab" and self._names:
            self._editor = Editor(self._typed_folder + self._names[self._cursor.index])
            self._list()
        elif key in ("backspace", "left") and not self._editor.text:
            self._enter(self._folder.parent)
        elif key in ("home", "end") or not self._cursor.press(key, len(self._names)):
            self._editor.press(key)
            self._list()

    def draw(self, canvas: Canvas, area: Area) -> None:
        box = self.frame(canvas, area, min(area.width - 10, 90), area.height - 4)
        inner = box.inside()
        place = str(self._listed)
        place = place if len(place) <= inner.width else "…" + place[1 - inner.width :]
        lines: list[Line] = [
            [Span(place, "dim")],
            [Span("> ", "key"), *self._editor.line(inner.width - 2)],
        ]
        for index in self._cursor.window(len(self._names), inner.height - 2):
            here = index == self._cursor.index
            text = fit(f"{'>' if here else ' '} {self._names[index]}", inner.width)
            lines.append([Span(text, "cursor" if here else "")])
        canvas.fill(inner, lines if self._names else [*lines, [Span(f"  {self._why_none}", "dim")]])
        canvas.scroll_marks(box, self._cursor.top, inner.height - 2, len(self._names))

    def _enter(self, folder: Path) -> None:
        self._folder, self._editor = Path(os.path.realpath(folder)), Editor()
        self._list()

    def _list(self) -> None:
        """The entries of the folder that the typed text leads to, narrowed by its last part."""
        text = self._editor.text
        part = os.path.basename(text)  # noqa: PTH119 (a Path would drop a final slash)
        self._typed_folder = text.removesuffix(part)
        self._listed = self._folder / typed_path(self._typed_folder)
        self._cursor, self._names, self._why_none = Cursor(), [], "Nothing matches."
        try:
            with os.scandir(self._listed) as entries:
                names = [entry.name + os.sep * entry.is_dir() for entry in entries]
        except (OSError, ValueError) as error:
            self._why_none = f"Cannot list this folder: {reason(error)}."
            return
        names = [name for name in names if part.startswith(".") or not name.startswith(".")]
        names.sort(
            key=lambda name: (name.rstrip(os.sep) != part, name.endswith(os.sep), name.casefold())
        )
        self._names = [
            name for name in [*names, os.pardir + os.sep] if part.casefold() in name.casefold()
        ]

    def _open(self) -> None:
        if not self._names:
            raise InputError(f"There is no file {self._editor.text}.")
        name = self._names[self._cursor.index]
        if name.endswith(os.sep):
            self._enter(self._listed / name)
        else:
            self.close()
            self._chosen(self._listed / name)
