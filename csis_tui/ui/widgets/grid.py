"""A table of any length, edited in place. Only the rows in view are ever drawn."""

from csis_tui.reports.lines import Line, Span, fit, printable, width_of
from csis_tui.studies.frame import Field, Invalid, Number, Row, Rows, RowTable
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.widgets.editor import Editor
from csis_tui.ui.widgets.row_view import RowFinder
from csis_tui.ui.widgets.scrolling import Cursor

_WIDEST_TEXT = 16  # that a text column keeps when the table is too wide


class Grid:
    """`shown` holds the indexes of the rows in view order. An edit does not move its row."""

    def __init__(self, table: RowTable, rows: Rows) -> None:
        self.table, self.rows = table, rows
        self.columns = [table.by_key[key] for key in table.columns]
        self.shown = list(range(len(rows)))
        self.query, self._finder = "", RowFinder(table, rows)
        self.order: tuple[Field, bool] | None = None
        self.cursor, self.column = Cursor(), 0
        self._first_column = 1
        self._widths = [0] * len(self.columns)

    @property
    def field(self) -> Field:
        return self.columns[self.column]

    @property
    def index(self) -> int | None:
        """The index in the table of the row at the cursor."""
        return self.shown[min(self.cursor.index, len(self.shown) - 1)] if self.shown else None

    def follow(self, rows: Rows) -> None:
        """Show changed rows; when some have come or gone, work the view out again."""
        before, self.rows = self.rows, rows
        if len(rows) != len(before):
            self.arrange(self.query, self.order)

    def arrange(self, query: str, order: tuple[Field, bool] | None) -> None:
        """Filter, and sort by a field, descending if its flag is true."""
        shown = self._finder.matching(self.rows, query)
        if order:
            shown = self._finder.ordered(self.rows, shown, order[0], descending=order[1])
        self.shown = shown
        self.query, self.order = query, order
        self.cursor.index = max(min(self.cursor.index, len(self.shown) - 1), 0)

    def go_to(self, index: int) -> None:
        """Put the cursor on a row of the table, dropping a filter that hides it."""
        if index not in self.shown:
            self.arrange("", self.order)
        self.cursor.index = self.shown.index(index)

    def press(self, key: str) -> bool:
        if key in ("left", "right", "tab", "shift+tab"):
            step = 1 if key in ("right", "tab") else -1
            self.column = max(min(self.column + step, len(self.columns) - 1), 0)
            return True
        return self.cursor.press(key, len(self.shown))

    def draw(self, canvas: Canvas, box: Area, editor: Editor | None) -> None:
        area = box.inside(1)
        window = self.cursor.window(len(self.shown), area.height - 1)
        self._measure([self.rows[self.shown[at]] for at in window])
        columns = self._columns_in_view(area.width - 1, editor)
        lines = [[Span(" "), *(self._heading(column, width) for column, width in columns)]]
        for at in window:
            here = at == self.cursor.index
            line = [Span(">" if here else " ", "key")]
            for column, width in columns:
                if here and column == self.column and editor:
                    line += [*editor.line(width), Span(" ")]
                else:
                    lit = here and column == self.column
                    line += self._cell(self.rows[self.shown[at]], column, width, lit)
            lines.append(line)
        canvas.fill(area, lines)
        canvas.scroll_marks(box, self.cursor.top, area.height - 1, len(self.shown))
        if len(columns) < len(self.columns):
            more = "←" * (self._first_column > 1) + "→" * (columns[-1][0] < len(self.columns) - 1)
            canvas.write(box.right - 19, box.bottom, [Span(f" more columns {more} ", "key")])

    def _measure(self, rows: list[Row]) -> None:
        """Columns only ever widen, so that they hold still as the rows scroll."""
        natural = [
            max([width_of(_label(field)) + 1, *(width_of(_text(field, row)) for row in rows)])
            for field in self.columns
        ]
        self._widths = [max(pair) for pair in zip(self._widths, natural, strict=True)]

    def _columns_in_view(self, room: int, editor: Editor | None) -> list[tuple[int, int]]:
        """The first column, which stays, and as many more as fit, the cursor's among them."""
        widths = list(self._widths)
        texts = [at for at, field in enumerate(self.columns) if not isinstance(field.type, Number)]
        while texts and sum(widths) + len(widths) > room:
            widest = max(texts, key=widths.__getitem__)
            if widths[widest] <= _WIDEST_TEXT:
                break
            widths[widest] -= 1
        # Room to spare goes between the columns.
        extra = min(max(room - sum(widths) - len(widths), 0) // len(widths), 2)
        widths = [width + extra for width in widths]
        if editor:
            wanted = max(widths[self.column], min(width_of(editor.text) + 1, room // 2))
            widths[self.column] = wanted
        self._first_column = max(min(self._first_column, self.column), 1)

        def span(last: int) -> int:
            return widths[0] + sum(width + 1 for width in widths[self._first_column : last + 1])

        while self._first_column < self.column and span(self.column) > room:
            self._first_column += 1
        rest = range(self._first_column, len(widths))
        return [(at, widths[at]) for at in (0, *rest) if at in (0, self.column) or span(at) <= room]

    def _heading(self, column: int, width: int) -> Span:
        field = self.columns[column]
        arrow = "↑↓"[self.order[1]] if self.order and self.order[0] is field else ""
        text = fit(_label(field) + arrow, width, right=isinstance(field.type, Number))
        return Span(text + " ", "heading")

    def _cell(self, row: Row, column: int, width: int, lit: bool) -> Line:
        field = self.columns[column]
        text = fit(_text(field, row), width, right=isinstance(field.type, Number))
        role = "warning" if isinstance(field.value(row), Invalid) else ""
        return [Span(text, "cursor" if lit else role), Span(" ")]


def _label(field: Field) -> str:
    return field.heading or field.label


def _text(field: Field, row: Row) -> str:
    text = printable(field.text(row)[:200])
    return f"! {text}"[:_WIDEST_TEXT] if isinstance(field.value(row), Invalid) else text
