"""Commands that list something about the open data set: its problems, or a page analysis."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from csis_tui.studies.frame import Analysis, DataSet, Problem
from csis_tui.studies.frame.checks import check, check_report
from csis_tui.studies.frame.running import run
from csis_tui.ui.commands import Command
from csis_tui.ui.screens.dialogs import Option, Picker, Waiting
from csis_tui.ui.screens.page import PageScreen
from csis_tui.ui.session import Session
from csis_tui.ui.shell import Shell
from csis_tui.ui.wording import screen_words

_MOST_LISTED = 2000


def topic_of(data: DataSet, analysis: Analysis) -> str:
    """Where the manual explains an analysis."""
    if analysis.topic or analysis is data.study.analysis():
        return analysis.topic.removesuffix(".md") or data.kind
    return f"{data.kind}#{analysis.name}"


def page_command(shell: Shell, session: Session, analysis: Analysis, menu: str) -> Command:
    """Runs a page analysis and opens its report."""

    def start() -> None:
        data = session.data
        shell.push(
            Waiting(
                shell,
                analysis.title,
                lambda progress: run(data, analysis.name, progress),
                lambda report: shell.push(PageScreen(shell, report, topic_of(data, analysis))),
            )
        )

    return Command(analysis.title, start, menu=menu, section="pages", help=analysis.help)


def check_command(shell: Shell, session: Session, jump: Callable[[Problem], None]) -> Command:
    """Lists what the checks find; choosing a problem jumps to it."""

    def words(message: str) -> str:
        return screen_words(message, session.data)

    def show(problems: Sequence[Problem]) -> None:
        summary = check_report(session.data, problems).summary
        worded = [replace(one, message=words(one.message)) for one in problems[:_MOST_LISTED]]
        options = [Option(one.severity, one, one.message, one.message) for one in worded]
        if options:
            shell.push(Picker(shell, f"{summary} Enter goes there", options, jump))
        else:
            shell.say(summary)

    def start() -> None:
        data = session.data
        shell.push(Waiting(shell, "Checking", lambda _: check(data), show))

    help = "List errors and doubtful values, and jump to each."
    return Command("Check the data", start, keys=("k",), menu="Input", help=help)
