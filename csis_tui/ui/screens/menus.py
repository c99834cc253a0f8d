"""The pull-down menus, the command palette, and the commands that every full screen has."""

from functools import partial

from csis_tui.reports.lines import Line, Span, fit, width_of
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.commands import Command
from csis_tui.ui.screens.dialogs import Option, Picker
from csis_tui.ui.shell import Screen, Shell, menu_columns
from csis_tui.ui.widgets.scrolling import Cursor, window_top


class Menu(Screen):
    """A pull-down. The left and right arrows walk the bar."""

    overlay = True

    def __init__(self, shell: Shell, commands: list[Command], menu: str) -> None:
        super().__init__(shell)
        self._commands, self._columns = commands, menu_columns(commands)
        self._open(menu)

    def _open(self, menu: str) -> None:
        self.shell.open_menu = self._menu = menu
        self._items = [command for command in self._commands if command.menu == menu]
        self._cursor, self._top = Cursor(), 0

    def leave(self) -> None:
        self.shell.open_menu = ""

    def hint(self) -> str:
        return self._items[self._cursor.index].help

    def footer(self) -> list[tuple[str, str]]:
        return [("↑↓", "move"), ("←→", "other menus"), ("Enter", "choose"), ("Esc", "close")]

    def press(self, key: str) -> bool:
        menus, count = list(self._columns), len(self._items)
        by_key = [item for item in self._items if key in item.keys[:1] and len(key) == 1]
        if key in ("escape", "ctrl+c"):
            self.close()
        elif key == "enter" or by_key:
            self.close()
            (by_key[0] if by_key else self._items[self._cursor.index]).action()
        elif key in ("left", "right"):
            self._open(
                menus[(menus.index(self._menu) + (1 if key == "right" else -1)) % len(menus)]
            )
        elif key in ("up", "down"):
            self._cursor.index = (self._cursor.index + (1 if key == "down" else -1)) % count
        elif not self._cursor.press(key, count):
            self._jump(key)
        return True

    def _jump(self, letter: str) -> None:
        """To the next item that starts with a letter, or else to the menu that does."""
        count = len(self._items)
        order = [(self._cursor.index + step) % count for step in range(1, count + 1)]
        items = [index for index in order if self._items[index].label[0].lower() == letter]
        menus = [menu for menu in self._columns if menu[0].lower() == letter]
        if items:
            self._cursor.index = items[0]
        elif menus:
            self._open(menus[0])

    def draw(self, canvas: Canvas, area: Area) -> None:
        wanted = max(width_of(item.label) + len(item.key) for item in self._items) + 8
        width = min(wanted, area.width)
        lines: list[Line] = []
        for index, item in enumerate(self._items):
            if index and item.section != self._items[index - 1].section:
                lines.append([Span("─" * (width - 2), "border")])
            here = index == self._cursor.index
            if here:
                row = len(lines)
            marker = ">" if here else "•" if item.current else " "
            text = f"{marker} {fit(item.label, width - 6 - len(item.key))} {item.key} "
            lines.append([Span(text, "cursor" if here else "")])
        x = min(self._columns[self._menu], area.width - width)
        box = Area(x, area.y, width, min(len(lines) + 2, area.height))
        self._top = window_top(self._top, row, row, box.height - 2, len(lines))
        canvas.clear(box)
        canvas.box(box)
        canvas.fill(box.inside(1), lines[self._top :])
        canvas.scroll_marks(box, self._top, box.height - 2, len(lines))


def with_menus(shell: Shell, commands: list[Command]) -> list[Command]:
    """The commands, with the palette and a key for each menu that they fill."""
    palette = Command(
        "Find a command",
        lambda: _palette(shell, listed),
        keys=(":", "ctrl+p"),
        menu="Help",
        help="Every command of this screen with its key. Type to narrow the list.",
    )
    listed = [*commands, palette]
    openers = [
        Command(
            f"{menu} menu",
            partial(_pull_down, shell, listed, menu),
            keys=(menu[0].lower(), *(("f10",) if not column else ())),
        )
        for menu, column in menu_columns(listed).items()
    ]
    return listed + openers


def menu_keys(commands: list[Command]) -> tuple[str, str]:
    """The footer's entry for the menus."""
    return " ".join(menu[0].lower() for menu in menu_columns(commands) if menu != "Help"), "menus"


def _pull_down(shell: Shell, commands: list[Command], menu: str) -> None:
    shell.push(Menu(shell, commands, menu))


def _palette(shell: Shell, commands: list[Command]) -> None:
    options = [
        Option(command.label, command, f"{command.menu:<9}{command.key}", command.help)
        for command in commands
    ]
    shell.push(Picker(shell, "Commands and their keys", options, lambda command: command.action()))
