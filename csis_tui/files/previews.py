"""What passes between an importer and its user: choices one way, and a preview the other."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from csis_tui.studies.frame import DataSet

_MOST_PROBLEMS = 100


@dataclass(frozen=True)
class ImportChoices:
    """What a file leaves open. An empty choice is worked out from the file, or else asked.

    target: what a table is: "kit", "count" (of stock, to merge), "spares" or "shelf".
    columns: the header for a field's key; an empty one leaves the field without a column.
    ignored: the headers of columns to leave out.
    units: the unit of a field's column, as a header would give it.
    settings: values for fields that the file lacks, as typed.
    header_row: its number, or "0" where there is none.
    decimal: "point" or "comma".
    layout: how a Lewis file's values are parted: "blanks" or "columns".
    bad_rows: "stop", "skip", or "empty" to drop bad cells and skip only rows that need them.
    repeats: for a part that is counted twice, "add" or "last".
    uncounted: for the stock of a part that is not counted, "keep" or "zero".
    """

    target: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    ignored: frozenset[str] = frozenset()
    units: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, str] = field(default_factory=dict)
    sheet: str = ""
    header_row: str = ""
    decimal: str = ""
    base: str = ""
    layout: str = ""
    bad_rows: str = ""
    repeats: str = ""
    uncounted: str = ""

    def answer(self, key: str, value: str) -> "ImportChoices":
        """These choices, with the answer to the Question that has this key."""
        name, _, entry = key.partition(".")
        changes: dict[str, Any] = {name: {**getattr(self, name), entry: value} if entry else value}
        if name in ("target", "sheet", "header_row") and value != getattr(self, name):
            # Matches made for other columns or other fields no longer mean anything.
            changes |= {"columns": {}, "ignored": frozenset(), "units": {}}
        if name == "sheet":
            changes["header_row"] = ""
        return replace(self, **changes)

    def match(self, header: str, key: str) -> "ImportChoices":
        """These choices, with a column matched to a field, or left out if the key is empty."""
        columns = {known: given for known, given in self.columns.items() if given != header}
        if not key:
            return replace(self, columns=columns, ignored=self.ignored | {header})
        units = {known: unit for known, unit in self.units.items() if known != key}
        ignored = self.ignored - {header}
        return replace(self, columns={**columns, key: header}, ignored=ignored, units=units)


@dataclass(frozen=True)
class Option:
    """One thing to choose: `value` for ImportChoices, and `label` for people."""

    value: str
    label: str


@dataclass(frozen=True)
class Question:
    """An open choice. `value` is empty until there is an answer; with no options, it is typed."""

    key: str
    label: str
    options: tuple[Option, ...]
    value: str


@dataclass(frozen=True)
class ColumnMatch:
    """A table's column: its header, which no other has, and its field's key, or "" if ignored."""

    header: str
    sample: str
    field: str


@dataclass(frozen=True)
class Preview:
    """What an import would give. There are no `data_sets` while there are `problems`.

    lines: what was read. `warnings`: what was left out, or is in doubt.
    fields: what a column can be matched to.
    merged: the one data set is the open kit with a count merged in, and not a new one.
    Any text may quote the file, so it needs `printable` before it is shown.
    """

    format: str
    data_sets: tuple[DataSet, ...] = ()
    lines: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()
    questions: tuple[Question, ...] = ()
    columns: tuple[ColumnMatch, ...] = ()
    fields: tuple[Option, ...] = ()
    merged: bool = False


@dataclass
class Findings:
    """What an importer has to say, gathered as it reads."""

    lines: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    columns: tuple[ColumnMatch, ...] = ()
    fields: tuple[Option, ...] = ()
    merged: bool = False

    def ask(self, key: str, label: str, options: Mapping[str, str], value: str) -> None:
        """Offer a choice, given as labels by value."""
        offered = tuple(Option(*option) for option in options.items())
        self.questions.append(Question(key, label, offered, value))

    def unanswer(self, key: str) -> None:
        """Withdraw the answer that a question was offered with."""
        self.questions = [
            replace(one, value="") if one.key == key else one for one in self.questions
        ]

    def preview(self, format: str, data_sets: Iterable[DataSet]) -> Preview:
        """The findings with the data sets, unless a problem bars them."""
        problems = self.problems[:_MOST_PROBLEMS]
        if more := len(self.problems) - len(problems):
            problems.append(f"And {more:,} more.")
        return Preview(
            format,
            () if problems else tuple(data_sets),
            tuple(self.lines),
            tuple(self.warnings),
            tuple(problems),
            tuple(self.questions),
            self.columns,
            self.fields,
            self.merged,
        )
