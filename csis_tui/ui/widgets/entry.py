"""Changing one field's value by keys, the same way in a form and in a table."""

from collections.abc import Callable
from typing import Any

from csis_tui.engine.errors import InputError
from csis_tui.reports.styles import sentence_case
from csis_tui.studies.frame import Choice, Field, Flag, Invalid, Number, Values
from csis_tui.ui.commands import Pasted
from csis_tui.ui.screens.dialogs import Option, Picker
from csis_tui.ui.shell import Shell
from csis_tui.ui.widgets.editor import Editor

EDITING_KEYS = [("Enter", "accept"), ("←→", "move"), ("Esc", "cancel")]
_ACCEPTING = {"enter": 1, "down": 1, "tab": 1, "up": -1, "shift+tab": -1}


def field_hint(field: Field, values: Values) -> str:
    """What a field means and what it takes, or what is wrong with its value."""
    value = field.value(values)
    if isinstance(value, Invalid):
        return value.message
    takes = field.type.describe()
    if takes == "text":
        # A long text is likely to be cut where it stands, so it is given in full here.
        text = field.text(values)
        return text if len(text) > 16 else field.help
    return f"{field.help} {sentence_case(takes)}."


class Entry:
    """`commit` gets a field with its new value, and `step` which way to move on afterwards."""

    def __init__(
        self, shell: Shell, commit: Callable[[Field, Any], None], step: Callable[[int], None]
    ) -> None:
        self.editor: Editor | None = None
        self.error = ""
        self._shell, self._commit, self._step = shell, commit, step
        self._offered = ""

    def press(self, key: str, field: Field, values: Values, *, any_letter: bool = False) -> bool:
        """Take a key that starts, makes or ends an edit of this field.

        Small letters are commands unless `any_letter` lets them start the edit of a text.
        """
        if self.editor:
            self._continue(key, self.editor, field)
        elif key in ("delete", "backspace"):
            self._commit(field, None)
        elif isinstance(field.type, Flag | Choice):
            return self._choose(key, field, values)
        elif key in ("enter", "f2"):
            self._offered = field.text(values, exact=True)
            self.editor = Editor(self._offered, selected=not field.wide)
        elif _starts_edit(key, field, any_letter):
            self._offered = field.text(values, exact=True)
            self.editor = Editor()
            self.editor.press(key)
        else:
            return False
        return True

    def refuse(self, field: Field, error: InputError) -> None:
        """Show why the text cannot be taken. It stands at the field, so it needs no label."""
        self.error = sentence_case(str(error).removeprefix(f"{field.label}: "))

    def _continue(self, key: str, editor: Editor, field: Field) -> None:
        if key in ("escape", "ctrl+c"):
            self.editor, self.error = None, ""
        elif key in _ACCEPTING:
            try:
                # Stepping through a field must not turn its default into a given value.
                if editor.text != self._offered:
                    self._commit(field, field.read(editor.text))
            except InputError as error:
                self.refuse(field, error)
                editor.selected = not field.wide
                editor.point_at(error.column)
            else:
                self.editor, self.error = None, ""
                self._step(_ACCEPTING[key])
        elif editor.press(key):
            self.error = ""

    def _choose(self, key: str, field: Field, values: Values) -> bool:
        if key not in ("enter", " "):
            return False
        current = field.value(values)
        if isinstance(field.type, Choice):
            options = [Option(word, word) for word in field.type.options]
            start = next((at for at, option in enumerate(options) if option.value == current), 0)
            self._shell.push(
                Picker(self._shell, field.label, options, self._chosen(field), start, field.help)
            )
        else:
            self._commit(field, current is not True)
        return True

    def _chosen(self, field: Field) -> Callable[[str], None]:
        def take(word: str) -> None:
            self._commit(field, word)
            self._step(1)

        return take


def _starts_edit(key: str, field: Field, any_letter: bool) -> bool:
    if isinstance(key, Pasted) or (len(key) == 1 and key in "0123456789.-$£€"):
        return True
    letter = len(key) == 1 and key.isalpha() and (any_letter or key.isupper())
    return letter and not isinstance(field.type, Number)
