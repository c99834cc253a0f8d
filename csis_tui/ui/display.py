"""The Textual widget that shows a Canvas, and the colours of each role."""

from collections.abc import Callable
from itertools import groupby

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from csis_tui.ui.canvas import Canvas

# Text keeps the terminal's own colours, so it reads on a light background as on a dark one.
# Colour is for lines and marks, and never carries a meaning alone.
_STYLES = {
    role: Style.parse(style)
    for role, style in {
        "": "none",
        "label": "none",
        "code": "none",
        "dim": "dim",
        "answer": "bold",
        "heading": "bold",
        "heading-key": "bold",
        "title": "bold underline",
        "key": "bold",
        "warning": "bold red",
        "border": "cyan",
        "bar": "reverse",
        "bar-key": "reverse bold underline",
        "cursor": "reverse",
        "edit": "underline",
        "highlight": "magenta",
        "series0": "cyan",
        "series1": "magenta",
        "series2": "green",
        "series3": "red",
        "series4": "none",
        "series5": "blue",
    }.items()
}


class Display(Widget):
    """Sends only the cells that changed, which is what keeps a slow line usable.

    `glyphs` rewrites text for a terminal that lacks some characters.
    """

    def __init__(self, glyphs: Callable[[str], str]) -> None:
        super().__init__()
        self.canvas, self._glyphs = Canvas(0, 0), glyphs

    def show(self, canvas: Canvas) -> None:
        before, self.canvas = self.canvas, canvas
        if (before.width, before.height) != (canvas.width, canvas.height):
            self.refresh()
            return
        regions = [region for y in range(canvas.height) if (region := _changed(before, canvas, y))]
        if regions:
            self.refresh(*regions)

    def render_line(self, y: int) -> Strip:
        if y >= self.canvas.height:
            return Strip.blank(self.size.width)
        cells = zip(self.canvas.roles[y], self.canvas.characters[y], strict=True)
        return Strip(
            Segment(self._glyphs("".join(cell[1] for cell in run)), _STYLES[role])
            for role, run in groupby(cells, key=lambda cell: cell[0])
        )


def _changed(before: Canvas, after: Canvas, y: int) -> Region | None:
    if before.characters[y] == after.characters[y] and before.roles[y] == after.roles[y]:
        return None
    old = zip(before.characters[y], before.roles[y], strict=True)
    new = zip(after.characters[y], after.roles[y], strict=True)
    columns = [x for x, (one, other) in enumerate(zip(old, new, strict=True)) if one != other]
    # A wide character must be sent whole.
    if "" in after.characters[y] or "" in before.characters[y]:
        return Region(0, y, after.width, 1)
    return Region(columns[0], y, columns[-1] - columns[0] + 1, 1)
