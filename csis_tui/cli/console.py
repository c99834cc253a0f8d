"""Writing to the terminal or a pipe, in an encoding that it can take."""

import locale
import os
import sys
from typing import TextIO

from csis_tui.engine.errors import InputError
from csis_tui.reports.lines import printable, to_ascii


def needs_ascii() -> bool:
    """Whether the terminal cannot be trusted with UTF-8."""
    if sys.platform == "win32":
        return False
    # Python turns the C locale into UTF-8 mode, and sets LC_CTYPE itself; the terminal is no wiser.
    if sys.flags.utf8_mode and not os.environ.get("PYTHONUTF8"):
        return True
    return locale.getencoding().lower().replace("-", "") != "utf8"


def say(text: str, *, ascii_only: bool = False, stream: TextIO | None = None) -> None:
    """Write text that is already printable, in ASCII where the stream needs that."""
    stream = stream or sys.stdout
    unicode = (stream.encoding or "").lower().replace("-", "") == "utf8"
    if ascii_only or not unicode or needs_ascii():
        text = to_ascii(text, keep_width=False)
    emit(text.encode("utf-8", "replace"), stream)


def emit(content: bytes, stream: TextIO | None = None) -> None:
    """Write bytes as they are."""
    stream = stream or sys.stdout
    try:
        stream.flush()
        stream.buffer.write(content)
        stream.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"Cannot write the output: {error.strerror}.") from None


def complain(message: str) -> None:
    """Write a message to standard error."""
    say(f"csis: {printable(message)}\n", stream=sys.stderr)
