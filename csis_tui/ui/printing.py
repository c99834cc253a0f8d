"""The Print menu: a report to a file in any format, or to the printer."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from csis_tui.engine.errors import InputError
from csis_tui.files.disk import same_file, write_atomically
from csis_tui.files.library import file_stem
from csis_tui.files.places import typed_path
from csis_tui.reports.formats import FORMATS, format_of, render
from csis_tui.reports.model import Report
from csis_tui.ui.commands import Command
from csis_tui.ui.saving import replacing
from csis_tui.ui.screens.dialogs import Prompt, Waiting
from csis_tui.ui.shell import Shell


def print_commands(
    shell: Shell, report: Callable[[], Report], short: Callable[[], Report] | None = None
) -> list[Command]:
    """`report` gives what to print, or raises InputError to say why there is nothing.

    `short` gives only the part of it that is in view.
    """
    to_files = [
        Command(
            f"To a file: {entry.description}",
            partial(_to_file, shell, report, name),
            menu="Print",
            help=f"Write the report to a {entry.suffix} file.",
        )
        for name, entry in FORMATS.items()
    ]
    to_printer = Command(
        "To the printer",
        lambda: _to_printer(shell, _dated(report())),
        menu="Print",
        help="Send the text report, with its inputs and charts, to lp or lpr.",
    )
    commands = [to_files[0], to_printer, *to_files[1:]]
    if short:
        help = "The answer and that one table, with no charts. End the name in .xlsx for Excel."
        write_short = partial(_to_file, shell, short, "text")
        commands.append(
            Command("Only the table in view", write_short, menu="Print", section="short", help=help)
        )
    return commands


def _dated(report: Report) -> Report:
    return replace(report, notes=(*report.notes, f"Printed on {date.today():%d %B %Y}."))


def ask_and_write(
    shell: Shell,
    heading: str,
    name: str,
    content: Callable[[Path], bytes],
    warnings: Sequence[str] = (),
) -> None:
    """Ask where a file goes, offering `name`, and write what `content` gives for that path."""

    def write(path: Path) -> None:
        def store(made: bytes) -> None:
            write_atomically(path, made)
            if warnings:
                shell.warn(f"Wrote {path}. {' '.join(warnings)}")
            else:
                shell.say(f"Wrote {path}")

        shell.push(Waiting(shell, f"Writing {path.name}", lambda _: content(path), store))

    def accept(text: str) -> None:
        if not text:
            raise InputError("Type a file name.")
        path = typed_path(text).absolute()
        path = path if path.suffix else Path(f"{path}{Path(name).suffix}")
        if path.suffix.lower() == ".toml":
            raise InputError("A name that ends in .toml is for a data set. Choose another.")
        if any(same_file(path, source) for source in shell.imported):
            raise InputError("That is the file that was imported. Choose another name.")
        replacing(shell, path, lambda: write(path))

    shell.push(
        Prompt(shell, heading, f"File to write, in {Path.cwd()} or by its path:", accept, name)
    )


def _to_file(shell: Shell, report: Callable[[], Report], format: str) -> None:
    chosen = _dated(report())
    name = f"{file_stem(chosen.name)}_{file_stem(chosen.analysis)}{FORMATS[format].suffix}"
    ask_and_write(shell, "Print", name, lambda path: render(chosen, format_of(path.name, format)))


def _to_printer(shell: Shell, report: Report) -> None:
    from csis_tui.files.printer import print_text

    shell.push(Waiting(shell, "Printing", lambda _: print_text(render(report).decode()), shell.say))
