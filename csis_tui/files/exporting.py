"""Export: a kit as a spreadsheet, or for an older program. Nothing is written here."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from pathlib import PurePath

from csis_tui.engine.errors import InputError
from csis_tui.files.legacy.deck_writing import write_deck
from csis_tui.files.legacy.lewis import write_lewis
from csis_tui.files.tables.writing import write_csv, write_xlsx
from csis_tui.studies.frame import DataSet
from csis_tui.studies.frame.checks import blocking_problems
from csis_tui.studies.frame.values import quoted, suggestion


@dataclass(frozen=True)
class ExportFormat:
    """`write` gives the bytes of a kit's file, and adds a warning for whatever they lack."""

    description: str
    suffix: str
    write: Callable[[DataSet, list[str]], bytes]


@dataclass(frozen=True)
class Exported:
    """A file's content, and what its format could not hold."""

    content: bytes
    warnings: tuple[str, ...]


EXPORTS = {
    "xlsx": ExportFormat("Excel workbook", ".xlsx", write_xlsx),
    "csv": ExportFormat("CSV file", ".csv", write_csv),
    "dyna-metric": ExportFormat("Dyna-METRIC deck", ".dm", write_deck),
    "lewis": ExportFormat("Input for Lewis's model", ".inp", write_lewis),
}


def export_format_of(file_name: str) -> str | None:
    """The format that a file's ending asks for, if any."""
    suffix = PurePath(file_name).suffix.lower()
    return next((name for name, entry in EXPORTS.items() if entry.suffix == suffix), None)


def export(data: DataSet, format: str) -> Exported:
    """The kit in one of EXPORTS. A bad value, or one that does not fit, raises InputError."""
    if format not in EXPORTS:
        raise InputError(f"There is no format {quoted(format)}. {suggestion(format, EXPORTS)}")
    if data.kind != "kit":
        raise InputError(
            f"Only a kit can be exported, and this is a {data.kind} data set. Its report can be "
            "written as xlsx, CSV or HTML instead."
        )
    # The part list needs no scenario, so a kit that lacks one can still go out.
    if problems := blocking_problems(data, "parts"):
        raise InputError(problems[0].message)
    ids = sorted(row["id"] for row in data.rows("parts"))
    if repeated := [id for id, following in pairwise(ids) if id == following]:
        raise InputError(f"Part {repeated[0]} is in the kit twice. Change or delete one.")
    warnings: list[str] = []
    return Exported(EXPORTS[format].write(data, warnings), tuple(warnings))
