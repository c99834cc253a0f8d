"""One line of text being typed."""

from csis_tui.reports.lines import Line, Span, printable, width_of
from csis_tui.ui.commands import is_text

_LONGEST = 20_000


class Editor:
    """With `selected`, typing replaces the text, as in a spreadsheet; an arrow key keeps it."""

    def __init__(self, text: str = "", *, selected: bool = False) -> None:
        self.text, self.position = text, len(text)
        self.selected = selected and bool(text)

    def press(self, key: str) -> bool:
        """Take a key that edits or moves, and say whether it was one."""
        before, after = self.text[: self.position], self.text[self.position :]
        if self.selected and (is_text(key) or key in ("backspace", "delete")):
            before = after = ""
        if is_text(key):
            before += printable(key.strip("\r\n"))[: max(_LONGEST - len(before + after), 0)]
        elif key == "backspace":
            before = before[:-1]
        elif key == "delete":
            after = after[1:]
        elif key == "ctrl+u":
            before = after = ""
        elif key == "left":
            before, after = before[:-1], before[-1:] + after
        elif key == "right":
            before, after = before + after[:1], after[1:]
        elif key in ("home", "ctrl+a"):
            before, after = "", before + after
        elif key in ("end", "ctrl+e"):
            before, after = before + after, ""
        else:
            return False
        self.text, self.position, self.selected = before + after, len(before), False
        return True

    def point_at(self, column: int | None) -> None:
        """Put the caret on a column that counts from 1, if there is one."""
        if column is not None:
            self.position, self.selected = min(max(column - 1, 0), len(self.text)), False

    def line(self, width: int) -> Line:
        """The text around the caret, in exactly `width` columns."""
        start = max(self.position - width + 1, 0)
        while start < self.position and width_of(self.text[start : self.position]) >= width:
            start += 1
        return self._piece(start, width)

    def lines(self, width: int, most: int) -> list[Line]:
        """The text over several lines, at most `most` of them around the caret."""
        count, current = len(self.text) // width + 1, self.position // width
        first = max(min(current - most + 1, count - most), 0)
        return [self._piece(row * width, width) for row in range(first, min(first + most, count))]

    def _piece(self, start: int, width: int) -> Line:
        text = printable(self.text[start : start + width])
        text += " " * (width - width_of(text))
        at = self.position - start
        if not 0 <= at < len(text):
            return [Span(text, "cursor" if self.selected else "edit")]
        return [
            Span(text[:at], "cursor" if self.selected else "edit"),
            Span(text[at], "cursor"),
            Span(text[at + 1 :], "edit"),
        ]
