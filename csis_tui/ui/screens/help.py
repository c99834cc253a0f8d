"""The manual on screen."""

from csis_tui.engine.errors import InputError
from csis_tui.reports.lines import Line, Page, Span, text_of
from csis_tui.ui import manual
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.commands import Command
from csis_tui.ui.screens.dialogs import Option, Picker, Prompt
from csis_tui.ui.shell import Screen, Shell
from csis_tui.ui.widgets.scrolling import Pager

_MOST_WIDTH = 100


class HelpScreen(Screen):
    """Opens at a topic, written "page" or "page#words of a heading"."""

    def __init__(self, shell: Shell, topic: str) -> None:
        super().__init__(shell)
        name, _, section = topic.partition("#")
        self._width, self._pager, self._sought = 76, Pager(), ""
        self._go(name if name in manual.topic_names() else "index", 0)
        self._pager.top = self._topic.find(section)

    @property
    def _topic(self) -> manual.Topic:
        return manual.topic(self._name, self._width)

    def title(self) -> str:
        return "Help"

    def hint(self) -> str:
        return f"Page {manual.topic_names().index(self._name) + 1} of {len(manual.topic_names())}."

    def press(self, key: str) -> bool:
        if key in ("left", "right"):
            names = manual.topic_names()
            self._go(
                names[(names.index(self._name) + (1 if key == "right" else -1)) % len(names)], 0
            )
            return True
        return self._pager.press(key)

    def commands(self) -> list[Command]:
        return [
            Command("Search", self.search, keys=("/",), footer="search"),
            Command("Contents", self.contents, keys=("t", "enter"), footer="contents"),
            Command("Back", self.close, keys=("escape", "q", "?", "ctrl+c"), footer="back"),
        ]

    def footer(self) -> list[tuple[str, str]]:
        return [("↑↓ PgUp PgDn", "scroll"), ("←→", "other pages"), *super().footer()]

    def draw(self, canvas: Canvas, area: Area) -> None:
        inner = area.inside()
        self._rewrap(min(inner.width, _MOST_WIDTH))
        lines, top = self._topic.lines, self._pager.top
        # Blank lines at the end let the last section stand at the top.
        page = Page(lines, [[]] * max(top + inner.height - len(lines), 0))
        canvas.box(area)
        canvas.caption(area, self._topic.title)
        canvas.fill(inner, map(self._marked, self._pager.window(page, inner.height)))
        canvas.scroll_marks(area, self._pager.top, inner.height, len(lines))

    def search(self) -> None:
        question = "Words to look for in the whole manual:"
        self.shell.push(Prompt(self.shell, "Search", question, self._find, self._sought))

    def contents(self) -> None:
        options: list[Option] = []
        start = 0
        for name in manual.topic_names():
            page = manual.topic(name, self._width)
            start = len(options) if name == self._name else start
            options += [
                Option(f"  {one.text}" if one.line else one.text, (name, one.line))
                for one in page.headings
            ]
        self.shell.push(Picker(self.shell, "Contents", options, lambda at: self._go(*at), start))

    def _find(self, words: str) -> None:
        hits = manual.search(words, self._width)
        if not hits:
            raise InputError("The manual has no line with those words. Try fewer, or others.")
        self._sought = words
        options = [
            Option(
                hit.topic.name, (hit.topic.name, max(hit.line - 2, 0)), hit.text, hit.topic.title
            )
            for hit in hits
        ]
        self.shell.push(Picker(self.shell, f"Found {len(hits)}", options, lambda at: self._go(*at)))

    def _go(self, name: str, line: int) -> None:
        self._name, self._pager.top = name, line

    def _rewrap(self, width: int) -> None:
        """Keep to the same section when the lines change length."""
        if width != self._width:
            passed = sum(one.line <= self._pager.top for one in self._topic.headings)
            self._width = width
            self._pager.top = self._topic.headings[max(passed - 1, 0)].line

    def _marked(self, line: Line) -> Line:
        word, text = next(iter(self._sought.lower().split()), ""), text_of(line)
        at = text.lower().find(word) if word else -1
        if at < 0:
            return line
        end, role = at + len(word), line[-1].role
        return [Span(text[:at], role), Span(text[at:end], "cursor"), Span(text[end:], role)]
