"""The Graphs menu: a result's charts, and its sensitivity to each field."""

from collections.abc import Callable, Sequence
from functools import partial

from csis_tui.engine.errors import InputError
from csis_tui.engine.progress import Progress, stage
from csis_tui.reports.model import Chart, Report
from csis_tui.studies.frame import DataSet, Field, Sensitivity
from csis_tui.studies.frame.sweeps import can_vary, sensitivity_chart, sweep
from csis_tui.ui.commands import Command
from csis_tui.ui.results import Results
from csis_tui.ui.screens.chart import ChartScreen
from csis_tui.ui.screens.dialogs import Option, Picker, Prompt, Waiting
from csis_tui.ui.shell import Shell


def graph_commands(
    shell: Shell, results: Results, data: DataSet, report: Callable[[], Report]
) -> list[Command]:
    """`report` gives the current result, or raises InputError to say why there is none."""

    def open_chart(index: int) -> None:
        shell.push(ChartScreen(shell, report(), report().charts, index))

    def open_view(view: Sensitivity) -> None:
        work = partial(_sensitivity_charts, view, results.analysis.name)
        shell.push(Waiting(shell, view.title, work, partial(_show, shell, report())))

    charts = results.report.charts if results.report else ()
    return [
        *(
            Command(
                chart.title,
                partial(open_chart, index),
                menu="Graphs",
                help=f"{chart.y_label} against {chart.x_label}, with a cursor that reads values.",
            )
            for index, chart in enumerate(charts)
        ),
        *(
            Command(
                f"Sensitivity: {view.title}",
                partial(open_view, view),
                menu="Graphs",
                section="sensitivity",
                help="How it moves with each of the main inputs, at full size.",
            )
            for view in results.views
        ),
        Command(
            "Sensitivity: choose a field",
            lambda: _choose_field(shell, data, results.analysis.name),
            menu="Graphs",
            section="sensitivity",
            help="Vary any field over a range of your own, and chart every figure.",
        ),
    ]


def _sensitivity_charts(view: Sensitivity, analysis: str, progress: Progress) -> list[Chart]:
    share = 1 / len(view.keys)
    charts = (
        sensitivity_chart(view, analysis, key, stage(progress, index * share, (index + 1) * share))
        for index, key in enumerate(view.keys)
    )
    return [chart for chart in charts if chart]


def _show(shell: Shell, report: Report, charts: Sequence[Chart]) -> None:
    if not charts:
        raise InputError(f"There is nothing to chart. {report.summary}")
    shell.push(ChartScreen(shell, report, charts))


def _choose_field(shell: Shell, data: DataSet, analysis: str) -> None:
    options = [
        Option(data.label(field.key), field, f"{field.text(data.values)} {field.unit}", field.help)
        for field in data.fields.values()
        if data.study.analysis(analysis).uses(field, data.values) and can_vary(data, field.key)
    ]
    if not options:
        raise InputError("No field has a number to vary yet.")
    shell.push(
        Picker(shell, "Field to vary", options, partial(_choose_range, shell, data, analysis))
    )


def _choose_range(shell: Shell, data: DataSet, analysis: str, field: Field) -> None:
    def accept(text: str) -> None:
        start, word, stop = text.partition(" to ")
        if text and not word:
            raise InputError('Write the two ends with "to" between them, such as 10 to 50.')
        ends = {"start": field.read(start), "stop": field.read(stop)}
        shell.push(
            Waiting(
                shell,
                f"Varying {field.label}",
                lambda progress: sweep(data, field.key, analysis, progress=progress, **ends),
                lambda report: _show(shell, report, report.charts),
            )
        )

    question = "Type a range, such as 10 to 50, or just press Enter for one around today's value:"
    shell.push(Prompt(shell, f"Vary {field.label}", question, accept))
