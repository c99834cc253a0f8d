"""Which rows of a table are shown, and in what order."""

import operator
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from csis_tui.engine.errors import InputError
from csis_tui.studies.frame import Field, Number, Rows, RowTable, Text

_COMPARISON = re.compile(r"([\w.]+)(<=|>=|!=|=|<|>)(.*)")
_OPERATORS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def matching(table: RowTable, rows: Rows, query: str) -> list[int]:
    """The rows that meet every word of a query.

    A word is text to find in a row's text fields, or a comparison such as `stock=0` or `cost>500`.
    """
    found = list(range(len(rows)))
    for word in re.sub(r"\s*(<=|>=|!=|=|<|>)\s*", r"\1", query).split():
        if comparison := _COMPARISON.fullmatch(word):
            found = _comparing(
                _named(table, comparison[1]), comparison[2], comparison[3], rows, found
            )
        else:
            found = _holding(table, word.casefold(), rows, found)
    return found


def ordered(field: Field, rows: Rows, shown: Sequence[int], *, descending: bool) -> list[int]:
    """The shown rows sorted by a field. Those with no value go last either way."""
    keys: list[Any] = _values(field, rows)
    if not isinstance(field.type, Number):
        keys = [_sort_key(field, value) for value in keys]
    sort: type | tuple[type, ...] = (int, float) if isinstance(field.type, Number) else tuple
    known = [index for index in shown if isinstance(keys[index], sort)]
    known.sort(key=keys.__getitem__, reverse=descending)
    if len(known) < len(shown):
        known += [index for index in shown if not isinstance(keys[index], sort)]
    return known


def _values(field: Field, rows: Rows) -> list[Any]:
    if field.derived:
        return [field.value(row) for row in rows]
    return [row.get(field.key, field.default) for row in rows]


def _sort_key(field: Field, value: Any) -> tuple[float, str] | None:
    if isinstance(value, str):
        return 0, value.casefold()
    if isinstance(value, int | float):
        return value, ""
    return None if value is None else (0, str(field.store(value)))


def _holding(table: RowTable, word: str, rows: Rows, among: list[int]) -> list[int]:
    found: set[int] = set()
    for field in table.fields:
        if isinstance(field.type, Text) and not field.hidden and not field.derived:
            key = field.key
            found.update(
                [at for at in among if key in rows[at] and word in str(rows[at][key]).casefold()]
            )
    return sorted(found)


def _named(table: RowTable, name: str) -> Field:
    for field in table.fields:
        if name.lower() in (field.key, field.label.lower(), field.heading.lower()):
            return field
    raise InputError(f"There is no column {name}. Compare one of: {', '.join(table.columns)}.")


def _comparing(field: Field, sign: str, text: str, rows: Rows, among: list[int]) -> list[int]:
    compare, values = _OPERATORS[sign], _values(field, rows)
    if not text:
        return [at for at in among if (values[at] is None) == (sign == "=")]
    if not isinstance(field.type, Number):
        wanted = text.casefold()
        return [at for at in among if compare(field.text(rows[at]).casefold(), wanted)]
    # A limit need not be a valid value, so it is read without the field's range.
    limit = replace(field.type, minimum=None, maximum=None, above=None, below=None).parse(text)
    return [
        at for at in among if isinstance(values[at], int | float) and compare(values[at], limit)
    ]
