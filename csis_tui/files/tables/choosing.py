"""Which sheet to read, as what, and by which columns; with the questions that let a user differ."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, replace

from csis_tui.engine.errors import InputError
from csis_tui.files.previews import ColumnMatch, Findings, ImportChoices, Option
from csis_tui.files.tables.layout import Layout, find_layout, header_options
from csis_tui.files.tables.matching import Match, match_columns
from csis_tui.files.tables.sheets import Sheet
from csis_tui.files.tables.targets import KIT_PREFIX, TARGETS, target_of
from csis_tui.reports.styles import listed
from csis_tui.studies.frame.values import quoted

_SAMPLED_ROWS = 200


@dataclass(frozen=True)
class Plan:
    """How a table is to be read. `matches` are by field key."""

    target: str
    layout: Layout
    matches: dict[str, Match]


def choose_plan(
    sheets: Sequence[Sheet], choices: ImportChoices, targets: Sequence[str], findings: Findings
) -> Plan:
    """What the user chose, and where they did not, what fits the headers best."""
    sheet = _choose_sheet(sheets, choices, findings)
    try:
        layout = find_layout(sheet, choices)
    except InputError:
        findings.ask(
            "header_row", "Header row", header_options(find_layout(sheet, ImportChoices())), ""
        )
        raise
    name = choices.target or _best_target(layout, choices, targets)
    if len(targets) > 1:
        findings.ask("target", "Read it as", {one: TARGETS[one] for one in targets}, name)
    if layout.header.number != 1 or layout.known < 2 or choices.header_row:
        findings.ask("header_row", "Header row", header_options(layout), str(layout.header.number))
    fields = target_of(name).fields
    findings.fields = tuple(
        Option(key, field.label)
        for key, field in fields.items()
        if not (field.hidden or key.startswith(KIT_PREFIX))
    )
    findings.columns = _columns(layout, {})
    plan = Plan(name, layout, match_columns(layout, target_of(name), choices))
    findings.columns = _columns(layout, plan.matches)
    _report_rivals(plan, findings)
    return plan


def _choose_sheet(sheets: Sequence[Sheet], choices: ImportChoices, findings: Findings) -> Sheet:
    names = {sheet.name: sheet.name for sheet in sheets}
    if choices.sheet:
        wanted = choices.sheet.strip().casefold()
        best = [sheet for sheet in sheets if sheet.name.strip().casefold() == wanted][:1]
    else:
        scores = [_sheet_score(sheet, choices) for sheet in sheets] if sheets[1:] else [0]
        best = [sheet for sheet, score in zip(sheets, scores, strict=True) if score == max(scores)]
    if len(sheets) > 1 or not best:
        findings.ask("sheet", "Sheet", names, best[0].name if len(best) == 1 else "")
    if not best:
        known = f"Choose from {listed(list(names), 20)}." if any(names) else "It has only one."
        raise InputError(f"The file has no sheet {quoted(choices.sheet)} with cells. {known}")
    if len(best) > 1:
        alike = listed([quoted(sheet.name) for sheet in best], 20)
        raise InputError(f"The sheets {alike} could each be the table. Choose one (--sheet).")
    if others := [quoted(name) for name in names if name != best[0].name]:
        findings.lines.append(f"Read the sheet {quoted(best[0].name)}, and not {listed(others)}.")
    return best[0]


def _sheet_score(sheet: Sheet, choices: ImportChoices) -> float:
    """Known headers. A hidden sheet counts for less, and one with no rows for nothing."""
    layout = find_layout(sheet, replace(choices, header_row=""))
    return (layout.known + 1) / (100 if sheet.hidden else 1) if layout.body else 0


def _best_target(layout: Layout, choices: ImportChoices, targets: Sequence[str]) -> str:
    """The target that takes most of the columns and settings. Ids and stock alone are a count."""
    found: dict[str, set[str]] = {}
    for name in targets:
        target = target_of(name)
        with contextlib.suppress(InputError):
            found[name] = set(match_columns(layout, target, choices))
            found[name] |= choices.settings.keys() & target.fields.keys()
    as_kit = found.get("kit", set())
    has_demand = bool(as_kit & {"demand_rate", "mtbd"})
    if len(found.get("count", ())) == 2 and not has_demand:
        return "count"
    scores = {name: len(keys) for name, keys in found.items()}
    if has_demand and "id" in as_kit and not any("population" in keys for keys in found.values()):
        # A parts list does not become cases for having a column such as lead time.
        scores["kit"] += 1
    return max(scores, key=scores.__getitem__, default=targets[0])


def _columns(layout: Layout, matches: dict[str, Match]) -> tuple[ColumnMatch, ...]:
    keys = {match.column: key for key, match in matches.items()}
    rows = [line.cells for line in layout.body[:_SAMPLED_ROWS]]
    columns = []
    for index, label in enumerate(layout.labels):
        cells = (cells[index].strip() for cells in rows if index < len(cells))
        sample = next(filter(None, cells), "")
        if sample or layout.headers[index]:
            columns.append(ColumnMatch(label, sample[:80], keys.get(index, "")))
    return tuple(columns)


def _report_rivals(plan: Plan, findings: Findings) -> None:
    labels, used = plan.layout.labels, {match.column for match in plan.matches.values()}
    for key, match in plan.matches.items():
        field, own = target_of(plan.target).fields[key], quoted(labels[match.column])
        rivals = listed([quoted(labels[index]) for index in match.rivals if index not in used])
        if match.tied:
            findings.problems.append(
                f"{own} and {rivals} could each be {field.label}. Choose one "
                f"(--column {key}=HEADER, or its letter)."
            )
        elif rivals:
            findings.warnings.append(f"{field.label} is taken from {own}, and not from {rivals}.")
