"""The main screen: a data set's form beside its live result."""

from dataclasses import replace
from functools import partial
from typing import Any

from csis_tui.engine.errors import InputError
from csis_tui.reports.model import Report
from csis_tui.studies.frame import Adoption, Analysis, DataSet, Field, Problem, RowTable
from csis_tui.studies.frame.checks import blocking_problems
from csis_tui.ui.canvas import Area, Canvas
from csis_tui.ui.commands import Command
from csis_tui.ui.graphs import graph_commands
from csis_tui.ui.printing import print_commands
from csis_tui.ui.results import Results
from csis_tui.ui.screens.browser import BrowserScreen
from csis_tui.ui.screens.common import finish, save_commands, undo_commands
from csis_tui.ui.screens.listings import check_command, page_command, topic_of
from csis_tui.ui.screens.menus import menu_keys
from csis_tui.ui.screens.page import PageScreen
from csis_tui.ui.session import Session
from csis_tui.ui.shell import Screen, Shell
from csis_tui.ui.widgets.entry import EDITING_KEYS
from csis_tui.ui.widgets.form import Form, Item, Link
from csis_tui.ui.widgets.result_pane import ResultPane
from csis_tui.ui.widgets.sparklines import draw_sparklines, sparkline_box


class WorkScreen(Screen):
    """`opening` and `exchanging` are the Input menu's commands that bring in or send out files."""

    def __init__(
        self, shell: Shell, session: Session, opening: list[Command], exchanging: list[Command]
    ) -> None:
        super().__init__(shell)
        self._session, self._opening, self._exchanging = session, opening, exchanging
        self._form = Form(shell, self._items, lambda: session.data.values, self._commit)
        self._results = Results(shell, session.data.study.analysis())
        self._pane, self._in_result = ResultPane(), False
        self._shown, self._typed = session.data, ""

    @property
    def topic(self) -> str:  # type: ignore[override]
        return topic_of(self._session.data, self._results.analysis)

    def title(self) -> str:
        return f"{self._session.data.name} ({self._session.data.kind})"

    def hint(self) -> str:
        if self._in_result:
            return "Scroll the result with ↑↓, and turn to its other tables with ←→."
        return self._form.hint()

    def update(self) -> None:
        field, entry, data = self._form.current, self._form.entry, self._session.data
        if not (entry.editor and isinstance(field, Field) and field.wide):
            self._shown, self._typed = data, ""
        elif entry.editor.text != self._typed:
            # The result follows the typing; while the text is unfinished, it waits.
            self._typed = entry.editor.text
            try:
                self._shown = data.with_value(field.key, self._typed)
            except InputError as error:
                entry.refuse(field, error)
        self._results.follow(self._shown)

    def leave(self) -> None:
        self._results.cancel()

    def press(self, key: str) -> bool:
        if self._form.entry.editor:
            return self._form.press(key)
        if key in ("tab", "shift+tab"):
            self._in_result = not self._in_result
        elif key == "escape" and self._results.share_done is not None:
            self._results.cancel()
            self.shell.say("Stopped.")
        elif key == "escape" and self._in_result:
            self._in_result = False
        elif self._in_result or key in ("left", "right", "pageup", "pagedown"):
            return self._pane.press(key)
        else:
            is_command = any(key in command.keys for command in self.commands())
            return self._form.press(key, any_letter=not is_command)
        return True

    def footer(self) -> list[tuple[str, str]]:
        if self._form.entry.editor:
            return EDITING_KEYS
        first = ("Tab", "form") if self._in_result else ("Enter", "edit")
        stop = [("Esc", "stop")] if self._results.share_done is not None else []
        return [*stop, first, menu_keys(self.commands()), *super().footer()]

    def draw(self, canvas: Canvas, area: Area) -> None:
        width = min(max(area.width * 3 // 10, 35), 46, area.width // 2)
        form = area._replace(width=width)
        result = area._replace(x=width - 1, width=area.width - width + 1)
        sparks = sparkline_box(result, self._results)
        if sparks:
            result = result._replace(height=sparks.y - area.y + 1)
        # In a narrow window the sparklines take the whole width, if the form can spare the lines.
        if sparks and result.width < 70 and self._form.height <= result.inside().height:
            form, sparks = (
                form._replace(height=result.height),
                sparks._replace(x=0, width=area.width),
            )
        canvas.box(form)
        if sparks:
            canvas.box(sparks)
        self._pane.draw(canvas, result, self._results, self._shown, focused=self._in_result)
        if sparks:
            draw_sparklines(canvas, sparks, self._results)
        canvas.caption(form, "Parameters")
        self._form.draw(canvas, form, focused=not self._in_result)

    def commands(self) -> list[Command]:
        shell, session = self.shell, self._session
        edit = Command("Edit", self._edit, menu="Input", help="Change the field at the cursor.")
        tables = [
            Command(
                table.title or table.label,
                partial(self._browse, table),
                keys=() if index else ("b",),
                menu="Input",
                section="tables",
                footer="" if index else table.label.lower(),
                help=table.help,
            )
            for index, table in enumerate(session.data.study.tables)
        ]
        commands = [
            *self._result_commands(),
            *self._opening,
            *save_commands(shell, session),
            edit,
            *self._exchanging,
            *tables,
            replace(check_command(shell, session, self._jump), section="tables"),
            *undo_commands(shell, session, "Input"),
            *graph_commands(shell, self._results, session.data, self._report),
            *print_commands(shell, self._printed, lambda: self._pane.in_view(self._report())),
        ]
        return finish(self, commands, nested=False)

    def _result_commands(self) -> list[Command]:
        current = self._results.analysis
        commands = [
            page_command(self.shell, self._session, analysis, "Compute")
            if analysis.page
            else Command(
                analysis.title,
                partial(self._choose, analysis),
                menu="Compute",
                help=analysis.help,
                current=analysis is current,
            )
            for analysis in self._session.data.study.analyses
        ]
        extras = [
            Command(
                "Run again",
                self._run_again,
                keys=("r", "f5"),
                footer="" if current.live else "run",
                help="Slow analyses wait for this after an edit. Esc stops one.",
            ),
            Command(
                "View the whole report",
                lambda: self.shell.push(PageScreen(self.shell, self._report(), self.topic)),
                keys=("v",),
                footer="view all",
                help="Every figure, and every column of every table.",
            ),
        ]
        if current.adoption:
            adopt = partial(self._adopt, current.adoption)
            help = "Make this result your inputs. Undo takes it back."
            extras.append(
                Command(current.adoption.label, adopt, keys=("a",), footer="adopt", help=help)
            )
        return commands + [replace(extra, menu="Compute", section="result") for extra in extras]

    def _items(self) -> list[Item]:
        data, analysis = self._session.data, self._results.analysis
        fields = [field for field in data.fields.values() if analysis.uses(field, data.values)]
        links = [
            Link(
                table.key,
                table.label,
                f"{len(data.rows(table.key)):,}",
                table.help,
                partial(self._browse, table),
            )
            for table in data.study.tables
            if analysis.uses(table, data.values)
        ]
        return [*links, *fields]

    def _commit(self, field: Field, value: Any) -> None:
        data = self._session.data
        changed = DataSet(data.study, field.put(data.values, value))
        self._session.edit(changed, f"the change to {field.label}")
        if field.caution and self._session.data is not data:
            self.shell.warn(f"{field.caution} Press u to undo.")

    def _edit(self) -> None:
        self._in_result = False
        self._form.press("enter")

    def _run_again(self) -> None:
        """The cursor goes to any field that stops the run, which a long form could hide."""
        data = self._session.data
        self._results.run(data)
        problems = blocking_problems(data, self._results.analysis.name)
        if problems and not problems[0].table:
            self._in_result = False
            self._form.go_to(problems[0].key)

    def _choose(self, analysis: Analysis) -> None:
        self._results.cancel()
        self._results, self._pane = Results(self.shell, analysis), ResultPane()
        self._in_result = False
        # The cursor goes to what only this analysis asks for, which a long form could hide.
        data = self._session.data
        own = [
            field
            for field in data.fields.values()
            if analysis.name in field.analyses
            and not data.study.analysis().uses(field, data.values)
            and not field.advanced
            and analysis.uses(field, data.values)
        ]
        if own:
            self._form.go_to(min(own, key=lambda field: len(field.analyses)).key)

    def _browse(self, table: RowTable) -> BrowserScreen:
        self._results.pause()
        current = self._results.analysis
        analysis = current if current.live else self._session.data.study.analysis()
        results = Results(self.shell, analysis, sparklines=False)
        browser = BrowserScreen(self.shell, self._session, table, results, self._jump)
        self.shell.push(browser)
        return browser

    def _jump(self, problem: Problem) -> None:
        """Put the cursor where a check found something."""
        self.shell.back_to(self)
        data = self._session.data
        if table := data.study.table(problem.table or problem.key):
            self._browse(table).go_to(problem.row, problem.key)
        elif field := data.fields.get(problem.key):
            if not field.serves(self._results.analysis.name):
                self._choose(data.study.analysis(field.analyses[0]))
            self._in_result = False
            self._form.go_to(field.key)
        self.shell.warn(problem.message)

    def _report(self) -> Report:
        """The result, which must be about the data as it now is."""
        results = self._results
        if results.share_done is not None:
            raise InputError("The result is still being worked out. Try again when it shows.")
        if results.data is not self._session.data:
            raise InputError("The result is outdated. Press r to run it again.")
        if results.report is None:
            raise InputError(f"There is no result yet. {results.problem}")
        return results.report

    def _printed(self) -> Report:
        report = self._report()
        sensitivities = [chart for chart in dict(self._results.sparklines).values() if chart]
        return replace(report, charts=(*report.charts, *sensitivities))

    def _adopt(self, adoption: Adoption) -> None:
        report, before = self._report(), self._session.data
        if not report.answered:
            raise InputError("There is no answer to adopt.")
        self._session.edit(adoption.apply(before, report), "the adoption")
        same = self._session.data is before
        self.shell.say(
            "The inputs say that already." if same else f"{adoption.done} Press u to undo."
        )
