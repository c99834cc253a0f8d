"""A user at the keyboard: presses keys in a Shell, waits for its work, and reads the screen."""

import queue

from csis_tui.files.library import Library
from csis_tui.files.places import library_folder, recovery_folder
from csis_tui.files.recovery import find_unsaved
from csis_tui.ui.commands import Pasted
from csis_tui.ui.opening import offer_recovery, open_path
from csis_tui.ui.screens.library import LibraryScreen
from csis_tui.ui.shell import Shell

NAMED = {"enter", "escape", "up", "down", "left", "right", "tab", "delete", "backspace"}
NAMED |= {"home", "end", "pageup", "pagedown", "shift+tab", "ctrl+u"}


def keys_of(words):
    """Named keys stay whole; any other word is typed a character at a time."""
    return [
        key
        for word in words
        for key in ([word] if word in NAMED or isinstance(word, Pasted) else word)
    ]


def words_of(text):
    """Screen text with borders and line breaks taken out, so that wrapped words can be found."""
    return " ".join(text.translate({ord(glyph): " " for glyph in "│┌┐└┘├┤┬┴┼─"}).split())


class User:
    def __init__(self, file=None, size=(80, 24)):
        self.size, self.has_quit, self._posted = size, False, queue.Queue()
        library = Library(library_folder())
        self.shell = Shell(library, recovery_folder(), self._posted.put, self._quit)
        self.shell.push(LibraryScreen(self.shell))
        offer_recovery(self.shell, find_unsaved(recovery_folder()))
        if file:
            self.shell.attempt(lambda: open_path(self.shell, library.find(str(file))))
        self.wait()

    def _quit(self):
        self.has_quit = True

    @property
    def data(self):
        return self.shell.session.data

    @property
    def screen(self):
        return self.shell.draw(*self.size).text()

    @property
    def words(self):
        return words_of(self.screen)

    @property
    def result(self):
        """The words of the main screen's right-hand pane, at 80 columns."""
        return words_of("\n".join(line[35:] for line in self.screen.splitlines()[1:-3]))

    def press(self, *words, wait=True):
        for key in keys_of(words):
            self.shell.press(key)
            self.shell.draw(*self.size)
        if wait:
            self.wait()
        return self

    def command(self, label):
        """Run a command by typing its name in the palette."""
        return self.press(":", label, "enter")

    def deliver(self, seconds):
        """Take one thing that a background job has posted, if any comes in time."""
        try:
            self.shell.attempt(self._posted.get(timeout=seconds))
        except queue.Empty:
            return False
        return True

    def wait(self):
        if self.shell.session:
            self.shell.session.recovery.flush()
        while self.shell.jobs or not self._posted.empty():
            assert self.deliver(120), "a job never finished"
        self.shell.draw(*self.size)
