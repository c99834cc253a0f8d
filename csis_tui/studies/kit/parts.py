"""The table of a kit's parts, and the commands that rewrite its rows."""

from csis_tui.engine.kit.assess import MOST_PARTS, MOST_QPA
from csis_tui.studies.frame import (
    Duration,
    Field,
    Flag,
    Money,
    Number,
    Row,
    RowTable,
    Share,
    TableAction,
    Text,
    Whole,
    inverse_of,
)
from csis_tui.studies.kit.parents import Parents

_UNITS = Whole(minimum=0, maximum=1_000_000)
_PLACES = Whole(minimum=1, maximum=MOST_QPA)
_DEMAND_RATE = Field(
    "demand_rate",
    "Demand rate",
    Number(minimum=0, maximum=1000),
    "Failures per operating hour of one installed unit.",
    unit="/h",
    required=True,
    heading="Rate",
)


PARTS = RowTable(
    "parts",
    "Parts",
    "part",
    "Each type of part that the systems need, with the spares held.",
    (
        Field(
            "id",
            "Stock number",
            Text(),
            "The part's stock number, or any other id of its own.",
            required=True,
        ),
        Field("name", "Name", Text(), "What the part is called."),
        Field("wuc", "Work unit code", Text(), "Where it sits on the system.", heading="WUC"),
        _DEMAND_RATE,
        Field(
            "mtbd",
            "MTBD",
            Duration(minimum=0.001),
            "Mean operating hours between demands on one unit: 1 / demand rate.",
            unit="h",
            derived=inverse_of("demand_rate"),
        ),
        Field("qpa", "Fitted (QPA)", _PLACES, "Units on one system.", default=1, heading="QPA"),
        Field(
            "min_qpa",
            "Needed",
            _PLACES,
            "Units that must work for a system to be up.",
            blank="all",
            heading="Min",
        ),
        Field("stock", "Stock", _UNITS, "Spares held, counting those in repair.", default=0),
        Field(
            "repair_days",
            "Repair time",
            Duration("d", minimum=0, maximum=10_000),
            "Days from a failure until the part is repaired here and back.",
            unit="d",
            heading="Repair",
        ),
        Field(
            "nrts",
            "NRTS",
            Share(minimum=0, maximum=1),
            "The share of failures that cannot be repaired here.",
            default=0.0,
        ),
        Field(
            "order_ship_days",
            "Order and ship",
            Duration("d", minimum=0, maximum=10_000),
            "This part's own resupply time, where it differs from the kit's.",
            unit="d",
            blank="as the kit",
            heading="OST",
        ),
        Field("cost", "Cost", Money(), "The price of one unit."),
        Field("authorized", "Authorised", _UNITS, "Spares that the unit may hold."),
        Field(
            "application",
            "Application",
            Share(minimum=0, maximum=1),
            "The share of systems that have this part; it scales demand.",
            default=1.0,
        ),
        Field(
            "wartime_factor",
            "Wartime factor",
            Number(minimum=0, maximum=1000),
            "Multiplies this part's demand rate.",
            default=1.0,
        ),
        Field(
            "demands",
            "Demands seen",
            Whole(minimum=0, maximum=1e9),
            "Demands counted over a known number of operating hours.",
            heading="Demands",
        ),
        Field(
            "parents",
            "Parents",
            Parents(),
            "For a sub-assembly (SRU): the parts that it sits in, and how many in each.",
        ),
        Field("fixed", "Fixed", Flag(), "Keeps optimize from changing its stock.", default=False),
        Field("reviewed", "Reviewed", Flag(), "Whether its data were checked.", default=False),
        Field("remarks", "Remarks", Text(), "Anything that the next reader should know."),
        Field("deck", "Deck", Text(), "Dyna-METRIC lines that are kept as they came.", hidden=True),
    ),
    columns=("id", "name", "mtbd", "qpa", "min_qpa", "stock", "repair_days", "nrts", "cost"),
    limit=MOST_PARTS,
    title="Kit database",
    name_key="id",
)


def _mark_reviewed(row: Row, _: object) -> Row:
    return PARTS.by_key["reviewed"].put(row, None if row.get("reviewed") is True else True)


def _rate_from_history(row: Row, hours: object) -> Row:
    """MTBD = operating hours x qpa / demands.

    A part with no demands keeps its rate: none seen does not mean that it cannot fail.
    """
    demands, qpa = row.get("demands"), row.get("qpa", 1)
    if not (demands and isinstance(demands, int) and isinstance(qpa, int)):
        return row
    rate = demands / (_HISTORY_HOURS.read(hours) * qpa)
    return _DEMAND_RATE.put(row, _DEMAND_RATE.read(rate))


_HISTORY_HOURS = Field(
    "history_hours",
    "Operating hours",
    Duration(above=0),
    "Hours that all systems together ran while the demands were counted.",
    unit="h",
    required=True,
)

ACTIONS = (
    TableAction("parts", "m", "Mark reviewed", _mark_reviewed, scope="cursor"),
    TableAction("parts", "r", "Rates from history", _rate_from_history, ask=_HISTORY_HOURS),
)
