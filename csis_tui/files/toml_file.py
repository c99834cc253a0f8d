"""One data set is one TOML file."""

import hashlib
import tomllib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import tomli_w

from csis_tui.engine.errors import CsisError, InputError
from csis_tui.files.disk import decode, read_bytes, refuse_other_code_pages, write_atomically
from csis_tui.studies import KINDS, study_of
from csis_tui.studies.frame import DataSet, Row, Rows, RowTable
from csis_tui.studies.frame.remembering import remember_rows
from csis_tui.studies.frame.stored import from_stored, stored_fields, stored_row
from csis_tui.studies.frame.values import quoted

FORMAT = 1


class ChangedOnDiskError(CsisError):
    """Someone else has changed the file since it was opened."""


@dataclass(frozen=True)
class Origin:
    """A file, and a digest of what it held when it was last read or written."""

    path: Path
    digest: str

    def changed(self) -> bool:
        """Whether the file now holds something else. A deleted file has nothing to lose."""
        return self.path.exists() and _digest(read_bytes(self.path)) != self.digest


@dataclass(frozen=True)
class Opened:
    """A data set, and where it came from."""

    data: DataSet
    origin: Origin


def from_document(document: dict[str, Any]) -> DataSet:
    """The data set in a parsed file."""
    stored = dict(document)
    version, kind = stored.pop("format", None), stored.pop("kind", None)
    if version is None and kind is None:
        raise InputError(
            'this is not a CSIS data set, which starts with format = 1 and kind = "...".'
        )
    if type(version) is not int or version < 1:
        found = "is missing" if version is None else f"{quoted(version)} is not a known one"
        raise InputError(f"the format {found}. Start the file with format = {FORMAT}.")
    if version > FORMAT:
        raise InputError(
            f"format {version} is newer than this CSIS reads ({FORMAT}). Upgrade CSIS."
        )
    if not isinstance(kind, str):
        raise InputError(f"the kind is missing. Give one of {', '.join(KINDS)}, in quotes.")
    return from_stored(study_of(kind.strip().lower()), stored)


def parse(text: str) -> DataSet:
    """The data set in TOML text."""
    try:
        document = tomllib.loads(text)
    except ValueError as error:
        if "\u00a0" in text:  # no-break spaces, which come with text pasted from mail or the web
            return parse(text.replace("\u00a0", " "))
        raise InputError(
            f"this is not valid TOML: {error}. Mend that line, or use import if the file is a "
            "spreadsheet or comes from an older program."
        ) from None
    except RecursionError:
        raise InputError("its brackets nest too deeply for a data set.") from None
    return from_document(document)


def dumps(data: DataSet) -> str:
    """The data set as TOML text."""
    pieces = [tomli_w.dumps({"format": FORMAT, "kind": data.kind, **stored_fields(data)})]
    for table in data.study.tables:
        pieces += _row_writer(table)(data.rows(table.key))
    return "\n".join(pieces)


@cache
def _row_writer(table: RowTable) -> Callable[[Rows], Sequence[str]]:
    """Writes only the rows that have changed, since the recovery file follows every edit."""

    def write(row: Row) -> str:
        stored = stored_row(table, row)
        if all(map(_is_plain, stored.values())):  # as nearly all are, and far quicker
            lines = [
                f'{key} = "{value}"\n' if type(value) is str else f"{key} = {value!r}\n"
                for key, value in stored.items()
            ]
            return f"[[{table.key}]]\n{''.join(lines)}"
        # Written as a plain table, so that any table inside it gets its full name.
        text = tomli_w.dumps({table.key: stored})
        return f"[[{table.key}]]\n" + text.removeprefix(f"[{table.key}]\n")

    return remember_rows(write)


def _is_plain(value: object) -> bool:
    """Whether TOML writes it as Python does: a number, or text with nothing to escape."""
    if type(value) is str:
        return value.isprintable() and '"' not in value and "\\" not in value
    return type(value) in (int, float)


def open_file(path: Path) -> Opened:
    """Read a data set. Errors name the file."""
    content = read_bytes(path)
    try:
        refuse_other_code_pages(content)
        data = parse(decode(content))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return Opened(data, Origin(path.absolute(), _digest(content)))


def save_file(data: DataSet, path: Path, *, unless_changed: Origin | None = None) -> Origin:
    """Write a data set atomically. With `unless_changed`, stop if its file has been changed."""
    content = dumps(data).encode("utf-8", "replace")
    # Checked after the slow part, to leave another writer the least time to slip in.
    if unless_changed and unless_changed.changed():
        raise ChangedOnDiskError(f"{path.name} has been changed since you opened it.")
    write_atomically(path, content)
    return Origin(path.absolute(), _digest(content))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
