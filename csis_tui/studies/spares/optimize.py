"""`optimize`: the stock level and repair channels that cost least."""

from dataclasses import replace

from csis_tui.engine.errors import InputError
from csis_tui.engine.progress import Progress
from csis_tui.engine.spares import ordering
from csis_tui.engine.spares.least_cost import Plan, Prices, least_cost, price
from csis_tui.engine.spares.stock import Part
from csis_tui.reports.model import Chart, Column, Figure, Report, Series, Table
from csis_tui.reports.styles import Style, count, money, percent
from csis_tui.studies.frame import Adoption, Analysis, DataSet
from csis_tui.studies.spares.answer import ORDER_COSTS
from csis_tui.studies.spares.cautions import Rule, advise, discard_warnings, implied_target
from csis_tui.studies.spares.fields import empty_labels, part_of


def _prices(data: DataSet) -> Prices:
    needed = ORDER_COSTS if data["discard_proportion"] else ("carrying_cost", "part_cost")
    if missing := empty_labels(data, *needed):
        raise InputError(f"To weigh the costs, fill in {missing}.")
    return Prices(
        part=data["part_cost"],
        carrying=data["carrying_cost"],
        ordering=data["ordering_cost"] or 0.0,
        downtime=data["downtime_cost"],
        channel=data["channel_cost"],
    )


def _breakdown(best: Plan) -> Table:
    items = (
        ("Holding", best.holding),
        ("Ordering", best.ordering),
        ("Purchases", best.purchases),
        ("Channels", best.channel_cost),
        ("Downtime", best.downtime),
    )
    columns = (Column("item", "Item", Style.TEXT), Column("cost", "A month", Style.MONEY))
    return Table("costs", "Where the money goes", columns, items, bar="cost")


def _choices(plans: tuple[Plan, ...]) -> Table:
    columns = (
        Column("inventory_level", "Spares", Style.WHOLE),
        Column("repair_channels", "Channels", Style.WHOLE),
        Column("safety_factor", "Safety", Style.PERCENT),
        Column("total_cost", "A month", Style.MONEY),
        Column("extra_cost", "Extra", Style.MONEY, optional=True),
    )
    rows = [
        (plan.level, plan.channels, plan.safety_factor, plan.total, plan.total - plans[0].total)
        for plan in plans[:10]
    ]
    return Table("choices", "The best choice and its near rivals", columns, rows)


def _chart(part: Part, prices: Prices, best: Plan, progress: Progress) -> Chart:
    stride = max(1, round(best.level**0.5 / 5))
    levels = [level for step in range(-5, 8) if (level := best.level + step * stride) >= 0]
    series = []
    for channels in (best.channels, best.channels + 1, best.channels - 1):
        if channels:
            progress(1)
            shop = replace(part, repair_channels=channels)
            totals = [price(shop, level, prices).total for level in levels]
            # A hopeless rival would flatten the curves that matter.
            if min(totals) <= 1.5 * best.total:
                series.append(Series(count(channels, "channel"), levels, totals))
    return Chart(
        "Monthly cost against spares",
        "Spares",
        "Cost a month",
        tuple(series),
        x_style=Style.WHOLE,
        y_style=Style.MONEY,
        focus=best.level,
    )


def _run(data: DataSet, progress: Progress) -> Report:
    part, prices = part_of(data), _prices(data)
    plans = least_cost(part, prices, data["safety_factor"], progress)
    best = plans[0]
    figures = [
        Figure("inventory_level", "Inventory level", best.level, Style.WHOLE),
        Figure("repair_channels", "Repair channels", best.channels, Style.WHOLE),
        Figure("total_cost", "Total cost", best.total, Style.MONEY, unit="/month"),
        Figure("safety_factor", "Safety factor", best.safety_factor, Style.PERCENT),
    ]
    if best.order_quantity:
        figures.append(Figure("order_quantity", "Order quantity", best.order_quantity, Style.WHOLE))
    level = None
    if best.order_quantity and data["lead_time"] is not None:
        level = ordering.reorder_level(best.discard_demand, data["lead_time"])
    starved = (
        "Downtime is priced so low that it pays to leave units waiting. Check the downtime cost, "
        "or give a safety factor."
    )
    shop = replace(part, repair_channels=best.channels)
    wanted = max(data["safety_factor"] or 0.0, implied_target(best.safety_factor))
    advice = advise(shop, Rule(level, best.order_quantity, wanted), data["lead_time"])
    warnings = (*discard_warnings(shop), *advice.warnings)
    if best.safety_factor < 0.5 and not data["safety_factor"]:
        warnings = (starved, *warnings)
    return Report(
        f"Hold {count(best.level, 'spare')} with {count(best.channels, 'repair channel')}: "
        f"{money(best.total)} a month, {percent(best.safety_factor)} safe from stockout.",
        (*figures, *advice.figures(level)),
        (_choices(plans), _breakdown(best)),
        (_chart(part, prices, best, progress),),
        warnings=warnings,
    )


def _adopt(data: DataSet, report: Report) -> DataSet:
    return data.with_values({key: report[key] for key in ("inventory_level", "repair_channels")})


OPTIMIZE = Analysis(
    "optimize",
    "Least total cost",
    "The spares and repair channels that cost least, downtime included.",
    _run,
    adoption=Adoption("Adopt the spares and channels", _adopt),
)
