"""`stock`: how many spares to hold, and the three pages that the 1992 program had."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from csis_tui.engine.errors import NoAnswerError
from csis_tui.engine.progress import Progress
from csis_tui.engine.spares import ordering
from csis_tui.engine.spares.stock import (
    Stock,
)
from csis_tui.reports.model import Chart, Column, Figure, Report, Series, Table
from csis_tui.reports.styles import Style, count, number
from csis_tui.studies.frame import Analysis, DataSet, Sensitivity, Values
from csis_tui.studies.spares.answer import Answer, solve
from csis_tui.studies.spares.fields import part_of
from csis_tui.studies.spares.sentences import (
    holding_sentence,
    ordering_notes,
    ordering_sentence,
    rule_leads,
    summary_of,
    unreachable,
    warnings_of,
)

_VARIED = ("mtbf", "mttr", "population", "discard_proportion")
_MOST_FULL_ROWS = 1000


def _figures(answer: Answer) -> tuple[Figure, ...]:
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
    answer = solve(data)
    if answer is None:
        raise NoAnswerError(unreachable(part_of(data), data["safety_factor"]).summary)
    return _figures(answer)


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


def _stock_report(data: DataSet, answer: Answer) -> Report:
    return Report(
        summary_of(data, answer),
        _figures(answer),
        (_distribution_table(answer.stock),),
        _charts(answer.stock),
        warnings=warnings_of(data, answer),
        notes=ordering_notes(data),
    )


def _only(report: Report, *names: str) -> tuple[Figure, ...]:
    return tuple(figure for figure in report.figures if figure.name in names)


def _distribution_page(data: DataSet, answer: Answer) -> Report:
    report = _stock_report(data, answer)
    figures = _only(report, "inventory_level", "safety_factor", "stockout_probability")
    return replace(report, summary=holding_sentence(data, answer), figures=figures, notes=())


def _procurement_page(data: DataSet, answer: Answer) -> Report:
    report = _stock_report(data, answer)
    levels = "advised_reorder_level", "reorder_level"
    figures = _only(report, "discard_demand", *levels, "order_quantity", "order_interval")
    monthly = answer.stock.discard_demand * ordering.HOURS_A_MONTH
    summary = ordering_sentence(data, answer) or f"{number(monthly)} parts are discarded a month."
    return replace(report, summary=summary, figures=figures, tables=(), charts=())


def _failures_page(data: DataSet, answer: Answer) -> Report:
    report, stock = _stock_report(data, answer), answer.stock
    summary = (
        f"On average {number(stock.expected_failed, 3)} parts are failed, and "
        f"{number(stock.expected_operating)} of the {data['population']:,} units are operating."
    )
    figures = _only(report, "inventory_level", "expected_failed", "expected_operating")
    return Report(summary, figures, warnings=report.warnings)


def _solved(write: Callable[[DataSet, Answer], Report]) -> Callable[[DataSet, Progress], Report]:
    def run(data: DataSet, progress: Progress) -> Report:
        answer = solve(data)
        return write(data, answer) if answer else unreachable(part_of(data), data["safety_factor"])

    return run


def _sensitivities(data: DataSet, report: Report) -> tuple[Sensitivity, ...]:
    """With no answer, the level needed still shows where there would be one."""
    views, answer = [], solve(data)
    what = "1992 model's safety" if answer and rule_leads(data, answer) else "Safety factor"
    data = data.with_value("lead_time", None)  # so that no point checks its ordering rule
    if report.answered:
        level = report["inventory_level"]
        held = data.with_values({"inventory_level": level, "safety_factor": None})
        title = f"{what} with {count(level, 'spare')}"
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
