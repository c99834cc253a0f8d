"""The fields of a `spares` data set."""

from dataclasses import replace

from csis_tui.engine.spares.stock import MOST_SPARES, Part
from csis_tui.studies.frame import DataSet, Duration, Field, Money, Share, Whole
from csis_tui.studies.frame.fields import SEED

_POLICY, _OPTIMIZE = ("policy",), ("optimize",)
_ORDERING = ("stock", "procurement", "policy")

FIELDS = (
    Field(
        "mtbf",
        "MTBF",
        Duration(above=0),
        "Mean time between failures of one unit in service.",
        unit="h",
        required=True,
    ),
    Field(
        "mttr",
        "MTTR",
        Duration(above=0),
        "Mean time to repair one part, not counting any wait.",
        unit="h",
        required=True,
    ),
    Field(
        "repair_channels",
        "Repair channels",
        Whole(minimum=1, maximum=MOST_SPARES),
        "How many parts the shop can repair at once.",
        required=True,
    ),
    Field(
        "discard_proportion",
        "Discard proportion",
        Share(minimum=0, maximum=1),
        "Failed parts that are scrapped and bought again.",
        default=0.0,
        sweep_range=(0, 1),
    ),
    Field(
        "population",
        "Population",
        Whole(minimum=1, maximum=MOST_SPARES),
        "How many units are in service.",
        required=True,
    ),
    Field(
        "inventory_level",
        "Inventory level",
        Whole(minimum=0, maximum=MOST_SPARES),
        "Spares that you hold. Leave it empty to have it worked out.",
        blank="computed",
        group="Stock",
    ),
    Field(
        "safety_factor",
        "Safety factor",
        Share(above=0, below=1),
        "Wanted chance that no unit is waiting for a part.",
        group="Stock",
    ),
    Field(
        "lead_time",
        "Lead time",
        Duration(minimum=0),
        "Time from placing an order to receiving it.",
        unit="h",
        group="Ordering",
    ),
    Field(
        "ordering_cost", "Ordering cost", Money(), "Cost of placing one order.", group="Ordering"
    ),
    Field(
        "carrying_cost",
        "Carrying cost",
        Share(above=0, maximum=1),
        "Cost of holding a part for a month, as a share of its price.",
        unit="/month",
        group="Ordering",
    ),
    Field(
        "part_cost",
        "Part cost",
        Money(minimum=None, above=0),
        "Price of one part.",
        group="Ordering",
    ),
    Field(
        "reorder_level",
        "Reorder level",
        Whole(minimum=0, maximum=MOST_SPARES),
        "Order when spares owned and on order fall to this.",
        analyses=_ORDERING,
        blank="computed",
        group="Ordering",
    ),
    Field(
        "order_quantity",
        "Order quantity",
        Whole(minimum=1, maximum=MOST_SPARES),
        "How many parts one order buys.",
        analyses=_ORDERING,
        blank="computed",
        group="Ordering",
    ),
    Field(
        "failures",
        "Failures simulated",
        Whole(minimum=1000, maximum=100_000_000),
        "Length of the simulation. Four times as many halve the interval.",
        default=400_000,
        analyses=_POLICY,
        advanced=True,
        group="Simulation",
    ),
    replace(SEED, analyses=_POLICY),
    Field(
        "downtime_cost",
        "Downtime cost",
        Money(),
        "Loss for each hour that one unit waits for a part.",
        unit="/h",
        analyses=_OPTIMIZE,
        required=True,
        group="Other costs",
    ),
    Field(
        "channel_cost",
        "Channel cost",
        Money(),
        "Cost of running one repair channel for a month.",
        unit="/month",
        analyses=_OPTIMIZE,
        required=True,
        group="Other costs",
    ),
)


def part_of(data: DataSet) -> Part:
    """The engine's view of the data set."""
    return Part(
        mtbf=data["mtbf"],
        mttr=data["mttr"],
        repair_channels=data["repair_channels"],
        discard_proportion=data["discard_proportion"],
        population=data["population"],
    )


def empty_labels(data: DataSet, *keys: str) -> str:
    """The labels of those fields that are empty, as a list in words; blank when none is."""
    labels = [data.fields[key].label.lower() for key in keys if data[key] is None]
    return " and ".join([", ".join(labels[:-1]), labels[-1]] if len(labels) > 1 else labels)
