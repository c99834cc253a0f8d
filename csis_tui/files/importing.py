"""Import: `read_source` once, then `preview` until the choices are right. Nothing is written."""

from collections.abc import Mapping

from csis_tui.engine.errors import InputError
from csis_tui.files import sources, toml_file
from csis_tui.files.legacy.deck_reading import read_deck
from csis_tui.files.legacy.lewis import read_lewis
from csis_tui.files.legacy.maintain import read_maintain
from csis_tui.files.previews import ColumnMatch, Findings, ImportChoices, Option, Preview, Question
from csis_tui.files.sources import Source, read_source
from csis_tui.files.tables.cases import read_cases
from csis_tui.files.tables.counts import merge_count
from csis_tui.files.tables.kits import part_settings, read_kit
from csis_tui.files.tables.reading import read_table
from csis_tui.files.tables.targets import TARGETS
from csis_tui.reports.styles import count
from csis_tui.studies.frame import DataSet
from csis_tui.studies.frame.checks import check

__all__ = [
    "ColumnMatch",
    "ImportChoices",
    "Option",
    "Preview",
    "Question",
    "Source",
    "preview",
    "read_source",
]

_MOST_CHECKS_SHOWN = 5


def preview(source: Source, choices: ImportChoices, into: DataSet | None = None) -> Preview:
    """What the source gives with these choices. `into` is a kit that a count could be merged into.

    Bad input never raises: it is among the preview's problems.
    """
    findings = Findings(warnings=list(source.warnings))
    kit = into if into and into.kind == "kit" else None
    data_sets: list[DataSet] = []
    try:
        if source.sheets:
            data_sets = _from_table(source, choices, kit, findings)
        else:
            data = _from_text(source, choices, findings)
            data_sets = [_finished(data, source, choices.settings)]
    except InputError as error:
        findings.problems.append(str(error))
    if not findings.problems and not findings.merged:
        findings.warnings += _unfinished(data_sets)
    return findings.preview(source.format, data_sets)


def _from_table(
    source: Source, choices: ImportChoices, kit: DataSet | None, findings: Findings
) -> list[DataSet]:
    targets = [target for target in TARGETS if kit or target != "count"]
    if choices.target and choices.target not in targets:
        raise InputError("A stock count needs a kit to be merged into. Open or name one (--into).")
    table = read_table(source.sheets, choices, targets, findings)
    if findings.problems:
        return []
    if table.target == "kit":
        for_parts = part_settings(choices)
        settings = {key: text for key, text in choices.settings.items() if key not in for_parts}
        return [_finished(read_kit(table, choices, findings), source, settings)]
    if table.target == "count" and kit:
        return [merge_count(table, kit, choices, findings).with_settings(choices.settings)]
    return read_cases(table, choices, source.path.stem, findings)


def _from_text(source: Source, choices: ImportChoices, findings: Findings) -> DataSet:
    if source.format == sources.DECK:
        data = read_deck(source.text, choices, findings)
    elif source.format == sources.LEWIS:
        data = read_lewis(source.text, choices, findings)
    elif source.format == sources.MAINTAIN:
        data = read_maintain(source.text, findings)
    else:
        data = toml_file.parse(source.text)
        findings.lines.append(f"This is a {data.kind} data set already, and is taken as it is.")
    if choices.target not in ("", data.kind) or choices.columns or choices.units:
        raise InputError(
            f"This file is no table: it holds a whole {data.kind} data set. Import it as that, "
            "without --kind, --into, --column or --unit."
        )
    return data


def _finished(data: DataSet, source: Source, settings: Mapping[str, str]) -> DataSet:
    named = data if "name" in data.values else data.with_value("name", source.path.stem)
    return named.with_settings(settings)


def _unfinished(data_sets: list[DataSet]) -> list[str]:
    """What the checks find. An unfinished data set can be saved, so none of it is a problem."""
    found = list(dict.fromkeys(problem for data in data_sets for problem in check(data)))
    empty = [one.key for one in found if not one.table and f"({one.key}) is empty" in one.message]
    others = [one.message for one in found if one.table or one.key not in empty]
    lines = [f"Still to fill in (--set): {', '.join(empty)}."] if empty else []
    lines += others[:_MOST_CHECKS_SHOWN]
    if more := len(others[_MOST_CHECKS_SHOWN:]):
        lines.append(f"The check lists {count(more, 'more finding')}.")
    return lines
