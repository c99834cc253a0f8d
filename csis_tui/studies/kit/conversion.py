"""From a kit data set to what the engine takes."""

import struct
from dataclasses import replace

import numpy as np

from csis_tui.engine.errors import InputError
from csis_tui.engine.kit.model import Indenture, Integers, Kit, Parts
from csis_tui.reports.styles import count
from csis_tui.studies.frame import DataSet, Row, Rows, remember_last, remember_rows
from csis_tui.studies.kit.checks import kit_errors

_NUMBERS = struct.Struct("7d")
_GOLDEN_RATIO = (5**0.5 - 1) / 2


def kit_of(data: DataSet) -> Kit:
    """The kit, with its what-if factors applied. Part n of it is row n of the parts table.

    Raises InputError for anything that the checks call an error.
    """
    if errors := kit_errors(data):
        more = f" The check lists {count(len(errors) - 1, 'more error')}." if errors[1:] else ""
        raise InputError(errors[0].message + more)
    parts = _parts_of(data.rows("parts"))
    parts = replace(
        parts,
        demand_rate=parts.demand_rate * data["demand_factor"],
        repair_days=parts.repair_days * data["repair_factor"],
        stock=_filled(parts, data["stock_fill"]),
    )
    return Kit(
        parts,
        data["systems"],
        data["systems"] if data["required_up"] is None else data["required_up"],
        data["sortie_rate"],
        data["sortie_hours"],
        data["cannibalize"],
        data["resupply_days"],
        data["method"],
        data["lewis_tolerance"],
    )


@remember_rows
def _packed(row: Row) -> bytes:
    """A part's numbers as bytes, which join into an array far quicker than tuples do."""
    qpa = row.get("qpa", 1)
    return _NUMBERS.pack(
        row.get("demand_rate", 0) * row.get("application", 1) * row.get("wartime_factor", 1),
        qpa,
        row.get("min_qpa", qpa),
        row.get("stock", 0),
        row.get("repair_days", 0),
        row.get("nrts", 0),
        row.get("order_ship_days", np.nan),
    )


@remember_last
def _parts_of(rows: Rows) -> Parts:
    numbers = np.frombuffer(b"".join(_packed(rows))).reshape(-1, 7).T.copy()
    demand_rate, repair_days, nrts, own_resupply_days = numbers[[0, 4, 5, 6]]
    qpa, min_qpa, stock = numbers[1:4].astype(np.int64)
    position = {row["id"]: index for index, row in enumerate(rows)}
    links = [
        (child, position[parent.id], parent.quantity)
        for child, row in enumerate(rows)
        for parent in row.get("parents", ())
    ]
    indenture = Indenture(*np.array(links, dtype=np.int64).reshape(-1, 3).T)
    return Parts(demand_rate, qpa, min_qpa, stock, repair_days, nrts, indenture, own_resupply_days)


def _filled(parts: Parts, share: float) -> Integers:
    """That share of the stock, in whole units.

    Most parts have one spare, so plain rounding would keep them all at 50% and lose them all at
    49%. Instead the points at which parts round up are spread evenly over busy and quiet ones.
    """
    if share == 1:
        return parts.stock
    order = np.lexsort((parts.stock, parts.qpa, parts.repair_days, -parts.demand_rate))
    rounding = np.empty(len(parts))
    rounding[order] = (0.5 + _GOLDEN_RATIO * np.arange(len(parts))) % 1
    return np.floor(parts.stock * share + rounding).astype(np.int64)
