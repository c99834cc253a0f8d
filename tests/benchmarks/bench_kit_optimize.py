"""The whole cost-availability curve with its answer, and how the time grows with the parts."""

from dataclasses import replace
from functools import partial

import csis_tui
from csis_tui.engine.kit.optimize.goal import Target
from csis_tui.engine.kit.optimize.plan import Request, optimize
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
    for name, changes, target in (
        ("on top of the stock", {}, 2),
        ("from nothing", {"keep_stock": False}, 2),
        ("on a budget", {"target_availability": None, "budget": 500_000}, 2),
        ("cannibalised", {"cannibalize": True, "target_availability": 0.98}, 2),
        ("for a 30-day deployment", {"period": "deployment"}, None),
    ):
        seconds = best_seconds(partial(csis_tui.run, data.with_values(changes), "optimize"), 2)
        yield Result(f"Optimize: 350 parts, {name}", seconds, "s", target)


def _seconds(parts, cannibalize):
    kit = synthetic_kit(parts, 24, redundancy=True, srus=True, nrts=True)
    request = Request(Target(0.97), synthetic_costs(kit), keep_stock=False)
    return best_seconds(partial(optimize, replace(kit, cannibalize=cannibalize), request), 1)
