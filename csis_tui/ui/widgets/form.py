"""A form that behaves like a column of a spreadsheet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from csis_tui.reports.lines import Line, Span, fit, paragraph, printable, width_of, wrap
from csis_tui.studies.frame import Field, Invalid, Number, Text, Values
from csis_tui.studies.frame.fields import NAME, NOTES
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.shell import Shell
from csis_tui.ui.widgets.entry import Entry, field_hint
from csis_tui.ui.widgets.scrolling import moved, window_top

_MOST_WIDE_LINES = 6


@dataclass(frozen=True)
class Link:
    """A row that Enter opens: a table, or the folded fields."""

    key: str
    label: str
    text: str
    help: str
    action: Callable[[], object]
    group: str = ""


Item = Field | Link


class Form:
    """`items` and `values` are asked afresh at each use, so the form always shows the data."""

    def __init__(
        self,
        shell: Shell,
        items: Callable[[], Sequence[Item]],
        values: Callable[[], Values],
        commit: Callable[[Field, Any], None],
        *,
        folds: bool = True,
    ) -> None:
        self.entry = Entry(shell, commit, self._step)
        self._all_items, self._values = items, values
        self._folds, self._unfolded = folds, not folds
        self._key, self._index, self._top = "", 0, 0

    @property
    def current(self) -> Item:
        """The row at the cursor, which stays on its field as others come and go."""
        items = self._items()
        keys = [item.key for item in items]
        self._index = keys.index(self._key) if self._key in keys else self._index
        self._index = min(self._index, len(items) - 1)
        self._key = keys[self._index]
        return items[self._index]

    @property
    def height(self) -> int:
        """About how many lines the form takes when nothing is being typed."""
        items = self._items()
        headings = sum(one.group != other.group for one, other in pairwise(items))
        return len(items) + headings + 2 * sum(isinstance(one, Field) and one.wide for one in items)

    def go_to(self, key: str) -> None:
        self._unfolded |= key not in [item.key for item in self._items()]
        self._key = key

    def hint(self) -> str:
        item = self.current
        return item.help if isinstance(item, Link) else field_hint(item, self._values())

    def press(self, key: str, *, any_letter: bool = False) -> bool:
        """With `any_letter`, a small letter starts an edit even of a text that is filled in."""
        item = self.current
        if isinstance(item, Field):
            # An empty text is typed straight in; over one that is there, letters are commands.
            empty = item.value(self._values()) is None
            any_letter |= empty and (item.wide or isinstance(item.type, Text))
            if self.entry.press(key, item, self._values(), any_letter=any_letter):
                return True
        elif key in ("enter", " "):
            item.action()
            return True
        index = moved(self._index, key, len(self._items()) - 1, 10)
        if index is not None:
            self._step(index - self._index)
        return index is not None

    def draw(self, canvas: Canvas, box: Area, *, focused: bool = True) -> None:
        """Draw inside a border."""
        area, current, items = box.inside(1), self.current, self._items()
        units = [len(item.unit) for item in items if isinstance(item, Field) and not item.wide]
        lines: list[Line] = []
        first = last = 0
        group = ""
        for item in items:
            start = len(lines)
            if item.group != group:
                group = item.group
                rule = "─" * (area.width - width_of(group) - 3)
                lines += [[Span(f" {group} ", "heading"), Span(rule, "dim")]] if group else [[]]
            here = item.key == current.key
            lines += self._item_lines(item, area.width - 1, max(units, default=0), here and focused)
            if here:
                first, last = start, len(lines) - 1
        self._top = window_top(self._top, first, last, area.height, len(lines))
        canvas.fill(area, lines[self._top :])
        canvas.scroll_marks(box, self._top, area.height, len(lines))

    def _step(self, step: int) -> None:
        items, here = self._items(), self.current
        index = [item.key for item in items].index(here.key) + step
        self._key = items[max(min(index, len(items) - 1), 0)].key

    def _items(self) -> list[Item]:
        values = self._values()
        items = [one for one in self._all_items() if isinstance(one, Link) or one.visible(values)]
        folded = [one for one in items if self._folds and _is_folded(one, values)]
        shown = _by_group([one for one in items if not any(one is other for other in folded)])
        if folded:
            label = "Fewer fields" if self._unfolded else "More fields"
            names = ", ".join(one.label for one in folded)
            shown.append(Link("*folded", label, "", f"Rarely needed: {names}.", self._toggle))
        return shown + _by_group(folded) if self._unfolded else shown

    def _toggle(self) -> None:
        self._unfolded = not self._unfolded

    def _item_lines(self, item: Item, width: int, unit_width: int, here: bool) -> list[Line]:
        marker = Span(">" if here else " ", "key")
        if isinstance(item, Link):
            text = f"{item.text} →".strip()
            label = fit(item.label, width - 1 - len(text))
            return [[marker, Span(label + text, "cursor" if here else "")]]
        lines = self._field_lines(item, width - 1, unit_width, here)
        if here and self.entry.error:
            lines += paragraph(self.entry.error, width - 1, "warning", "! ")
        return [[Span(" ") if index else marker, *line] for index, line in enumerate(lines)]

    def _field_lines(self, field: Field, width: int, unit_width: int, here: bool) -> list[Line]:
        values, editor = self._values(), self.entry.editor if here else None
        text, role = _shown(field, values)
        role = "cursor" if here else role
        label_width = min(width_of(field.label) + 1, width - 6)
        room = width - label_width
        below = field.wide or width_of(editor.text if editor else text) + len(field.unit) >= room
        if below and not (isinstance(field.type, Number) and not editor and width_of(text) <= room):
            label: Line = [Span(fit(f"{field.label} {field.unit}", width))]
            if editor:
                return [label, *editor.lines(width, _MOST_WIDE_LINES)]
            pieces = wrap(text, width) if field.wide and text else [text]
            if len(pieces) > _MOST_WIDE_LINES:
                pieces[_MOST_WIDE_LINES - 1 :] = [" ".join(pieces[_MOST_WIDE_LINES - 1 :])]
            return [
                label,
                *([Span(fit(piece, width, right=not field.wide), role)] for piece in pieces),
            ]
        # Units line up in a column of their own where the label and the value leave room.
        needed = width_of(editor.text) + 1 if editor else width_of(text)
        unit = fit(f" {field.unit}", min(unit_width + 1 if unit_width else 0, room - needed))
        unit = unit if unit.strip() == field.unit else " " * len(unit)
        cell_width = min(room - len(unit), max(needed, 9))
        cell = (
            editor.line(cell_width) if editor else [Span(fit(text, cell_width, right=True), role)]
        )
        return [[Span(fit(field.label, width - cell_width - len(unit))), *cell, Span(unit, "dim")]]


def _shown(field: Field, values: Values) -> tuple[str, str]:
    """A field's text and role. Colour never carries the meaning alone."""
    text = printable(field.text(values))
    if isinstance(field.value(values), Invalid):
        return f"! {text}", "warning"
    if text:
        return text, ""
    blank = field.blank.strip("()") or ("needed" if field.required else "")
    return (f"({blank})" if blank else "-"), "dim"


def _is_folded(item: Item, values: Values) -> bool:
    if isinstance(item, Link):
        return False
    return item is NAME or item is NOTES or (item.advanced and item.given(values) is None)


def _by_group(items: list[Item]) -> list[Item]:
    """Each group in one piece, where its first field stands."""
    groups = list(dict.fromkeys(item.group for item in items))
    return sorted(items, key=lambda item: groups.index(item.group))
