"""The Textual app: it gives keys to the Shell and shows what the Shell draws."""

import asyncio
import contextlib
import os
import threading
import time
from collections.abc import Callable
from typing import NoReturn

from textual import events
from textual.app import App, ComposeResult
from textual.driver import Driver

from csis_tui.files.library import Library
from csis_tui.files.places import recovery_folder
from csis_tui.files.recovery import find_unsaved
from csis_tui.files.toml_file import Opened
from csis_tui.ui.commands import Pasted
from csis_tui.ui.display import Display
from csis_tui.ui.opening import offer_recovery, start_session
from csis_tui.ui.screens.library import LibraryScreen
from csis_tui.ui.shell import Shell

# Quick work is given this long to finish, so that an edit and its result come in one frame.
_GRACE_SECONDS = 0.04


class CsisApp(App[None]):
    """Opens at the library, or at `opened`."""

    ENABLE_COMMAND_PALETTE = False
    CSS = "Screen { overflow: hidden; } Display { width: 100%; height: 100%; }"

    def __init__(
        self,
        library: Library,
        opened: Opened | None = None,
        glyphs: Callable[[str], str] = str,
        driver_class: type[Driver] | None = None,
    ) -> None:
        super().__init__(driver_class=driver_class, ansi_color=True)
        self.theme = "ansi-dark"
        self.shell = Shell(library, recovery_folder(), self._post, self.exit)
        self.view = Display(glyphs)
        self._busy = threading.Lock()  # held while a key is being acted on
        self._opened = opened
        self._drawing: asyncio.Handle | None = None
        self._waiting_since: float | None = None

    @property
    def frame_is_due(self) -> bool:
        """Whether something has happened that is not drawn yet."""
        return self._drawing is not None

    def compose(self) -> ComposeResult:
        yield self.view

    def on_mount(self) -> None:
        self._events = asyncio.get_running_loop()
        shell, opened = self.shell, self._opened
        shell.push(LibraryScreen(shell))
        if opened:
            start_session(shell, opened.data, opened.origin, saved=True)
        self._act(lambda: offer_recovery(shell, find_unsaved(shell.recovery_folder)))

    def on_resize(self) -> None:
        if self.shell.screens:
            self._act(lambda: None)

    def on_unmount(self) -> None:
        for job in self.shell.jobs:
            job.cancel()
        if self.shell.session:
            self.shell.session.recovery.flush()

    def exit_hard(self, status: int) -> NoReturn:
        """With the terminal gone, a normal exit can hang. Let writing finish, then stop.

        Call it from any thread but the main one, which may be the one that is writing.
        """
        self._busy.acquire(timeout=20)
        if self.shell.session:
            self.shell.session.recovery.flush()
        os._exit(status)

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key):
            key = event.character if event.is_printable and event.character else event.key
        elif isinstance(event, events.Paste):
            key = Pasted(event.text)
        else:
            await super().on_event(event)
            return
        if self.shell.screens:
            self._act(lambda: self.shell.press(key))

    def _post(self, action: Callable[[], object]) -> None:
        with contextlib.suppress(RuntimeError):  # the app has ended
            self._events.call_soon_threadsafe(self.call_later, self._act, action)

    def _act(self, action: Callable[[], object]) -> None:
        with self._busy:
            self.shell.attempt(action)
        now = time.monotonic()
        self._waiting_since = self._waiting_since or now
        young = any(
            job.worth_waiting and now - job.started < _GRACE_SECONDS for job in self.shell.jobs
        )
        delay = self._waiting_since + _GRACE_SECONDS - now if young else 0
        if self._drawing:
            self._drawing.cancel()
        self._drawing = self._events.call_later(delay, self.call_later, self._draw)

    def _draw(self) -> None:
        self._drawing = self._waiting_since = None
        self.view.show(self.shell.draw(self.size.width, self.size.height))
