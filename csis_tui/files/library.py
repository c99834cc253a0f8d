"""The library: the user's saved data sets, then the bundled examples."""

import contextlib
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from csis_tui.engine.errors import InputError
from csis_tui.engine.progress import Progress, no_progress
from csis_tui.files.disk import decode, read_bytes, reason
from csis_tui.files.places import EXAMPLES, is_example, typed_path
from csis_tui.files.toml_file import open_file, save_file
from csis_tui.studies.frame import DataSet
from csis_tui.studies.frame.values import quoted, suggestion

_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")
_FIRST_ROWS = re.compile(r"^(\[|\w+ = \[)", re.MULTILINE)


@dataclass(frozen=True)
class Entry:
    """A data set as the library lists it. `kind` is "?" for a file that cannot be read."""

    path: Path
    kind: str
    name: str
    notes: str
    example: bool


def examples() -> list[Entry]:
    """The bundled examples, simplest kind first."""
    entries = _entries(EXAMPLES)
    return sorted(entries, key=lambda entry: (entry.kind != "spares", entry.kind != "kit"))


def file_stem(name: str) -> str:
    """A file name for a data set's name, safe on every system and in every shell."""
    stem = re.sub(r"\W+", "_", name.lower()).strip("_")[:60] or "data_set"
    return f"{stem}_data" if _WINDOWS_DEVICES.fullmatch(stem) else stem


@dataclass(frozen=True)
class Library:
    """A folder of data sets, which several people may share."""

    folder: Path

    def entries(self) -> list[Entry]:
        """The saved data sets by name, then the examples."""
        saved = [] if is_example(self.folder / "any") else _entries(self.folder)
        return sorted(saved, key=lambda entry: entry.name.casefold()) + examples()

    def find(self, wanted: str) -> Path:
        """The file for a path, or for the file name or the name of a data set in the library."""
        path = typed_path(wanted)
        with contextlib.suppress(OSError):
            if path.exists() and not path.is_dir():
                return path
        entries = self.entries()
        for example in (False, True):
            group = [entry for entry in entries if entry.example == example]
            found = [entry for entry in group if wanted in (entry.path.name, entry.path.stem)]
            found = found or [
                entry for entry in group if entry.name.casefold() == wanted.casefold()
            ]
            if len(found) > 1:
                files = " or ".join(entry.path.name for entry in found)
                raise InputError(f"Several data sets are called {quoted(wanted)}. Use {files}.")
            if found:
                return found[0].path
        advice = suggestion(path.stem, [entry.path.stem for entry in entries][-30:])
        raise InputError(f"{wanted} is neither a file nor a data set in the library. {advice}")

    def path_for(self, name: str) -> Path:
        """Where a data set of this name is saved. The folder is made if need be."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot make the library {self.folder}: {reason(error)}.") from None
        return self.folder / f"{file_stem(name)}.toml"

    def free_path(self, name: str) -> Path:
        """Like `path_for`, numbered so as to take no other file's place."""
        path = self.path_for(name)
        numbered = (path.with_stem(f"{path.stem}_{number}") for number in count(2))
        return next(one for one in numbered if not one.exists()) if path.exists() else path

    def save_all(
        self, data_sets: Sequence[DataSet], progress: Progress = no_progress
    ) -> list[Path]:
        """Save each in a new file. If one fails, or the work is stopped, none is kept."""
        saved: list[Path] = []
        try:
            for data in data_sets:
                progress(len(saved) / len(data_sets))
                saved.append(save_file(data, self.free_path(data.name)).path)
        except BaseException:
            for path in saved:
                with contextlib.suppress(OSError):
                    path.unlink()
            raise
        return saved

    def duplicate(self, path: Path, name: str) -> Path:
        """Save a copy of a data set under another name."""
        data = open_file(path).data.with_value("name", name)
        return save_file(data, self.free_path(name)).path

    def rename(self, path: Path, name: str) -> Path:
        """Give a saved data set, and its file, another name."""
        _refuse_example(path, "renamed")
        opened = open_file(path)
        save_file(opened.data.with_value("name", name), path, unless_changed=opened.origin)
        return path if path == self.path_for(name) else _move(path, self.free_path(name))

    def delete(self, path: Path) -> Path:
        """Move a saved data set to the library's `deleted` folder, where it can be had back."""
        _refuse_example(path, "deleted")
        return _move(path, Library(self.folder / "deleted").free_path(path.stem))


def _refuse_example(path: Path, action: str) -> None:
    if is_example(path):
        raise InputError(f"An example cannot be {action}. Duplicate it to get a copy of your own.")


def _move(path: Path, target: Path) -> Path:
    try:
        return path.rename(target)
    except OSError as error:
        raise InputError(f"Cannot move {path}: {reason(error)}.") from None


def _entries(folder: Path) -> list[Entry]:
    try:
        paths = [path for path in folder.iterdir() if path.suffix.lower() == ".toml"]
        return [_entry(path) for path in sorted(paths) if path.is_file()]
    except OSError:
        return []


def _entry(path: Path) -> Entry:
    """Parses only what stands above the first table, so that large kits list at once."""
    head = {}
    with contextlib.suppress(InputError):
        text = decode(read_bytes(path))
        rows = _FIRST_ROWS.search(text)
        for attempt in (text[: rows.start()], text) if rows else (text,):
            with contextlib.suppress(ValueError, RecursionError):
                head = tomllib.loads(attempt)
                break
    kind, name, notes = head.get("kind", "?"), head.get("name") or path.stem, head.get("notes", "")
    return Entry(path, str(kind), str(name), str(notes), path.parent == EXAMPLES)
