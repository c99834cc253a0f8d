"""Work off the screen's thread, with progress and cancelling."""

import threading
import time
from collections.abc import Callable
from typing import Any

from csis_tui.engine.errors import CancelledError
from csis_tui.engine.progress import Progress

Post = Callable[[Callable[[], object]], None]
"""Runs a function on the screen's thread, then redraws. Any thread may call it."""

_PROGRESS_EVERY = 0.25


class Job:
    """Runs `work` in a daemon thread, so that it never holds up quitting.

    `done` gets the result, or `failed` the exception, on the screen's thread; neither is called
    once the job is cancelled. `seconds` is how long it ran. A job that is `worth_waiting` for may
    hold a frame back for a moment.
    """

    def __init__(
        self,
        post: Post,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        failed: Callable[[Exception], object],
    ) -> None:
        self.share_done = self.seconds = 0.0
        self.running = self.worth_waiting = True
        self.started = self._last_shown = time.monotonic()
        self._post = post
        threading.Thread(target=self._run, args=(work, done, failed), daemon=True).start()

    def cancel(self) -> None:
        if self.running:
            self.running, self.seconds = False, time.monotonic() - self.started

    def _progress(self, share_done: float) -> None:
        if not self.running:
            raise CancelledError
        if time.monotonic() - self._last_shown > _PROGRESS_EVERY:
            self.share_done, self._last_shown = share_done, time.monotonic()
            self._post(lambda: None)

    def _run(
        self,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
        failed: Callable[[Exception], object],
    ) -> None:
        try:
            receiver, outcome = done, work(self._progress)
        except Exception as error:
            receiver, outcome = failed, error

        def deliver() -> None:
            if self.running:
                self.cancel()
                receiver(outcome)

        self._post(deliver)
