"""`stock`: how many spares to hold, and the three pages that the 1992 program had."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from csis_tui.engine.errors import InputError, NoAnswerError
from csis_tui.engine.progress import Progress
from csis_tui.engine.spares import ordering
from csis_tui.engine.spares.stock import (
    MOST_SPARES,
    Part,
    Stock,
    channels_needed,
    evaluate,
    required_level,
    safety_ceiling,
)
from csis_tui.reports.model import Chart, Column, Figure, Report, Series, Table
from csis_tui.reports.styles import Style, count, number, percent, target_percent
from csis_tui.studies.frame import Analysis, DataSet, Sensitivity, Values, remember_last
from csis_tui.studies.spares.cautions import Advice, Rule, advise, discard_warnings, implied_target
from csis_tui.studies.spares.fields import empty_labels, part_of

ORDER_COSTS = ("ordering_cost", "carrying_cost", "part_cost")
_VARIED = ("mtbf", "mttr", "population", "discard_proportion")
_MOST_FULL_ROWS = 1000
_NEARLY_ALL = 0.9


@dataclass(frozen=True)
class _Answer:
    stock: Stock
    required: int | None
    reorder_level: int | None
    order_quantity: int | None
    advice: Advice


@remember_last  # a batch asks for a case's figures, then its warnings
def _solve(data: DataSet) -> _Answer | None:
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
        quantity = data["order_quantity"]
        if quantity is None and not empty_labels(data, *ORDER_COSTS):
            costs = (data[key] for key in ORDER_COSTS)
            quantity = ordering.order_quantity(stock.discard_demand, *costs)
    is_own = reorder_level is not None and data["reorder_level"] is not None
    order_at = data["reorder_level"] if is_own else reorder_level
    rule = Rule(order_at, quantity, target or implied_target(stock.safety_factor), is_own)
    return _Answer(stock, required, reorder_level, quantity, advise(part, rule, data["lead_time"]))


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


def _figures(answer: _Answer) -> tuple[Figure, ...]:
    stock, quantity = answer.stock, answer.order_quantity
    interval = quantity / stock.discard_demand if quantity and stock.discard_demand else None
    figures = (
        Figure("inventory_level", "Inventory level", stock.level, Style.WHOLE),
        Figure("required_level", "Level needed", answer.required, Style.WHOLE),
        Figure("safety_factor", "Safety factor", stock.safety_factor, Style.PERCENT),
        Figure(
            "stockout_probability", "Stockout chance", stock.stockout_probability, Style.PERCENT
        ),
        Figure("expected_failed", "Expected failed", stock.expected_failed),
        Figure("expected_operating", "Expected operating", stock.expected_operating),
        Figure("discard_demand", "Discards", stock.discard_demand, unit="/h"),
        *answer.advice.figures(answer.reorder_level),
        Figure("order_quantity", "Order quantity", quantity, Style.WHOLE),
        Figure("order_interval", "Time between orders", interval, unit="h"),
    )
    return tuple(figure for figure in figures if figure.value is not None)


def stock_figures(data: DataSet, progress: Progress) -> tuple[Figure, ...]:
    """The figures of `stock` alone."""
    answer = _solve(data)
    if answer is None:
        raise NoAnswerError(unreachable(part_of(data), data["safety_factor"]).summary)
    return _figures(answer)


def _holding_sentence(data: DataSet, answer: _Answer) -> str:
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


def _ordering_sentence(data: DataSet, answer: _Answer) -> str:
    if not data["discard_proportion"]:
        return "Nothing is discarded, so nothing is ordered."
    if answer.order_quantity is None and answer.reorder_level is None:
        return ""
    quantity = "more" if answer.order_quantity is None else f"{answer.order_quantity:,}"
    if answer.reorder_level is None:
        return f"Order {quantity} at a time."
    return f"When down to {answer.advice.reorder_level:,}, order {quantity}."


def _flaw_in_level(answer: _Answer) -> str:
    """Why the chain's level is far from what the ordering rule holds; blank if it is not."""
    level, order_at = answer.stock.level, answer.advice.reorder_level
    if order_at is not None and order_at > 2 * level + 2:
        return "leaves out the wait for an order"
    if order_at is not None and level > order_at + (answer.order_quantity or level):
        return "queues discarded parts for repair too"
    return ""


def _rule_leads(data: DataSet, answer: _Answer) -> bool:
    """Where the two disagree, a safe ordering rule is the answer, and the chain's level is not."""
    is_safe = answer.advice.safety_factor is not None
    return is_safe and data["inventory_level"] is None and bool(_flaw_in_level(answer))


def _summary(data: DataSet, answer: _Answer) -> str:
    ordering_sentence = _ordering_sentence(data, answer)
    if not _rule_leads(data, answer):
        return f"{_holding_sentence(data, answer)} {ordering_sentence}".rstrip()
    order_at, quantity = answer.advice.reorder_level or 0, answer.order_quantity
    kept = count(order_at + (quantity or 1), "spare")
    if quantity != 1:
        kept = f"{order_at + 1:,} to {kept}" if quantity else f"{kept} or more"
    return (
        f"Keep {kept}, counting those in repair and on order: at least "
        f"{percent(answer.advice.safety_factor or 0)} safe from stockout (target "
        f"{target_percent(data['safety_factor'])}). {ordering_sentence}"
    )


def _ordering_notes(data: DataSet) -> tuple[str, ...]:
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
    answer = _solve(data)
    return _warnings(data, answer) if answer else ()


def _warnings(data: DataSet, answer: _Answer) -> tuple[str, ...]:
    part, found = part_of(data), answer.advice.warnings
    found += _mismatch_warnings(data, answer)
    if not _rule_leads(data, answer):
        found = (*discard_warnings(part), *found)
    if answer.required is None and data["safety_factor"] is not None:
        return (unreachable(part, data["safety_factor"]).summary, *found)
    return found


