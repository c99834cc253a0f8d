"""A part's stock level and its ordering rule, worked out for the `stock` reports."""

from dataclasses import dataclass

from csis_tui.engine.errors import InputError
from csis_tui.engine.spares import ordering
from csis_tui.engine.spares.stock import Stock, evaluate, required_level
from csis_tui.studies.frame import DataSet, remember_last
from csis_tui.studies.spares.cautions import Advice, Rule, advise, implied_target
from csis_tui.studies.spares.fields import empty_labels, part_of

ORDER_COSTS = ("ordering_cost", "carrying_cost", "part_cost")


@dataclass(frozen=True)
class Answer:
    """`reorder_level` is Lipscomb's; `advice` has the level to order at."""

    stock: Stock
    required: int | None
    reorder_level: int | None
    order_quantity: int | None
    advice: Advice


def order_quantity_of(data: DataSet, discard_demand: float) -> int | None:
    """The user's own, else the economic one; None while a cost for that is missing."""
    quantity: int | None = data["order_quantity"]
    if quantity is not None or empty_labels(data, *ORDER_COSTS):
        return quantity
    return ordering.order_quantity(discard_demand, *(data[key] for key in ORDER_COSTS))


@remember_last  # a batch asks for a case's figures, then its warnings
def solve(data: DataSet) -> Answer | None:
    """The stock and its orders, or None when no level is given and none meets the target."""
    part, target, level = part_of(data), data["safety_factor"], data["inventory_level"]
    if target is None and level is None:
        raise InputError(
            "Give a safety factor to find the spares needed, or an inventory level to see how "
            "safe it is."
        )
    required = None if target is None else required_level(part, target)
    level = required if level is None else level
    if level is None:
        return None
    stock = evaluate(part, level)
    reorder_level = quantity = None
    if part.discard_proportion and data["lead_time"] is not None:
        reorder_level = ordering.reorder_level(stock.discard_demand, data["lead_time"])
    if part.discard_proportion:
        quantity = order_quantity_of(data, stock.discard_demand)
    is_own = reorder_level is not None and data["reorder_level"] is not None
    order_at = data["reorder_level"] if is_own else reorder_level
    rule = Rule(order_at, quantity, target or implied_target(stock.safety_factor), is_own)
    return Answer(stock, required, reorder_level, quantity, advise(part, rule, data["lead_time"]))
