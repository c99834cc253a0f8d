"""Messages name fields, analyses and flags as a script would. The screen shows their labels."""

import re
from dataclasses import replace

from csis_tui.reports.model import Report
from csis_tui.studies.frame import DataSet

_FLAG = re.compile(r" \(--[^)]*\)")
# "stock" and "hours" are analyses too, but far more often plain words.
_ANALYSIS = re.compile(r"\b(with|[Uu]se) (deploy|simulate|optimize|policy)\b")


def without_flags(message: str) -> str:
    """A message without the command-line flags that it offers in brackets."""
    return _FLAG.sub("", message)


def screen_words(message: str, data: DataSet) -> str:
    """A message in the words of the form and the Compute menu."""
    fields = [field for table in data.study.tables for field in table.fields]
    labels = {field.key: field.label for field in (*fields, *data.fields.values())}
    titles = {analysis.name: analysis.title for analysis in data.study.analyses}

    def bracketed(found: re.Match[str]) -> str:
        label = labels.get(found[1], "").lower()
        return "" if label and message[: found.start()].lower().endswith(label) else found[0]

    message = re.sub(r" \(([\w.]+)\)", bracketed, message)
    message = re.sub(r"\b\w+_\w+\b", lambda found: labels.get(found[0], found[0]), message)
    return _ANALYSIS.sub(
        lambda found: (
            f"{found[1]} Compute > {titles[found[2]]}" if found[2] in titles else found[0]
        ),
        without_flags(message),
    )


def for_screen(report: Report, data: DataSet) -> Report:
    """A report whose advice is in `screen_words`."""
    return replace(
        report,
        summary=report.summary if report.answered else screen_words(report.summary, data),
        warnings=tuple(screen_words(warning, data) for warning in report.warnings),
        notes=tuple(screen_words(note, data) for note in report.notes),
    )
