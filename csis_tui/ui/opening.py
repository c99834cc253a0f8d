"""The ways that a data set comes onto the main screen: new, from a file, imported or recovered."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from csis_tui.engine.errors import InputError
from csis_tui.files.recovery import RecoveryFile, Unsaved
from csis_tui.files.toml_file import Opened, Origin, open_file
from csis_tui.studies import KINDS, study_of
from csis_tui.studies.frame import DataSet, Study, Template
from csis_tui.studies.frame.stored import from_stored
from csis_tui.ui.commands import Command
from csis_tui.ui.saving import close_session
from csis_tui.ui.screens.dialogs import Answer, Option, Picker, Question, Waiting
from csis_tui.ui.screens.file_picker import FilePicker
from csis_tui.ui.session import Session
from csis_tui.ui.shell import Shell

_LARGE_FILE = 200_000


def start_session(shell: Shell, data: DataSet, origin: Origin | None, *, saved: bool) -> Session:
    """Put a data set on the main screen. Any that was open must have been closed."""
    # Imported here so that the library's first frame does not wait for the charts and tables.
    from csis_tui.ui.screens.work import WorkScreen

    def warn(message: str) -> None:
        shell.post(lambda: shell.warn(message))

    session = Session(data, origin, RecoveryFile(shell.recovery_folder, warn), saved=saved)
    retrieve = Command(
        "Retrieve",
        lambda: close_session(shell, lambda: None),
        keys=("l", "escape"),
        menu="Input",
        help="Go back to the library, to open another data set.",
    )
    exchanging = [import_command(shell), _export_command(shell, session)]
    exchanging = [replace(command, section="exchange") for command in exchanging]
    shell.session = session
    shell.push(WorkScreen(shell, session, [new_command(shell), retrieve], exchanging))
    return session


def open_path(shell: Shell, path: Path) -> None:
    """Open a file. A large one is read in the background."""

    def show(opened: Opened) -> None:
        close_session(shell, lambda: start_session(shell, opened.data, opened.origin, saved=True))

    if path.is_file() and path.stat().st_size > _LARGE_FILE:
        shell.push(Waiting(shell, f"Opening {path.name}", lambda _: open_file(path), show))
    else:
        show(open_file(path))


def open_file_command(shell: Shell) -> Command:
    help = "Open a data set that is not in the library."
    return Command(
        "Open a file",
        lambda: shell.push(FilePicker(shell, "Open", partial(open_path, shell), help)),
        keys=("o",),
        menu="Input",
        help=help,
    )


def new_command(shell: Shell) -> Command:
    def begin(study: Study, template: Template | None = None) -> None:
        data = from_stored(study, template.values if template else {})
        close_session(shell, lambda: start_session(shell, data, None, saved=True))

    def chosen(kind: str) -> None:
        study = study_of(kind)
        options = [Option(one.name, one, help=one.description) for one in study.templates]
        if options:
            options.append(Option("Nothing", None, help="Every field empty."))
            shell.push(Picker(shell, "Start from", options, partial(begin, study)))
        else:
            begin(study)

    kinds = [Option(kind, kind, question) for kind, question in KINDS.items()]
    return Command(
        "New",
        lambda: shell.push(Picker(shell, "New data set: what do you need to know?", kinds, chosen)),
        keys=("n",),
        menu="Input",
        help="Start a data set of any kind.",
    )


def import_command(shell: Shell) -> Command:
    def chosen(path: Path) -> None:
        from csis_tui.ui.screens.importing import start_import

        start_import(shell, path, adopt)

    def adopt(data: DataSet) -> None:
        close_session(shell, lambda: start_session(shell, data, None, saved=False))

    help = "Read a spreadsheet, a stock count, or a file of an older program."
    return Command(
        "Import",
        lambda: shell.push(FilePicker(shell, "Import", chosen, help)),
        keys=("m",),
        menu="Input",
        help=help,
    )


def _export_command(shell: Shell, session: Session) -> Command:
    def export() -> None:
        from csis_tui.ui.exporting import start_export

        start_export(shell, session.data)

    help = "Write the data as a spreadsheet, or for an older program."
    return Command("Export", export, menu="Input", help=help)


def offer_recovery(shell: Shell, found: Sequence[Unsaved]) -> None:
    """Ask about each set of unsaved edits in turn, until one is restored."""
    if not found:
        return
    unsaved, others = found[0], found[1:]

    def restore() -> None:
        data = open_file(unsaved.path).data

        def begin() -> None:
            session = start_session(shell, data, unsaved.origin, saved=False)
            session.recovery.flush()
            if not session.recovery.path.exists():
                raise InputError("No new recovery copy could be kept. Save soon.")
            unsaved.discard()

        close_session(shell, begin)

    def discard() -> None:
        unsaved.discard()
        offer_recovery(shell, others)

    story = f"{unsaved.name} was edited on {unsaved.written:%d %b at %H:%M}, and not saved."
    if unsaved.open_elsewhere:
        story += " It may still be open in another window."
    shell.push(
        Question(
            shell,
            "Unsaved edits were found",
            story,
            Answer("r", "Restore the edits", restore),
            Answer("l", "Leave them for later", lambda: offer_recovery(shell, others)),
            Answer("d", "Discard them", discard),
        )
    )
