"""Moving through more rows than fit: a cursor in a list, and a window on a page."""

from csis_tui.reports.lines import Block, Line, Page
from csis_tui.reports.table_layout import TableBlock


def moved(position: int, key: str, last: int, page: int) -> int | None:
    """Where a key takes a position in 0..last; None when the key does not move it."""
    steps = {"up": -1, "down": 1, "pageup": -page, "pagedown": page, "home": -last, "end": last}
    return max(min(position + steps[key], last), 0) if key in steps else None


def window_top(top: int, first: int, last: int, height: int, total: int) -> int:
    """The top row that shows rows first..last.

    It jumps by half a window, since each scroll sends every row down a slow line again.
    """
    if first < top or last >= top + height:
        top = min(max(first - height // 2, last - height + 1), first)
    return max(min(top, total - height), 0)


class Cursor:
    """A place in a list, and the part of the list that is in view."""

    def __init__(self, index: int = 0) -> None:
        self.index, self.top, self._height = index, 0, 10

    def press(self, key: str, count: int) -> bool:
        index = moved(self.index, key, max(count - 1, 0), self._height)
        self.index = self.index if index is None else index
        return index is not None

    def window(self, count: int, height: int) -> range:
        """The rows to draw."""
        self.index, self._height = max(min(self.index, count - 1), 0), max(height, 1)
        self.top = window_top(self.top, self.index, self.index, self._height, count)
        return range(self.top, min(self.top + self._height, count))


class Pager:
    """A window on a page. A table's heading stays in view while its rows scroll."""

    def __init__(self) -> None:
        self.top = 0
        self._height, self._total = 10, 0

    def press(self, key: str) -> bool:
        last = max(self._total - self._height, 0)
        top = moved(self.top, "pagedown" if key == " " else key, last, max(self._height - 3, 1))
        self.top = self.top if top is None else top
        return top is not None

    def window(self, page: Page, height: int) -> list[Line]:
        """The lines to draw."""
        self._height, self._total = height, len(page)
        self.top = max(min(self.top, len(page) - height), 0)
        lines = [page[index] for index in range(self.top, min(self.top + height, len(page)))]
        if lines:
            heading = _heading(*page.locate(self.top))[: height - 1]
            lines[: len(heading)] = heading
        return lines


def _heading(block: Block, offset: int) -> list[Line]:
    if isinstance(block, TableBlock) and offset + block.header_height < len(block):
        return [block[index] for index in range(block.header_height)]
    return []
