"""The commands that several screens share: help, going back, undo, saving and quitting."""

from typing import TYPE_CHECKING

from csis_tui.ui.commands import Command
from csis_tui.ui.saving import close_session, save, save_as
from csis_tui.ui.screens.menus import with_menus
from csis_tui.ui.session import Session
from csis_tui.ui.shell import Screen, Shell

if TYPE_CHECKING:
    from csis_tui.ui.screens.help import HelpScreen


def _open_help(shell: Shell, topic: str) -> "HelpScreen":
    # The Markdown parser is not needed for the first frame.
    from csis_tui.ui.screens.help import HelpScreen

    screen = HelpScreen(shell, topic)
    shell.push(screen)
    return screen


def finish(screen: Screen, commands: list[Command], *, nested: bool = True) -> list[Command]:
    """A screen's own commands with help, the menus and the way out.

    A `nested` screen is left with Esc. On the others, Quit is in the footer and the Input menu.
    """
    shell = screen.shell
    helping = [
        Command(
            "Help on this screen",
            lambda: _open_help(shell, screen.topic),
            keys=("?", "f1"),
            menu="Help",
            footer="help",
            help="The manual, opened at what you are doing now.",
        ),
        Command("Keys", lambda: _open_help(shell, "app#keys"), menu="Help", help="Every key."),
        Command(
            "Contents",
            lambda: _open_help(shell, "index"),
            menu="Help",
            help="The manual from its start: which kind answers which question.",
        ),
        Command(
            "Search the manual",
            lambda: _open_help(shell, "index").search(),
            menu="Help",
            help="Find words anywhere in the manual.",
        ),
    ]
    back = Command("Back", screen.close, keys=("escape",), footer="back")
    leave = Command(
        "Quit",
        lambda: close_session(shell, shell.quit),
        keys=("q", "ctrl+q", "ctrl+c"),
        menu="" if nested else "Input",
        section="leave",
        footer="" if nested else "quit",
        help="Leave CSIS. It asks first if there are unsaved edits.",
    )
    return with_menus(shell, [*commands, *helping, *([back] if nested else []), leave])


def save_commands(shell: Shell, session: Session) -> list[Command]:
    """Save and Save as."""
    return [
        Command(
            "Save",
            lambda: save(shell, session),
            keys=("s", "ctrl+s"),
            menu="Input",
            footer="save",
            help="Write the data set to its file.",
        ),
        Command(
            "Save as",
            lambda: save_as(shell, session),
            menu="Input",
            help="Write the data set under a new name, or to another folder.",
        ),
    ]


def undo_commands(shell: Shell, session: Session, menu: str) -> list[Command]:
    """Undo and Redo."""
    return [
        Command(
            "Undo",
            lambda: shell.say(session.undo()),
            keys=("u", "ctrl+z"),
            menu=menu,
            section="undo",
            footer="undo",
            help="Take back the last edit.",
        ),
        Command(
            "Redo",
            lambda: shell.say(session.redo()),
            keys=("y", "ctrl+y"),
            menu=menu,
            section="undo",
            help="Make the last undone edit again.",
        ),
    ]
