"""A plan for a deployment that also stands up to the check by simulation that `deploy` makes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from csis_tui.engine.errors import NoAnswerError
from csis_tui.engine.kit.deployment import Deployment
from csis_tui.engine.kit.model import Kit
from csis_tui.engine.kit.optimize.goal import Budget, Goal, Target
from csis_tui.engine.kit.optimize.plan import Plan, Request, optimize
from csis_tui.engine.kit.verified import Verified, verify
from csis_tui.engine.progress import Progress, no_progress, stage

_MOST_ROUNDS = 5
_MARGIN = 0.002
# About what the simulation can tell apart.
_CLOSE_ENOUGH = 0.006


@dataclass(frozen=True, eq=False)
class Confirmed:
    """The plan by the formulas, and the verdict of `verify` on its best kit."""

    plan: Plan
    verified: Verified

    @property
    def availability(self) -> float:
        """That of the worst day, by simulation if that overruled the formulas."""
        return float(self.verified.outlook.availability.min())


def optimize_confirmed(
    kit: Kit, request: Request, seed: int = 0, progress: Progress = no_progress
) -> Confirmed:
    """Where simulation overrules the formulas, they choose the mix and it decides how much."""
    deployment, rounds = request.deployment or Deployment(), count()

    def attempt(goal: Goal) -> Confirmed:
        # Most plans pass at once, so the first round has most of the bar.
        done = next(rounds)
        share = stage(progress, 1 - 0.25**done, 1 - 0.25 ** (done + 1))
        asked = replace(request, goal=goal, deployment=deployment)
        plan = optimize(kit, asked, stage(share, 0.0, 0.8))
        assert plan.forecast
        return Confirmed(plan, verify(plan.forecast, deployment, seed, stage(share, 0.8, 1.0)))

    result = attempt(request.goal)
    if isinstance(request.goal, Budget) or not result.verified.overruled:
        return result
    target, too_little = request.goal.availability, result.plan.curve[0].cost
    for _ in range(_MOST_ROUNDS):
        if result.availability >= target:
            break
        short, too_little = result.plan.best, result.plan.best.cost
        rise = target - result.availability + _MARGIN
        room = result.plan.ceiling - short.availability
        result = attempt(Target(short.availability + min(rise, 0.75 * room)))
    if result.availability >= target:
        return _cut_back(attempt, request, target, too_little, result)
    raise NoAnswerError(
        "The formulas find kits that reach the target, but simulation finds each of them short. "
        "Lower target_availability, free some fixed parts, or give a budget instead."
    )


def _cut_back(
    attempt: Callable[[Goal], Confirmed],
    request: Request,
    target: float,
    too_little: float,
    enough: Confirmed,
) -> Confirmed:
    """Bisect on the money spent, for as long as the kit is well above the target."""
    cheapest = request.costs[request.costs > 0].min(initial=np.inf)
    for _ in range(_MOST_ROUNDS):
        in_doubt = enough.plan.best.cost - too_little
        if enough.availability < target + _CLOSE_ENOUGH or in_doubt <= cheapest:
            break
        middle = too_little + in_doubt / 2
        result = attempt(Budget(middle))
        if result.availability >= target:
            enough = result
        else:
            too_little = middle
    return enough
