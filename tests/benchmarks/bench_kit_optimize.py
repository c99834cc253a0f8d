"""The whole cost-availability curve with its answer, and how the time grows with the parts."""

from dataclasses import replace
from functools import partial

import csis_tui
from csis_tui.engine.kit.optimize.goal import Target
from csis_tui.engine.kit.optimize.plan import Request, optimize
from tests.benchmarks.bench_kit_deploy import PHASES, SURGE_FIELDS
from tests.benchmarks.harness import Result, best_seconds
from tests.engine.synthetic_kits import synthetic_costs, synthetic_kit


def measure():
    yield from _reports()
    for name, cannibalize in (("", False), (", cannibalised", True)):
        small, large = (_seconds(parts, cannibalize) for parts in (350, 3500))
        yield Result(f"Optimize: 3,500 parts{name}", large, "s")
        yield Result(f"Optimize: 10 times the parts{name}", large / small, "times", 20)


def _reports():
    data = csis_tui.load("synthetic_kit").with_value("target_availability", 0.95)
    surge = {"period": "deployment", **SURGE_FIELDS}
    for name, case in (
        ("on top of the stock", data),
        ("from nothing", data.with_value("keep_stock", False)),
        ("on a budget", data.with_values({"target_availability": None, "budget": 500_000})),
        ("cannibalised", data.with_values({"cannibalize": True, "target_availability": 0.98})),
        ("for a 30-day deployment", data.with_value("period", "deployment")),
        ("the same with a surge", data.with_values(surge).with_rows("phases", PHASES)),
    ):
        seconds = best_seconds(partial(csis_tui.run, case, "optimize"), 2)
        yield Result(f"Optimize: 350 parts, {name}", seconds, "s", 2)


def _seconds(parts, cannibalize):
    kit = synthetic_kit(parts, 24, redundancy=True, srus=True, nrts=True)
    request = Request(Target(0.97), synthetic_costs(kit), keep_stock=False)
    return best_seconds(partial(optimize, replace(kit, cannibalize=cannibalize), request), 1)
