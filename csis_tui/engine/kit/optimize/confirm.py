"""A plan for a deployment that also stands up to the check by simulation that `deploy` makes."""

from dataclasses import dataclass, replace

from csis_tui.engine.errors import NoAnswerError
from csis_tui.engine.kit.deployment import Deployment
from csis_tui.engine.kit.model import Kit
from csis_tui.engine.kit.optimize.goal import Target
from csis_tui.engine.kit.optimize.market import with_stock
from csis_tui.engine.kit.optimize.plan import Plan, Request, optimize
from csis_tui.engine.kit.verified import Verified, deploy_verified
from csis_tui.engine.progress import Progress, no_progress, stage

_MOST_ROUNDS = 6
_MARGIN = 0.002


@dataclass(frozen=True, eq=False)
class Confirmed:
    """The plan by the formulas, and the verdict of `deploy_verified` on its best kit."""

    plan: Plan
    verified: Verified

    @property
    def availability(self) -> float:
        """That of the worst day, by simulation if that overruled the formulas."""
        return float(self.verified.outlook.availability.min())


def optimize_confirmed(
    kit: Kit, request: Request, seed: int = 0, progress: Progress = no_progress
) -> Confirmed:
    """Where the simulation finds the kit short of the target, aim that much higher, and repeat."""
    goal = aim = request.goal
    deployment = request.deployment or Deployment()
    for done in range(_MOST_ROUNDS):
        # Most plans pass at once, so the first round has most of the bar.
        share = stage(progress, 1 - 0.25**done, 1 - 0.25 ** (done + 1))
        asked = replace(request, goal=aim, deployment=deployment)
        plan = optimize(kit, asked, stage(share, 0.0, 0.8))
        bought = with_stock(kit, plan.best.stock)
        result = Confirmed(plan, deploy_verified(bought, deployment, seed, stage(share, 0.8, 1.0)))
        if not isinstance(goal, Target) or result.availability >= goal.availability:
            return result
        reached, short = plan.best.availability, goal.availability - result.availability
        aim = Target(reached + min(short + _MARGIN, 0.75 * (plan.ceiling - reached)))
    raise NoAnswerError(
        "The formulas find kits that reach the target, but simulation finds each of them short. "
        "Lower target_availability, free some fixed parts, or give a budget instead."
    )
