"""Running an analysis on a data set, the same way for the screen, the command line and Python."""

from collections.abc import Sequence
from dataclasses import replace

from csis_tui.engine.errors import InputError, NoAnswerError
from csis_tui.engine.progress import Progress, no_progress
from csis_tui.reports.model import Column, Figure, Input, Report, Table
from csis_tui.reports.styles import Style, count
from csis_tui.studies.frame.checks import blocking_problems
from csis_tui.studies.frame.dataset import DataSet
from csis_tui.studies.frame.fields import Rows, RowTable
from csis_tui.studies.frame.study import Analysis

# A longer table of inputs would bury the answer; a kit's parts have a report of their own.
_MOST_INPUT_ROWS = 20


def run(data: DataSet, analysis: str | None = None, progress: Progress = no_progress) -> Report:
    """The report of the named analysis, or of the default one.

    Bad input raises InputError. A question with no answer gives a report that says why, with
    `answered` false.
    """
    chosen = data.study.analysis(analysis)
    _refuse_bad_input(data, chosen)
    try:
        report = chosen.run(data, progress)
    except NoAnswerError as reason:
        report = Report(str(reason), answered=False)
    return labelled(report, data, chosen)


def figures(
    data: DataSet, analysis: str | None = None, progress: Progress = no_progress
) -> Sequence[Figure]:
    """Only the figures of `run`, by the quickest way. No answer raises NoAnswerError."""
    chosen = data.study.analysis(analysis)
    _refuse_bad_input(data, chosen)
    if chosen.figures:
        return chosen.figures(data, progress)
    report = chosen.run(data, progress)
    if not report.answered:
        raise NoAnswerError(report.summary)
    return report.figures


def labelled(report: Report, data: DataSet, analysis: Analysis) -> Report:
    """The report with the name and the inputs of the data set that it is about."""
    return replace(
        report,
        kind=data.kind,
        analysis=analysis.name,
        name=data.name,
        title=report.title or analysis.title,
        inputs=_inputs(data, analysis),
        input_tables=_input_tables(data, analysis),
    )


def _refuse_bad_input(data: DataSet, analysis: Analysis) -> None:
    problems = blocking_problems(data, analysis.name)
    if len(problems) > 1:
        more = count(len(problems) - 1, "more field needs", "more fields need")
        raise InputError(f"{problems[0].message} {more} attention.")
    if problems:
        raise InputError(problems[0].message)


def _inputs(data: DataSet, analysis: Analysis) -> tuple[Input, ...]:
    inputs = []
    for key, field in data.fields.items():
        if key != "name" and analysis.uses(field, data.values) and (value := data[key]) is not None:
            text = f"{field.text(data.values)} {field.unit}".rstrip()
            inputs.append(Input(key, data.label(key), field.store(value), text))
    return tuple(inputs)


def _input_tables(data: DataSet, analysis: Analysis) -> tuple[Table, ...]:
    tables = []
    for table in data.study.tables:
        rows = data.rows(table.key)
        short = 0 < len(rows) <= _MOST_INPUT_ROWS
        if short and analysis.uses(table, data.values) and not analysis.page:
            tables.append(rows_as_text(table, rows))
    return tuple(tables)


def rows_as_text(table: RowTable, rows: Rows) -> Table:
    """Rows of input under the browser's columns, as people read them."""
    fields = [table.by_key[key] for key in table.columns]
    columns = tuple(Column(field.key, field.heading or field.label, Style.TEXT) for field in fields)
    cells = [[field.text(row) for field in fields] for row in rows]
    return Table(table.key, table.label, columns, cells)
