"""Saving and leaving, with the questions that keep edits from being lost."""

import os
from collections.abc import Callable
from pathlib import Path

from csis_tui.engine.errors import InputError
from csis_tui.files.places import is_example, typed_path
from csis_tui.files.toml_file import ChangedOnDiskError
from csis_tui.ui.screens.dialogs import Answer, Prompt, Question
from csis_tui.ui.session import Session
from csis_tui.ui.shell import Shell

Then = Callable[[], object]


def _nothing() -> None:
    pass


def save(shell: Shell, session: Session, then: Then = _nothing) -> None:
    """Save to the data set's own file, asking for a name if it has none."""
    if session.own_path is None:
        save_as(shell, session, then)
        return
    try:
        _write(shell, session, session.own_path, None, then, overwrite=False)
    except InputError as error:
        save_as(shell, session, then, f"{error} ")


def save_as(shell: Shell, session: Session, then: Then = _nothing, reason: str = "") -> None:
    """Ask for a name in the library, or a path, and save there."""

    def accept(text: str) -> None:
        if not text:
            raise InputError("Type a name.")
        is_path = text.lower().endswith(".toml")
        path = typed_path(text).absolute() if is_path else shell.library.path_for(text)
        name = session.data["name"] or path.stem if is_path else text
        if path == session.own_path:
            _write(shell, session, path, name, then, overwrite=False)
        else:
            replacing(shell, path, lambda: _write(shell, session, path, name, then, overwrite=True))

    question = f"{reason}Name it for the library, or give a path that ends in .toml:"
    shell.push(Prompt(shell, "Save as", question, accept, session.data["name"] or ""))


def replacing(shell: Shell, path: Path, write: Then) -> None:
    """Write a file, after asking if that would replace one. An example is never replaced."""
    if is_example(path):
        raise InputError("That folder holds the bundled examples. Choose another.")
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on a name that is too long)
        write()
        return
    answers = Answer("k", "Keep it, and write nothing"), Answer("r", "Replace it", write)
    shell.push(Question(shell, "Replace the file?", f"There is already a file {path}.", *answers))


def _write(
    shell: Shell, session: Session, path: Path, name: str | None, then: Then, *, overwrite: bool
) -> None:
    try:
        session.save(path, name=name, overwrite=overwrite)
    except ChangedOnDiskError as error:
        shell.push(
            Question(
                shell,
                "Changed on disk",
                f"{error} Saving over it would lose that other work.",
                Answer("a", "Save mine under another name", lambda: save_as(shell, session, then)),
                Answer(
                    "o",
                    "Overwrite their changes",
                    lambda: _write(shell, session, path, name, then, overwrite=True),
                ),
            )
        )
    else:
        shell.say(f"Saved to {path}")
        then()


def close_session(shell: Shell, then: Then) -> None:
    """Close the open data set, if any, asking first about unsaved edits; then go on."""
    session = shell.session

    def go_on() -> None:
        if session:
            session.close()
        shell.session = None
        shell.back_to(shell.screens[0])
        then()

    if session is None or not session.dirty:
        go_on()
        return
    shell.push(
        Question(
            shell,
            "Unsaved edits",
            f"{session.data.name} has edits that are not saved.",
            Answer("s", "Save them", lambda: save(shell, session, go_on)),
            Answer("d", "Discard them", go_on),
        )
    )
