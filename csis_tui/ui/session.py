"""The data set that is open: its edits, their undoing, and its file."""

from collections import deque
from pathlib import Path

from csis_tui.files.places import is_example
from csis_tui.files.recovery import RecoveryFile
from csis_tui.files.toml_file import Origin, save_file
from csis_tui.studies.frame import DataSet

_MOST_UNDOS = 500


class Session:
    """`origin` is None until there is a file. With `saved` false, it starts with unsaved edits."""

    def __init__(
        self, data: DataSet, origin: Origin | None, recovery: RecoveryFile, *, saved: bool
    ) -> None:
        self.data, self.origin, self.recovery = data, origin, recovery
        self._saved = data if saved else None
        self._undo: deque[tuple[str, DataSet]] = deque(maxlen=_MOST_UNDOS)
        self._redo: deque[tuple[str, DataSet]] = deque()
        self._show(data)

    @property
    def dirty(self) -> bool:
        return self.data is not self._saved

    @property
    def own_path(self) -> Path | None:
        """The file that Save writes to; an example has none."""
        return self.origin.path if self.origin and not is_example(self.origin.path) else None

    def edit(self, data: DataSet, description: str) -> None:
        """Take an edit. `description` follows "Undid", as in "the change to MTBF"."""
        if data != self.data:
            self._undo.append((description, self.data))
            self._redo.clear()
            self._show(data)

    def undo(self) -> str:
        """Step back, and say what was undone."""
        return self._step(self._undo, self._redo, "Undid", "undo")

    def redo(self) -> str:
        """Step forward again, and say what was redone."""
        return self._step(self._redo, self._undo, "Redid", "redo")

    def save(self, path: Path, *, name: str | None = None, overwrite: bool = False) -> None:
        """Write to a file. Its own must be as it was left, unless `overwrite`."""
        data = self.data if name is None else self.data.with_value("name", name)
        guard = None if overwrite or path != self.own_path else self.origin
        self.origin = save_file(data, path, unless_changed=guard)
        self.edit(data, "the change of name")
        self._saved = self.data
        self.recovery.clear()

    def close(self) -> None:
        """Let the data set go; the user has saved its edits or chosen to drop them."""
        self.recovery.clear()
        self.recovery.flush()

    def _step(
        self,
        source: deque[tuple[str, DataSet]],
        target: deque[tuple[str, DataSet]],
        past: str,
        verb: str,
    ) -> str:
        if not source:
            return f"There is nothing to {verb}."
        description, data = source.pop()
        target.append((description, self.data))
        self._show(data)
        return f"{past} {description}."

    def _show(self, data: DataSet) -> None:
        self.data = data
        if self.dirty:
            self.recovery.keep(data, self.origin)
        else:
            self.recovery.clear()
