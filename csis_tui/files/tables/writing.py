"""A kit as one table that imports back equal: a row a part, the kit's fields in the first."""

import codecs
import csv
import io
import re

from csis_tui.files.tables.targets import KIT_PREFIX, kit_fields, parts_table
from csis_tui.files.tables.texts import written
from csis_tui.reports.styles import Cell
from csis_tui.studies.frame import DataSet, Field, Number, Values
from csis_tui.studies.frame.values import exact

_ALWAYS = ("id", "name", "demand_rate", "qpa", "stock", "repair_days")
_AT_RISK = re.compile(r"0[0-9]+|[0-9]{12,}")


def write_csv(kit: DataSet, warnings: list[str]) -> bytes:
    """UTF-8, with the mark that Excel needs once there is more than ASCII."""
    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(map(_csv_cell, row) for row in _rows(kit))
    if any(_AT_RISK.fullmatch(row["id"]) for row in kit.rows("parts")):
        warnings.append(
            "A spreadsheet that opens a CSV file rounds long stock numbers and drops leading "
            "zeros. To edit the kit in one, export it as xlsx."
        )
    text = output.getvalue()
    return (b"" if text.isascii() else codecs.BOM_UTF8) + text.encode("utf-8", "replace")


def write_xlsx(kit: DataSet, warnings: list[str]) -> bytes:
    """A workbook of one sheet, whose ids are text and stay so when they are edited."""
    from csis_tui.reports.xlsx import Workbook

    header, *rows = _rows(kit)
    book = Workbook(kit.name)
    book.add_grid("Parts", list(map(str, header)), rows)
    return book.finish()


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        # The apostrophe stops a spreadsheet from running the cell as a formula.
        return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell
    return None if cell is None else exact(cell)


def _rows(kit: DataSet) -> list[list[Cell]]:
    parts = kit.rows("parts")
    used = set(_ALWAYS).union(*parts)
    fields = [field for field in parts_table().fields if field.key in used]
    own = [field for key, field in kit_fields().items() if key in kit.values]
    rows = [[_cell(field, part) for field in fields] for part in parts or [{}]]
    rows[0] += [_cell(field, kit.values) for field in own]
    width = len(rows[0])
    header: list[Cell] = [*(one.key for one in fields), *(KIT_PREFIX + one.key for one in own)]
    return [header, *(row + [None] * (width - len(row)) for row in rows)]


def _cell(field: Field, values: Values) -> Cell:
    value: Cell = values.get(field.key)
    if value is None or isinstance(field.type, Number):
        return value
    return written(field.type.show(value))
