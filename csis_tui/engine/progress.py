"""How long work reports its progress, and learns that it should stop."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the share done, 0 to 1, several times a second. It may raise CancelledError."""


def no_progress(share_done: float) -> None:
    """The progress callback for callers who do not watch."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """A callback for a step that makes up the stretch from `start` to `end` of the whole job."""
    return lambda share_done: progress(start + (end - start) * share_done)