def _mismatch_warnings(data: DataSet, answer: _Answer) -> tuple[str, ...]:
    stock, found = answer.stock, []
    if flaw := _flaw_in_level(answer):
        too_few = stock.level < (answer.advice.reorder_level or 0)
        if _rule_leads(data, answer):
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


def _likely(stock: Stock, least_share: float) -> range:
    """The states from the first to the last that is not negligible beside the likeliest."""
    kept = np.flatnonzero(stock.distribution >= least_share * stock.distribution.max())
    return range(int(kept[0]), int(kept[-1]) + 1)


def _distribution_table(stock: Stock) -> Table:
    states = range(len(stock.distribution))
    if len(states) > _MOST_FULL_ROWS:
        states = _likely(stock, 1e-15)
    chances = stock.distribution[states.start : states.stop]
    at_most = np.minimum(chances.cumsum(), 1).tolist()
    remarks = ["stockout" if failed > stock.level else "" for failed in states]
    columns = (
        Column("failed", "Failed", Style.WHOLE),
        Column("probability", "Probability", Style.PROBABILITY),
        Column("at_most", "This or fewer", Style.PROBABILITY, optional=True),
        Column("state", "", Style.TEXT),
    )
    rows = list(zip(states, chances.tolist(), at_most, remarks, strict=True))
    return Table("distribution", "Parts failed at one time", columns, rows, bar="probability")


def _charts(stock: Stock) -> tuple[Chart, ...]:
    states = _likely(stock, 1e-4)
    chances = stock.distribution[states.start : states.stop].tolist()
    at_most = np.minimum(stock.distribution.cumsum(), 1)[states.start : states.stop].tolist()
    bars = Chart(
        "Probability distribution",
        "Parts failed",
        "Probability",
        (Series("Probability", states, chances),),
        shape="bar",
        x_style=Style.WHOLE,
        y_style=Style.PROBABILITY,
        focus=stock.level,
    )
    cumulative = (Series("Chance of this many or fewer", states, at_most),)
    return bars, replace(bars, title="Cumulative distribution", series=cumulative, shape="line")


def _stock_report(data: DataSet, answer: _Answer) -> Report:
    return Report(
        _summary(data, answer),
        _figures(answer),
        (_distribution_table(answer.stock),),
        _charts(answer.stock),
        warnings=_warnings(data, answer),
        notes=_ordering_notes(data),
    )


def _only(report: Report, *names: str) -> tuple[Figure, ...]:
    return tuple(figure for figure in report.figures if figure.name in names)


def _distribution_page(data: DataSet, answer: _Answer) -> Report:
    report = _stock_report(data, answer)
    figures = _only(report, "inventory_level", "safety_factor", "stockout_probability")
    return replace(report, summary=_holding_sentence(data, answer), figures=figures, notes=())


def _procurement_page(data: DataSet, answer: _Answer) -> Report:
    report = _stock_report(data, answer)
    levels = "advised_reorder_level", "reorder_level"
    figures = _only(report, "discard_demand", *levels, "order_quantity", "order_interval")
    monthly = answer.stock.discard_demand * ordering.HOURS_A_MONTH
    summary = _ordering_sentence(data, answer) or f"{number(monthly)} parts are discarded a month."
    return replace(report, summary=summary, figures=figures, tables=(), charts=())


def _failures_page(data: DataSet, answer: _Answer) -> Report:
    report, stock = _stock_report(data, answer), answer.stock
    summary = (
        f"On average {number(stock.expected_failed, 3)} parts are failed, and "
        f"{number(stock.expected_operating)} of the {data['population']:,} units are operating."
    )
    figures = _only(report, "inventory_level", "expected_failed", "expected_operating")
    return Report(summary, figures, warnings=report.warnings)


def _solved(write: Callable[[DataSet, _Answer], Report]) -> Callable[[DataSet, Progress], Report]:
    def run(data: DataSet, progress: Progress) -> Report:
        answer = _solve(data)
        return write(data, answer) if answer else unreachable(part_of(data), data["safety_factor"])

    return run


def _sensitivities(data: DataSet, report: Report) -> tuple[Sensitivity, ...]:
    """With no answer, the level needed still shows where there would be one."""
    views = []
    if report.answered:
        level = report["inventory_level"]
        held = data.with_values({"inventory_level": level, "safety_factor": None})
        title = f"Safety factor with {count(level, 'spare')}"
        views.append(Sensitivity(title, "safety_factor", _VARIED, held))
    if data["safety_factor"] is not None:
        free = data.with_value("inventory_level", None)
        views.append(Sensitivity("Level needed", "required_level", _VARIED, free))
    return tuple(views)


def _rule_not_given(values: Values) -> tuple[str, ...]:
    """A rule of the user's own is set under `policy`, and shown here only once there is one."""
    return tuple(key for key in ("reorder_level", "order_quantity") if key not in values)


PAGES = (
    Analysis(
        "distribution",
        "Probability distribution",
        "The chance of each number of failed parts.",
        _solved(_distribution_page),
        page=True,
    ),
    Analysis(
        "procurement",
        "Procurement quantity/level",
        "When to order, and how many.",
        _solved(_procurement_page),
        unused=_rule_not_given,
        page=True,
    ),
    Analysis(
        "failures",
        "Expected number of failures",
        "How many parts are failed, and how many units operate, on average.",
        _solved(_failures_page),
        page=True,
    ),
)

STOCK = Analysis(
    "stock",
    "Spares to hold",
    "How many spares meet the safety factor, and when and how many to order.",
    _solved(_stock_report),
    figures=stock_figures,
    unused=_rule_not_given,
    sensitivities=_sensitivities,
)
