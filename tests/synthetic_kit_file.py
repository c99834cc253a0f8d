"""Writes data/synthetic_kit.toml: python -m tests.synthetic_kit_file"""

from pathlib import Path

import numpy as np
import tomli_w

from tests.engine.synthetic_kits import synthetic_costs, synthetic_kit

PATH = Path(__file__).parent.parent / "data" / "synthetic_kit.toml"
HISTORY_HOURS = 20_000

# Work unit code, federal supply class, and what sits there.
_SYSTEMS = (
    ("13", "1630", "BRAKE,NOSE GEAR,MAIN GEAR,ANTISKID", "VALVE,ACTUATOR,SENSOR,CONTROL"),
    ("14", "1650", "AILERON,RUDDER,FLAP,SPOILER,TRIM", "ACTUATOR,SERVO,DRIVE,SENSOR"),
    ("23", "2915", "ENGINE FUEL,IGNITION,NOZZLE,OIL", "CONTROL,PUMP,SENSOR,VALVE"),
    ("41", "1660", "CABIN AIR,BLEED AIR,OXYGEN,DE-ICE", "VALVE,REGULATOR,CONTROL,FAN"),
    ("42", "6110", "AC POWER,DC POWER,STANDBY,BATTERY", "RELAY,CONVERTER,REGULATOR,PANEL"),
    ("45", "4320", "HYD A,HYD B,UTILITY HYD", "PUMP,VALVE,MANIFOLD,RESERVOIR"),
    ("46", "2915", "WING FUEL,TRANSFER,REFUEL,BOOST", "PUMP,VALVE,PROBE,GAUGE"),
    ("51", "6610", "AIR DATA,ATTITUDE,HEADING,ALTITUDE", "INDICATOR,COMPUTER,SENSOR,DISPLAY"),
    ("63", "5821", "UHF,VHF,HF,DATA LINK,INTERCOM", "RADIO,AMPLIFIER,PANEL,ANTENNA"),
    ("71", "5826", "TACAN,ILS,INERTIAL,GPS", "RECEIVER,PANEL,COUPLER,PROCESSOR"),
    ("74", "1270", "RADAR,TARGETING,HUD,STORES", "PROCESSOR,DISPLAY,CONTROL,INTERFACE"),
    ("76", "5865", "JAMMER,WARNING,CHAFF", "RECEIVER,AMPLIFIER,CONTROL,ANTENNA"),
)
_SRU_NAMES = ("CIRCUIT CARD", "POWER MODULE", "DRIVER CARD", "HARNESS", "FILTER MODULE")


def stored_kit(parts=350, systems=24, seed=7):
    """A whole synthetic kit of any size, as a file holds it, without `format` and `kind`."""
    kit = synthetic_kit(parts, systems, seed=seed, load=1.4, redundancy=True, srus=True, nrts=True)
    random = np.random.default_rng([seed, 2])
    costs = synthetic_costs(kit, seed)
    items = 999_000_000 + random.choice(1_000_000, parts, replace=False)
    rows = [
        {**_identity(random, item), **_figures(random, kit, index, costs[index])}
        for index, item in enumerate(items)
    ]
    links = kit.parts.indenture
    for child, parent, quantity in zip(links.child, links.parent, links.quantity, strict=True):
        holder = rows[parent]
        rows[child].update(name=str(random.choice(_SRU_NAMES)), wuc=holder["wuc"][:4] + "Z")
        rows[child]["id"] = "5998" + rows[child]["id"][4:]
        rows[child].setdefault("parents", []).append(
            {"id": holder["id"], "quantity": int(quantity)}
        )
    for index in np.setdiff1d(np.arange(0, parts, 17), [*links.child, *links.parent]):
        rows[index]["application"] = float(random.choice([0.25, 0.5, 0.75]))
    return {
        "name": f"Synthetic squadron kit, {systems} aircraft",
        "notes": "Synthetic: every part, stock number and figure is invented. The demands seen "
        f"are over {HISTORY_HOURS:,} operating hours.",
        "systems": systems,
        "required_up": 2 * systems // 3,
        "sortie_rate": kit.sortie_rate,
        "sortie_hours": kit.sortie_hours,
        "resupply_days": int(kit.resupply_days),
        "parts": rows,
    }


def _identity(random, item):
    code, supply_class, places, things = _SYSTEMS[random.integers(len(_SYSTEMS))]
    return {
        "id": f"{supply_class}{item}",
        "name": f"{random.choice(things.split(','))}, {random.choice(places.split(','))}",
        "wuc": code + "".join(random.choice(list("ABCDEFGH"), 2)) + "0",
    }


def _figures(random, kit, index, cost):
    parts = kit.parts
    rate, qpa = float(f"{parts.demand_rate[index]:.3g}"), int(parts.qpa[index])
    stock = int(parts.stock[index])
    row = {
        "demand_rate": rate,
        "qpa": qpa,
        "min_qpa": int(parts.min_qpa[index]),
        "stock": stock,
        "repair_days": int(parts.repair_days[index]),
        "nrts": float(parts.nrts[index]),
        "cost": int(cost),
        "authorized": stock + int(random.random() < 0.15),
        "demands": int(random.poisson(rate * qpa * HISTORY_HOURS)),
    }
    if row["min_qpa"] == qpa:
        del row["min_qpa"]
    if not row["nrts"]:
        del row["nrts"]
    return row


def kit_text(stored):
    """The TOML for a stored kit, with a [[parts]] block for each part."""
    head = {key: value for key, value in stored.items() if key != "parts"}
    blocks = [tomli_w.dumps({"format": 1, "kind": "kit", **head})]
    for row in stored["parts"]:
        own = {key: value for key, value in row.items() if key != "parents"}
        links = ", ".join(
            f'{{ id = "{link["id"]}", quantity = {link["quantity"]} }}'
            for link in row.get("parents", ())
        )
        parents = f"parents = [{links}]\n" if links else ""
        blocks.append(f"[[parts]]\n{tomli_w.dumps(own)}{parents}")
    return "\n".join(blocks)


if __name__ == "__main__":
    PATH.write_text(kit_text(stored_kit()), encoding="utf-8", newline="\n")
