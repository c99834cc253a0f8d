"""Marginal analysis: from the least kit upwards, always buy what gains most for its price."""

from dataclasses import dataclass, replace

import numpy as np

from csis_tui.engine.kit.model import Floats, Integers
from csis_tui.engine.kit.optimize.goal import Budget, Goal, Target
from csis_tui.engine.kit.optimize.knapsack import Knapsack, greedy
from csis_tui.engine.kit.optimize.market import Market, Point, Trial
from csis_tui.engine.kit.optimize.menu import Menu, log_of, menu_around
from csis_tui.engine.progress import Progress, stage

# The last of what is on offer is poor value, and worse once the rest has been bought.
_MOST_OF_THE_OFFER = 0.6
_MOST_STEPS = 1000
_CURVE_ENDS_WITHIN = 0.01
_NOT_WORTH_MONEY = 1e-5


@dataclass(frozen=True, eq=False)
class Ascent:
    """Every kit on the way up, and the two on either side of the goal.

    `above` is None if the climb ended short of the goal, and is `below` if it began there.
    """

    points: list[Point]
    below: Trial
    above: Trial | None


def climb(
    market: Market, goal: Goal, first: Trial, ceiling: float, steps: int, progress: Progress
) -> Ascent:
    """Rise in about this many even steps, past the goal and on until the curve is flat."""
    span = max(ceiling - first.point.availability, _NOT_WORTH_MONEY)
    flat = max(min(_CURVE_ENDS_WITHIN, span / 5), _NOT_WORTH_MONEY)
    points, trial, below, above = [], first, first, None
    for _ in range(_MOST_STEPS):
        points.append(trial.point)
        if above is None and goal.is_passed(trial.point):
            above = trial
        elif above is None:
            below = trial
        left = ceiling - trial.point.availability
        if (above and left < flat) or (isinstance(goal, Budget) and left < _NOT_WORTH_MONEY):
            break
        stock = _next_stock(menu_around(market, trial, selling=False), span / steps)
        if np.array_equal(stock, trial.point.stock):
            break
        done = min(1 - left / span, 1.0)
        trial = market.trial(stock, stage(progress, done, done))
    return Ascent(points, below, above)


def _next_stock(menu: Menu, stride: float) -> Integers:
    """The best value that is about `stride` more available; the same stock if nothing helps."""
    wanted = float(log_of(menu.point.availability + stride) - menu.level[0])
    rise = min(wanted, _MOST_OF_THE_OFFER * float(menu.gain[0].max(axis=1, initial=0).sum()))

    def pose(menu: Menu, weights: Floats) -> Knapsack:
        return replace(Target(1.0).knapsack(menu, weights), room=-rise)

    return menu.stock_after(greedy(menu.balanced(pose)).options)
