"""A table with one `spares` or `shelf` case in each row."""

from collections.abc import Mapping
from typing import Any

from csis_tui.engine.errors import located
from csis_tui.files.previews import Findings, ImportChoices
from csis_tui.files.tables.reading import ReadTable, Record
from csis_tui.reports.styles import count
from csis_tui.studies import study_of
from csis_tui.studies.frame import DataSet
from csis_tui.studies.frame.fields import Values, id_and_name


def shared_values(table: ReadTable, settings: Mapping[str, str], findings: Findings) -> Values:
    """The settings as checked values. They fill in what a row lacks, and overrule no cell."""
    data = DataSet(study_of(table.target), {})
    for key, value in settings.items():
        with located(f"--set {key}"):
            data = data.with_value(key, value)
        if key in table.labels:
            findings.warnings.append(
                f"{key} has a column, so the value that was set fills only its empty cells. To "
                f"use it in every row, leave the column out (--column {key}=)."
            )
    has_discards = "discard_proportion" in (*table.labels, *settings)
    if table.target == "spares" and not has_discards:
        findings.warnings.append(
            "No column gives the discard proportion, so no part is taken to be scrapped. If one "
            "does, match it (--column discard_proportion=HEADER)."
        )
    return data.values


def case_of(kind: str, record: Record, shared: Values, table_name: str) -> DataSet:
    """One row's data set, named by its id and name."""
    values: dict[str, Any] = {**shared, **record.values}
    values["name"] = id_and_name(values) or f"{table_name}, row {record.number}"
    values.pop("id", None)
    return DataSet(study_of(kind), values)


def read_cases(
    table: ReadTable, choices: ImportChoices, table_name: str, findings: Findings
) -> list[DataSet]:
    """A data set for each row."""
    shared = shared_values(table, choices.settings, findings)
    if not table.labels.keys() - {"id", "name", "notes"}:
        first = study_of(table.target).fields[0]
        table.need(first.key, f"{first.label}, or any other number")
    records = table.good_records(choices, findings)
    findings.lines.insert(0, f"{count(len(records), f'{table.target} case')}, one in each row.")
    return [case_of(table.target, record, shared, table_name) for record in records]
