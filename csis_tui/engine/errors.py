"""The errors that users are meant to read. Any other exception is a bug."""


class CsisError(Exception):
    """Something went wrong that the user can put right; the message says how."""


class InputError(CsisError):
    """Bad input. The message names the place, the cause and the way out.

    `column` counts from 1 and points into the text that was typed, when that helps.
    """

    def __init__(self, message: str, *, column: int | None = None) -> None:
        super().__init__(message)
        self.column = column


class NoAnswerError(CsisError):
    """The input is valid, but the question has no answer. The message says what would give one."""


class CancelledError(CsisError):
    """The user stopped the work. A progress callback raises it."""
