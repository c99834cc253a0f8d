"""When and how many to order, to replace the parts that are discarded."""

import math

HOURS_A_MONTH = 720


def reorder_level(discard_demand: float, lead_time: float) -> int:
    """The discards expected during one lead time, rounded: D T."""
    return math.floor(discard_demand * lead_time + 0.5)


def order_quantity(
    discard_demand: float, ordering_cost: float, carrying_cost: float, part_cost: float
) -> int:
    """The order size that balances ordering against holding: sqrt(2 A D / h), at least 1.

    `discard_demand` is per hour, and `carrying_cost` is the share of `part_cost` for a month.
    """
    holding_cost = carrying_cost * part_cost / HOURS_A_MONTH
    return max(1, math.floor(math.sqrt(2 * ordering_cost * discard_demand / holding_cost) + 0.5))
