"""What `stock` says in words: the answer, and where its model and its ordering rule disagree."""

from csis_tui.engine.spares.stock import (
    MOST_SPARES,
    Part,
    channels_needed,
    safety_ceiling,
)
from csis_tui.reports.model import Figure, Report
from csis_tui.reports.styles import Style, count, number, percent, target_percent
from csis_tui.studies.frame import DataSet
from csis_tui.studies.spares.answer import ORDER_COSTS, Answer, solve
from csis_tui.studies.spares.cautions import discard_warnings
from csis_tui.studies.spares.fields import empty_labels, part_of

_NEARLY_ALL = 0.9


def unreachable(part: Part, target: float) -> Report:
    """Why no level meets the target, and what would."""
    ceiling, needed = safety_ceiling(part), channels_needed(part, target)
    opening = f"No stock level reaches {target_percent(target)}"
    if ceiling > target:
        return Report(
            f"{opening} within the limit of {MOST_SPARES:,} spares. Add repair channels, discard "
            "fewer parts or lower the target.",
            answered=False,
        )
    verb = "repairs" if part.repair_channels == 1 else "repair"
    remedy = f"Use {count(needed, 'channel')}." if needed else "Shorten the repair time."
    return Report(
        f"{opening}: parts fail faster than {count(part.repair_channels, 'channel')} {verb} them, "
        f"so the safety factor levels off at {percent(ceiling)}. {remedy}",
        (
            Figure("safety_ceiling", "Most that spares can give", ceiling, Style.PERCENT),
            Figure("channels_needed", "Repair channels needed", needed, Style.WHOLE),
        ),
        answered=False,
    )


def holding_sentence(data: DataSet, answer: Answer) -> str:
    stock, target = answer.stock, data["safety_factor"]
    spares, safe = count(stock.level, "spare"), f"{percent(stock.safety_factor)} safe from stockout"
    if target is None:
        return f"With {spares} you are {safe}."
    wanted = target_percent(target)
    if stock.level == answer.required:
        return f"Hold {spares}: {safe} (target {wanted})."
    if answer.required is None:
        return f"With {spares} you are {safe}, short of the {wanted} target."
    if stock.level < answer.required:
        return f"With {spares} you are {safe}; the {wanted} target needs {answer.required:,}."
    return f"With {spares} you are {safe}; {answer.required:,} would meet the {wanted} target."


def ordering_sentence(data: DataSet, answer: Answer) -> str:
    if not data["discard_proportion"]:
        return "Nothing is discarded, so nothing is ordered."
    if answer.order_quantity is None and answer.reorder_level is None:
        return ""
    quantity = "more" if answer.order_quantity is None else f"{answer.order_quantity:,}"
    if answer.reorder_level is None:
        return f"Order {quantity} at a time."
    return f"When down to {answer.advice.reorder_level:,}, order {quantity}."


def _flaw_in_level(answer: Answer) -> str:
    """Why the chain's level is far from what the ordering rule holds; blank if it is not."""
    level, order_at = answer.stock.level, answer.advice.reorder_level
    if order_at is not None and order_at > 2 * level + 2:
        return "leaves out the wait for an order"
    if order_at is not None and level > order_at + (answer.order_quantity or level):
        return "queues discarded parts for repair too"
    return ""


def rule_leads(data: DataSet, answer: Answer) -> bool:
    """Where the two disagree, a safe ordering rule is the answer, and the chain's level is not."""
    is_safe = answer.advice.safety_factor is not None
    return is_safe and data["inventory_level"] is None and bool(_flaw_in_level(answer))


def summary_of(data: DataSet, answer: Answer) -> str:
    to_order = ordering_sentence(data, answer)
    if not rule_leads(data, answer):
        return f"{holding_sentence(data, answer)} {to_order}".rstrip()
    order_at, quantity = answer.advice.reorder_level or 0, answer.order_quantity
    kept = count(order_at + (quantity or 1), "spare")
    if quantity != 1:
        kept = f"{order_at + 1:,} to {kept}" if quantity else f"{kept} or more"
    return (
        f"Keep {kept}, counting those in repair and on order: at least "
        f"{percent(answer.advice.safety_factor or 0)} safe from stockout (target "
        f"{target_percent(data['safety_factor'])}). {to_order}"
    )


def ordering_notes(data: DataSet) -> tuple[str, ...]:
    if not data["discard_proportion"]:
        return ()
    if missing := empty_labels(data, "lead_time", *ORDER_COSTS):
        return (f"For when and how many to order, fill in {missing}.",)
    return (
        "Count spares on the shelf, in repair and on order against the level to order at. The "
        "safety factor ignores the wait for an order: check that with policy.",
    )


def stock_warnings(data: DataSet) -> tuple[str, ...]:
    """The warnings of `stock` alone, for a data set that has all that it needs."""
    answer = solve(data)
    return warnings_of(data, answer) if answer else ()


def warnings_of(data: DataSet, answer: Answer) -> tuple[str, ...]:
    part = part_of(data)
    found = (*_mismatch_warnings(data, answer), *answer.advice.warnings)
    if not rule_leads(data, answer):
        found = (*discard_warnings(part), *found)
    if answer.required is None and data["safety_factor"] is not None:
        return (unreachable(part, data["safety_factor"]).summary, *found)
    return found


def _mismatch_warnings(data: DataSet, answer: Answer) -> tuple[str, ...]:
    stock, found = answer.stock, []
    if flaw := _flaw_in_level(answer):
        too_few = stock.level < (answer.advice.reorder_level or 0)
        if rule_leads(data, answer):
            spares, verdict = count(stock.level, "spare"), "too few" if too_few else "too many"
            found.append(f"The 1992 model gives {spares}: {verdict}, as it {flaw}.")
        elif too_few:
            found.append(f"The safety factor is too high, as its model {flaw}.")
    if answer.order_quantity and stock.expected_operating < _NEARLY_ALL * data["population"]:
        found.append(
            f"The orders are sized for only {number(stock.expected_operating, 2)} units operating, "
            f"which is what {count(stock.level, 'spare')} would keep going in this model."
        )
    return tuple(found)
