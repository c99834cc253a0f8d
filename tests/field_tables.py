"""Write docs/fields.md from the declarations: python -m tests.field_tables"""

from csis_tui.files.places import MANUAL
from csis_tui.reports.styles import sentence_case
from csis_tui.studies import KINDS, study_of

INTRODUCTION = """# Fields

The key is what a file and `--set` call the field. Every data set also has a
`name` and `notes`. A field that only some analyses use names them.
"""


def _row(field):
    facts = [f"{field.label}{f' ({field.unit})' if field.unit else ''}.", field.help]
    if (takes := field.type.describe()) != "text":
        facts.append(f"{sentence_case(takes)}.")
    if field.default is not None:
        facts.append(f"Default {field.type.show(field.default)}.")
    elif field.required:
        facts.append("Needed.")
    if field.analyses:
        facts.append(f"For {', '.join(field.analyses)}.")
    return f"| `{field.key}` | {' '.join(facts)} |"


def _table(heading, fields):
    # A derived field that comes and goes is only the form's way into a stored one.
    rows = [_row(one) for one in fields if not one.hidden and not (one.derived and "." in one.key)]
    return "\n".join([f"## {heading}", "", "| Key | Meaning |", "|---|---|", *rows, ""])


def page():
    sections = [INTRODUCTION]
    for kind in KINDS:
        study = study_of(kind)
        sections.append(_table(kind, study.fields))
        sections += [_table(f"{kind}: `[[{table.key}]]`", table.fields) for table in study.tables]
    return "\n".join(sections)


if __name__ == "__main__":
    (MANUAL / "fields.md").write_text(page(), "utf-8")
