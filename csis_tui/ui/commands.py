"""Keys and commands. Menus, the footer, the palette and the key list all come from one list."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

MENUS = ("Input", "Edit", "Compute", "Graphs", "Print", "Help")
"""In the order of the bar. Each opens with its first letter."""

_KEY_NAMES = {"escape": "Esc", "pageup": "PgUp", "pagedown": "PgDn", " ": "Space", "delete": "Del"}


class Pasted(str):
    """Text that arrived all at once. It is typed into a field, and never taken for commands."""


def is_text(key: str) -> bool:
    """Whether a key is text. Any other is a name, such as "enter" or "ctrl+s"."""
    return len(key) == 1 or isinstance(key, Pasted)


def key_name(key: str) -> str:
    """A key as its cap says it."""
    return _KEY_NAMES.get(key, key if len(key) == 1 else key.title())


@dataclass(frozen=True)
class Command:
    """Something that the user can do on a screen.

    keys: the first is the one shown, and works in any terminal; the others are aliases.
    menu: the pull-down that lists it, if any. A line is drawn where `section` changes.
    footer: its word in the bottom line, if it belongs there.
    """

    label: str
    action: Callable[[], object]
    _: KW_ONLY
    keys: tuple[str, ...] = ()
    menu: str = ""
    section: str = ""
    footer: str = ""
    help: str = ""
    current: bool = False

    @property
    def key(self) -> str:
        return key_name(self.keys[0]) if self.keys else ""
