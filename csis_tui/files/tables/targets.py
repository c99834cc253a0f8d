"""What a table can be read as, and the fields that its columns can then fill."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from csis_tui.files.tables import vocabulary
from csis_tui.files.tables.phases import cell_field
from csis_tui.studies import study_of
from csis_tui.studies.frame import Field, Number, RowTable, Text
from csis_tui.studies.frame.fields import NAME, NOTES

TARGETS = {
    "kit": "The parts of a new kit",
    "count": "A stock count for the kit",
    "spares": "A spares case in each row",
    "shelf": "A shelf case in each row",
}

KIT_PREFIX = "kit."
"""Starts the header of a column that holds one of the kit's own fields, as export writes them."""

_ID = Field("id", "Stock number", Text(), "")


@dataclass(frozen=True, eq=False)
class Target:
    """`names` are the vocabulary's. `inverses` gives, for a field, the one that it is 1 over."""

    fields: Mapping[str, Field]
    names: Mapping[str, str]
    inverses: Mapping[str, str] = field(default_factory=dict)


def parts_table() -> RowTable:
    """The declaration of a kit's parts."""
    return next(table for table in study_of("kit").tables if table.key == "parts")


def kit_fields() -> dict[str, Field]:
    """What a kit has besides its parts, each in a form that fits one cell."""
    study = study_of("kit")
    others = {table.key: cell_field(table) for table in study.tables if table.key != "parts"}
    return {**study.fields_for({}), **others}


@cache
def target_of(name: str) -> Target:
    """One of TARGETS."""
    if name == "count":
        return Target({key: parts_table().by_key[key] for key in ("id", "stock")}, vocabulary.COUNT)
    if name == "kit":
        own = {KIT_PREFIX + key: one for key, one in kit_fields().items()}
        return Target({**parts_table().by_key, **own}, vocabulary.KIT, {"mtbd": "demand_rate"})
    if name == "spares":
        rate = Field("failure_rate", "Failure rate", Number(above=0), "", unit="/h")
        return Target(_case_fields(name, rate), vocabulary.SPARES, {"failure_rate": "mtbf"})
    times = {"mtbf": "failure_rate", "storage_mtbf": "storage_failure_rate", "mttr": "repair_rate"}
    return Target(_case_fields(name), vocabulary.SHELF, times)


def _case_fields(kind: str, *more: Field) -> dict[str, Field]:
    return {one.key: one for one in (_ID, NAME, *study_of(kind).fields, *more, NOTES)}
