"""What people call each field, in any case and spacing, besides its own key and label.

Where two columns name one field, the earlier name here wins. A name that ends in + counts only
with a unit after it: "Demands" is a count, but "Demands per hour" is a rate.
"""

_ID = (
    "nsn, national stock number, nato stock number, stock number, stock no, stock num, stock nr, "
    "stock code, niin, id, part id, part number, part no, part num, part nr, part code, pn, "
    "material number, sku, item id, item code, item number, item no, item, part"
)
_NAME = (
    "name, noun, nomenclature, part name, item name, description, part description, "
    "item description, desc, case, component, item, part"
)
_RATE = "demand rate, failure rate, fail rate, removal rate, toimdr, lambda, λ, rate"
_RATE += ", demands+, demand+, failures+, removals+"
_MTBF = (
    "mtbd, mean time between demands, mean time between demand, mtbf, "
    "mean time between failures, mean time between failure, mtbur, mtbr, mttf"
)
_REPAIR = (
    "repair time, rct, repair cycle time, base repair time, base repair cycle time, brct, mttr, "
    "mean time to repair, mean repair time, time to repair, tat, turnaround time, turnaround, "
    "repair turnaround time, repair tat, repair cycle, repair"
)
_STOCK = (
    "on hand, qty on hand, quantity on hand, on hand qty, on hand quantity, stock on hand, "
    "on hand balance, stock, stock level, stock qty, stock quantity, in stock, qty in stock, oh, "
    "oh qty, qty oh, quantity oh, oh balance, qoh, soh, "
    "spares, spares held, number of spares, inventory level, inventory"
)
_COST = "unit cost, unit price, part cost, part price, item cost, cost, price"
_POPULATION = (
    "population, pp, pop, units in service, in service, installed, installed base, "
    "installed qty, qty installed, number installed, fleet size, units"
)
_CHANNELS = "repair channels, channels, chan, number of channels, servers, repairmen, repair crews"

KIT = {
    "id": _ID,
    "name": _NAME,
    "wuc": "work unit code",
    "demand_rate": _RATE + ", demand",
    "mtbd": _MTBF,
    "qpa": (
        "quantity per application, qty per application, quantity per aircraft, qty per aircraft, "
        "quantity per assembly, qty per assembly, quantity per system, qty per system, qty per, "
        "qpei, qty fitted, fitted, qty installed, installed, qty, quantity"
    ),
    "min_qpa": "minimum qpa, qpa min, min qty, minimum qty, minimum quantity",
    "stock": _STOCK,
    "repair_days": _REPAIR,
    "nrts": "nrts rate, not repairable this station, not reparable this station",
    "order_ship_days": (
        "ost, o&st, order and ship time, order & ship time, order ship time, "
        "order and shipping time, resupply time, resupply"
    ),
    "cost": _COST,
    "authorized": (
        "authorized qty, authorised qty, qty authorized, qty authorised, auth, auth qty, "
        "stock authorized, stock authorised, authorized stock, authorised stock, allowance"
    ),
    "application": "application fraction, appl, application factor",
    "wartime_factor": "war factor, wartime adjustment factor",
    "demands": "demand count, observed demands",
    "parents": "parent, parent nsn, parent id, nha, next higher assembly",
    "remarks": "remark, notes, note, comments, comment",
}

COUNT = {
    "id": _ID,
    "stock": f"counted, count, physical count, stock count, qty counted, counted qty, {_STOCK}, "
    "balance, serviceable, qty, quantity",
}

SPARES = {
    "id": _ID,
    "name": _NAME,
    "mtbf": _MTBF,
    "failure_rate": _RATE,
    "mttr": _REPAIR,
    "repair_channels": _CHANNELS,
    "discard_proportion": (
        "delta, δ, discard, discard rate, discarded, scrap, scrap rate, scrapped, condemnation, "
        "condemnation rate, condemned"
    ),
    "population": _POPULATION,
    "inventory_level": f"level, {_STOCK}",
    "safety_factor": "sf, service level, protection level, confidence, target",
    "lead_time": "ldtime, procurement lead time, plt",
    "ordering_cost": "ordcost, order cost, cost per order",
    "carrying_cost": "cc, carrying rate, holding cost, holding rate",
    "part_cost": f"prtcost, {_COST}",
}

SHELF = {
    "id": _ID,
    "name": _NAME,
    "population": _POPULATION,
    "failure_rate": f"{_RATE}, operating failure rate",
    "mtbf": _MTBF,
    "storage_failure_rate": "dormant failure rate, standby failure rate, lambda s, λs",
    "storage_mtbf": "shelf mtbf, dormant mtbf",
    "repair_rate": "mu, μ",
    "mttr": _REPAIR,
    "repair_channels": _CHANNELS,
    "inspection_interval": "test interval",
    "spares": _STOCK,
    "max_unavailability": "maximum unavailability, target unavailability, target",
}

ONLY_1992 = frozenset(("chan", "pp", "ldtime", "ordcost", "prtcost"))
"""Headers that mark a table as the 1992 program's."""

ZERO_IS_EMPTY_1992 = frozenset(
    ("inventory_level", "safety_factor", "lead_time", "ordering_cost", "carrying_cost", "part_cost")
)
