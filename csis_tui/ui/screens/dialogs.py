"""Small windows over a screen: pick from a list, type a line, answer a question, wait."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from csis_tui.engine.errors import CsisError
from csis_tui.engine.progress import Progress
from csis_tui.reports.lines import Line, Span, fit, paragraph, width_of
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.commands import is_text
from csis_tui.ui.shell import Screen, Shell, describe
from csis_tui.ui.widgets.editor import Editor
from csis_tui.ui.widgets.scrolling import Cursor

_WIDTH = 62


def progress_line(share_done: float, width: int) -> Line:
    """A bar with its percentage."""
    room = max(width - 5, 1)
    filled = round(min(share_done, 1) * room)
    return [Span("█" * filled, "series0"), Span(f"{'░' * (room - filled)}{share_done:5.0%}", "dim")]


class Dialog(Screen):
    """Takes every key; Esc closes it."""

    overlay = True

    def __init__(self, shell: Shell, heading: str) -> None:
        super().__init__(shell)
        self.heading = heading

    def press(self, key: str) -> bool:
        if key in ("escape", "ctrl+c"):
            self.close()
        else:
            self.take(key)
        return True

    def take(self, key: str) -> None:
        """Act on any key but Esc."""

    def frame(self, canvas: Canvas, area: Area, width: int, height: int) -> Area:
        """Draw the window around content of this size, and give its border."""
        width, height = min(width + 4, area.width), min(height + 2, area.height)
        box = Area((area.width - width) // 2, area.y + (area.height - height) // 3, width, height)
        margin = min(box.x, 1)
        canvas.clear(Area(box.x - margin, box.y, width + 2 * margin, height))
        canvas.box(box)
        canvas.caption(box, self.heading)
        return box

    def show(self, canvas: Canvas, area: Area, lines: Callable[[int], list[Line]]) -> None:
        """Draw the window around lines that are made for its width."""
        width = min(_WIDTH, area.width - 4)
        content = lines(width)
        canvas.fill(self.frame(canvas, area, width, len(content)).inside(), content)


@dataclass(frozen=True)
class Option:
    """One row of a Picker: `detail` stands beside the label, and `help` in the hint."""

    label: str
    value: Any
    detail: str = ""
    help: str = ""


class Picker(Dialog):
    """Choose from a list with the arrows, or by typing a part of the row."""

    def __init__(
        self,
        shell: Shell,
        heading: str,
        options: Sequence[Option],
        chosen: Callable[[Any], object],
        start: int = 0,
        help: str = "",
    ) -> None:
        super().__init__(shell, heading)
        self._options, self._shown, self._chosen, self._help = options, options, chosen, help
        self._cursor, self._typed = Cursor(start), ""
        self._label_width = max((width_of(option.label) for option in options), default=0)
        self._detail_width = max((width_of(option.detail) for option in options), default=0)

    def take(self, key: str) -> None:
        if key == "enter" and self._shown:
            self.close()
            self._chosen(self._shown[self._cursor.index].value)
        elif is_text(key) or key == "backspace":
            self._typed = self._typed[:-1] if key == "backspace" else self._typed + key
            self._shown, self._cursor = _matching(self._options, self._typed), Cursor()
        else:
            self._cursor.press("down" if key == "tab" else key, len(self._shown))

    def hint(self) -> str:
        return (self._shown[self._cursor.index].help if self._shown else "") or self._help

    def footer(self) -> list[tuple[str, str]]:
        return [("↑↓", "move"), ("Type", "to narrow"), ("Enter", "choose"), ("Esc", "cancel")]

    def draw(self, canvas: Canvas, area: Area) -> None:
        beside = self._detail_width + 2 if self._detail_width else 0
        wanted = self._label_width + beside + 1
        box = self.frame(
            canvas, area, max(wanted, len(self.heading), 24), max(len(self._options), 1)
        )
        inner = box.inside(1)
        label_width = min(self._label_width, max(inner.width - beside - 2, inner.width // 2))
        lines: list[Line] = []
        for index in self._cursor.window(len(self._shown), inner.height):
            option, here = self._shown[index], index == self._cursor.index
            text = fit(
                f"{fit(option.label, label_width)}  {option.detail}".rstrip(), inner.width - 2
            )
            lines.append([Span(f"{'>' if here else ' '}{text} ", "cursor" if here else "")])
        canvas.fill(inner, lines or [[Span(" Nothing matches.", "dim")]])
        canvas.scroll_marks(box, self._cursor.top, inner.height, len(self._shown))
        if self._typed:
            canvas.write(box.x + 1, box.bottom, [Span(f" {self._typed} ", "key")], box.width - 2)


def _matching(options: Sequence[Option], typed: str) -> list[Option]:
    """The rows that hold every word, with an exact label first, then one that starts so."""
    words = typed.casefold().split()
    found = [
        option
        for option in options
        if all(word in f"{option.label} {option.detail}".casefold() for word in words)
    ]

    def rank(option: Option) -> tuple[bool, bool]:
        label = option.label.casefold()
        return label != typed.casefold(), not label.startswith(typed.casefold())

    return sorted(found, key=rank)


class Prompt(Dialog):
    """Ask for a line of text. If `accept` refuses it, the message shows and the text stays."""

    def __init__(
        self,
        shell: Shell,
        heading: str,
        question: str,
        accept: Callable[[str], object],
        text: str = "",
    ) -> None:
        super().__init__(shell, heading)
        self._question, self._accept = question, accept
        self._editor, self._error = Editor(text, selected=True), ""

    def take(self, key: str) -> None:
        if key != "enter":
            self._editor.press(key)
            return
        self.close()
        try:
            self._accept(self._editor.text.strip())
        except CsisError as error:
            self._error, self._editor.selected = str(error), True
            self.shell.push(self)

    def footer(self) -> list[tuple[str, str]]:
        return [("Enter", "accept"), ("Esc", "cancel")]

    def draw(self, canvas: Canvas, area: Area) -> None:
        self.show(canvas, area, self._lines)

    def _lines(self, width: int) -> list[Line]:
        error = paragraph(self._error, width, "warning", "! ") if self._error else []
        field = [Span("> ", "key"), *self._editor.line(width - 2)]
        return [*paragraph(self._question, width), [], field, *error]


@dataclass(frozen=True)
class Answer:
    """One way to answer a Question, and the letter that gives it."""

    key: str
    label: str
    action: Callable[[], object] = lambda: None


class Question(Dialog):
    """Ask before something that cannot be taken back. The first answer is the safe one."""

    def __init__(self, shell: Shell, heading: str, question: str, *answers: Answer) -> None:
        super().__init__(shell, heading)
        self._question, self._answers, self._cursor = question, answers, Cursor()
        self._mid_word = False

    def take(self, key: str) -> None:
        by_letter = {answer.key: answer for answer in self._answers}.get(key.lower())
        if key == "enter" or (by_letter and not self._mid_word):
            self.close()
            (by_letter or self._answers[self._cursor.index]).action()
        elif is_text(key):
            # Someone who types "liquid" on the main screen has not asked to leave and discard.
            self._mid_word = True
        else:
            self._cursor.press("down" if key == "tab" else key, len(self._answers))

    def footer(self) -> list[tuple[str, str]]:
        choosing = "choose" if self._mid_word else "or the letter chooses"
        return [("↑↓", "move"), ("Enter", choosing), ("Esc", "go back")]

    def draw(self, canvas: Canvas, area: Area) -> None:
        self.show(canvas, area, self._lines)

    def _lines(self, width: int) -> list[Line]:
        lines = [*paragraph(self._question, width)[:10], []]
        for index, answer in enumerate(self._answers):
            here = index == self._cursor.index
            text = fit(f"{'>' if here else ' '} {answer.key}  {answer.label}", width)
            lines.append([Span(text, "cursor" if here else "")])
        return lines


class Waiting(Dialog):
    """Show the progress of some work, then pass its result on. Esc cancels it."""

    def __init__(
        self,
        shell: Shell,
        heading: str,
        work: Callable[[Progress], Any],
        done: Callable[[Any], object],
    ) -> None:
        super().__init__(shell, heading)
        self._done, self._typed_ahead = done, list[str]()
        self._job = shell.start(work, self._finished, self._failed)

    def take(self, key: str) -> None:
        self._typed_ahead.append(key)

    def leave(self) -> None:
        self._job.cancel()

    def footer(self) -> list[tuple[str, str]]:
        return [("Esc", "cancel")]

    def draw(self, canvas: Canvas, area: Area) -> None:
        self.show(canvas, area, lambda width: [progress_line(self._job.share_done, width)])

    def _finished(self, result: Any) -> None:
        self.close()
        self._done(result)
        for key in self._typed_ahead:
            self.shell.press(key)

    def _failed(self, error: Exception) -> None:
        self.close()
        self.shell.warn(describe(error))
