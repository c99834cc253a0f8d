"""A whole report on a page of its own."""

from csis_tui.reports.lines import Page
from csis_tui.reports.model import Report
from csis_tui.reports.text import GAP, input_blocks, result_blocks
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.commands import Command
from csis_tui.ui.printing import print_commands
from csis_tui.ui.screens.common import finish
from csis_tui.ui.shell import Screen, Shell
from csis_tui.ui.widgets.scrolling import Pager


class PageScreen(Screen):
    """Every figure, and every column of every table."""

    def __init__(self, shell: Shell, report: Report, topic: str) -> None:
        super().__init__(shell)
        self._report, self.topic = report, topic
        self._pager, self._page, self._width = Pager(), Page(), 0

    def title(self) -> str:
        return self._report.name

    def press(self, key: str) -> bool:
        return self._pager.press(key)

    def commands(self) -> list[Command]:
        return finish(self, print_commands(self.shell, lambda: self._report))

    def footer(self) -> list[tuple[str, str]]:
        return [("↑↓ PgUp PgDn", "scroll"), ("p", "print"), *super().footer()]

    def draw(self, canvas: Canvas, area: Area) -> None:
        inner = area.inside()
        if inner.width != self._width:
            self._width = inner.width
            blocks = result_blocks(self._report, inner.width)
            self._page = Page(*blocks, GAP, *input_blocks(self._report, inner.width))
        canvas.box(area)
        canvas.caption(area, self._report.title)
        canvas.fill(inner, self._pager.window(self._page, inner.height))
        canvas.scroll_marks(area, self._pager.top, inner.height, len(self._page))
