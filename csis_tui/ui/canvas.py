"""A grid of cells that screens draw on."""

from collections.abc import Iterable
from typing import NamedTuple

from rich.cells import cell_len

from csis_tui.reports.lines import Line, Span, fit, printable, width_of


class Area(NamedTuple):
    """A rectangle of cells."""

    x: int
    y: int
    width: int
    height: int

    @property
    def bottom(self) -> int:
        return self.y + self.height - 1

    @property
    def right(self) -> int:
        return self.x + self.width - 1

    def inside(self, across: int = 2) -> "Area":
        """What is left within a border, with a margin at the sides."""
        width, height = max(self.width - 2 * across, 1), max(self.height - 2, 1)
        return Area(self.x + across, self.y + 1, width, height)


# Which of up, down, left and right each line character reaches, so that borders can join.
_ARMS = {"│": "ud", "─": "lr", "┌": "dr", "┐": "dl", "└": "ur", "┘": "ul"}
_ARMS |= {"├": "udr", "┤": "udl", "┬": "dlr", "┴": "ulr", "┼": "udlr"}
_JOINS = {frozenset(arms): glyph for glyph, arms in _ARMS.items()}


class Canvas:
    """Each cell has a character and a role. The second cell of a wide character is empty."""

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.characters = [[" "] * width for _ in range(height)]
        self.roles = [[""] * width for _ in range(height)]

    def write(self, x: int, y: int, line: Line, width: int | None = None) -> None:
        """Draw a line, cut at `width` and at the edge. No control character gets through."""
        if not 0 <= y < self.height or x < 0:
            return
        end = self.width if width is None else min(x + width, self.width)
        for span in line:
            if x >= end:
                return
            cells = _cells(printable(span.text))
            if cells[end - x : end - x + 1] == [""]:
                cells[end - x - 1] = " "
            self._put(x, y, cells[: end - x], span.role)
            x += len(cells)

    def fill(self, area: Area, lines: Iterable[Line]) -> None:
        """Draw as many lines as fit in an area."""
        for y, line in zip(range(area.y, area.bottom + 1), lines, strict=False):
            self.write(area.x, y, line, area.width)

    def clear(self, area: Area) -> None:
        self.fill(area, [[Span(" " * area.width)]] * area.height)

    def box(self, area: Area) -> None:
        """A border, joined to any that it touches."""
        for y, corners in ((area.y, "┌┐"), (area.bottom, "└┘")):
            for x, glyph in enumerate(corners[0] + "─" * (area.width - 2) + corners[1], area.x):
                self._join(x, y, glyph)
        for y in range(area.y + 1, area.bottom):
            self._join(area.x, y, "│")
            self._join(area.right, y, "│")

    def caption(self, area: Area, title: str, note: str = "", role: str = "heading") -> None:
        """A title on the top border of an area, and a note at its right."""
        room = area.width - 4 - (width_of(note) + 3 if note else 0)
        if title:
            self.write(area.x + 1, area.y, [Span(f" {fit(title, room).rstrip()} ", role)])
        if note:
            self.write(area.right - width_of(note) - 3, area.y, [Span(f" {note} ", "key")])

    def scroll_marks(self, area: Area, top: int, shown: int, total: int) -> None:
        """Arrows on an area's right border where there is more above or below."""
        if top > 0:
            self.write(area.right, area.y + 1, [Span("↑", "key")])
        if top + shown < total:
            self.write(area.right, area.bottom - 1, [Span("↓", "key")])

    def text(self) -> str:
        """The picture without its roles."""
        return "\n".join("".join(row).rstrip() for row in self.characters)

    def _join(self, x: int, y: int, glyph: str) -> None:
        if 0 <= y < self.height and 0 <= x < self.width:
            if self.roles[y][x] == "border":
                glyph = _JOINS[frozenset(_ARMS[glyph] + _ARMS[self.characters[y][x]])]
            self._put(x, y, [glyph], "border")

    def _put(self, x: int, y: int, cells: list[str], role: str) -> None:
        row, end = self.characters[y], x + len(cells)
        if not cells:
            return
        # Half of a wide character that is drawn over cannot stay.
        if row[x] == "":
            row[x - 1] = " "
        if end < self.width and row[end] == "":
            row[end] = " "
        row[x:end] = cells
        self.roles[y][x:end] = [role] * len(cells)


def _cells(text: str) -> list[str]:
    if width_of(text) == len(text) and (text.isascii() or all(map(cell_len, set(text)))):
        return list(text)
    cells: list[str] = []
    for character in text:
        if width := cell_len(character):
            cells += [character, ""][:width]
        elif cells and cells[-1] and "\u0300" <= character <= "\u1dff":
            cells[-1] += character  # an accent; joiners and selectors would change the width
    return cells
