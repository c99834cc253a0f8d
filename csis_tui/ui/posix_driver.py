"""Textual's POSIX driver, with input that survives stray bytes and a line that has gone dead."""

import codecs
import os
import re
import select
import signal

from textual import events
from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver

from csis_tui.ui.app import CsisApp

# Mouse reports that a terminal still sends after a tmux reattach; CSIS asks for none.
_MOUSE_REPORT = re.compile(rb"\x1b\[M...|\x1b\[<?\d+;\d+;\d+[Mm]", re.DOTALL)
# Esc and the next key arrive together on a slow line. They are two keys, not an Alt one.
_LONE_ESCAPE = re.compile(r"\x1b(?=[^\[O])")


def _as_latin_1(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("latin-1"), error.end


codecs.register_error("csis-latin-1", _as_latin_1)


class TolerantDriver(LinuxDriver):
    """Reads a byte that is not UTF-8 as Latin-1, and takes the end of input for a hang-up."""

    def resume_application_mode(self) -> None:
        # A hang-up sends SIGCONT too, which would restart a dead terminal in the middle of a save.
        if os.isatty(self.fileno):
            super().resume_application_mode()

    def run_input_thread(self) -> None:
        parser = XTermParser(False)
        decode = codecs.getincrementaldecoder("utf-8")("csis-latin-1").decode
        while not self.exit_event.is_set():
            if select.select([self.fileno], [], [], 0.1)[0]:
                try:
                    received = os.read(self.fileno, 4096)
                except OSError:
                    received = b""
                if not received:
                    # Not by a signal, whose handler would wait for the main thread to wake.
                    assert isinstance(self._app, CsisApp)
                    self._app.exit_hard(128 + signal.SIGHUP)
                self._feed(parser, decode(_MOUSE_REPORT.sub(b"", received)))
            for message in parser.tick():
                self.process_message(message)

    def _feed(self, parser: XTermParser, text: str) -> None:
        for index, piece in enumerate(_LONE_ESCAPE.split(text)):
            if index:
                self.process_message(events.Key("escape", "\x1b"))
            for message in parser.feed(piece) if piece else ():
                self.process_message(message)
