"""A table of parts as a new kit."""

import re
from typing import Any

from csis_tui.engine.errors import located
from csis_tui.files.previews import Findings, ImportChoices
from csis_tui.files.tables.reading import ReadTable, Record
from csis_tui.files.tables.targets import KIT_PREFIX, parts_table
from csis_tui.reports.styles import count, listed
from csis_tui.studies import study_of
from csis_tui.studies.frame import DataSet, Row
from csis_tui.studies.frame.fields import id_and_name
from csis_tui.studies.frame.values import quoted

_LOOKS_ROUNDED = re.compile(r"[1-9][0-9]{5}0{7}")
_ASSUMED = ("qpa", "stock")


def part_settings(choices: ImportChoices) -> set[str]:
    """The keys of the settings that fill empty cells of parts, and are not the kit's own."""
    return choices.settings.keys() & parts_table().by_key.keys() - {"id", "name", "deck"}


def read_kit(table: ReadTable, choices: ImportChoices, findings: Findings) -> DataSet:
    """The kit, with those of its own fields that the table has columns for."""
    parts, shared = parts_table(), _shared_values(choices)
    own = _own_values(table)
    table.need("id", "the stock number", settable=False)
    if "demand_rate" not in shared:
        if table.labels.keys() <= {"id", "name", "stock", "qpa"}:
            findings.warnings.append("If this is a stock count, merge it into a kit (--into).")
        table.need("demand_rate", "the demand rate or the MTBD (mtbd)")
    first_rows: dict[str, int] = {}
    for record in table.records:
        record.values = {**shared, **record.values}
        _check_part(table, record, first_rows)
    rows = [record.values for record in table.good_records(choices, findings)]
    findings.lines.insert(0, f"A kit of {count(len(rows), 'part')}.")
    if rows and not any("stock" in row for row in rows):
        findings.warnings.insert(
            0,
            "No column gives the stock, so every part has none. If one does, match it "
            "(--column stock=HEADER).",
        )
    for key in _ASSUMED:
        if empty := [id_and_name(row) for row in rows if key not in row]:
            without = count(len(empty), "part has", "parts have")
            assumed = f"{without} no {key}: {parts.by_key[key].default} assumed"
            if len(empty) == len(rows):
                findings.lines.append(f"{assumed}.")
            else:
                findings.warnings.append(f"{assumed} for {listed(empty)}.")
    if rounded := [row["id"] for row in rows if _LOOKS_ROUNDED.fullmatch(row["id"])]:
        findings.warnings.append(f"A spreadsheet may have rounded these ids: {listed(rounded)}.")
    return DataSet(study_of("kit"), own).with_rows("parts", rows)


def _shared_values(choices: ImportChoices) -> Row:
    shared: Row = {}
    for key in sorted(part_settings(choices)):
        field = parts_table().by_key[key]
        with located(f"--set {key}"):
            shared = field.put(shared, field.read(choices.settings[key]))
    return shared


def _own_values(table: ReadTable) -> dict[str, Any]:
    """Takes the kit's own fields out of the rows. Any row may hold them, so sorting is safe."""
    own: dict[str, Any] = {}
    keys = [key for key in table.labels if key.startswith(KIT_PREFIX)]
    for record in table.records if keys else ():
        for key in keys:
            value = record.values.pop(key, None)
            if value is not None and own.setdefault(key.removeprefix(KIT_PREFIX), value) != value:
                table.fault(record, key, "it differs from an earlier row. Give it only once.")
    if own and len(table.records) == 1 and not (table.records[0].values or table.records[0].errors):
        table.records.clear()
    return own


def _check_part(table: ReadTable, record: Record, first_rows: dict[str, int]) -> None:
    values = record.values
    if record.errors:
        return
    if "id" not in values:
        table.fault(record, "id", "the stock number is empty. Give one, or delete the row.")
    elif (first := first_rows.setdefault(values["id"], record.number)) != record.number:
        text = f"{quoted(values['id'])} is in row {first} too. Merge the rows, or change an id."
        table.fault(record, "id", text)
    elif "demand_rate" not in values:
        text = "the cell is empty. Give failures per operating hour, or an MTBD."
        table.fault(record, "demand_rate", text)
    elif values.get("min_qpa", 1) > values.get("qpa", 1):
        text = f"{values['min_qpa']} are needed, but only {values.get('qpa', 1)} fitted (qpa)."
        table.fault(record, "min_qpa", f"{text} Correct one of them.")
