"""How hard the systems can be flown before too few of them are up."""

import math
from dataclasses import dataclass, replace

from csis_tui.engine.kit.assess import Assessment, assess
from csis_tui.engine.kit.model import Kit
from csis_tui.engine.progress import Progress, no_progress, stage

HOURS_IN_A_DAY = 24.0
FINEST_STEP = 0.01


@dataclass(frozen=True, eq=False)
class MostHours:
    """Operating hours a day for each system, and the kit's assessment at that pace."""

    hours_per_day: float
    assessment: Assessment


def flying(kit: Kit, hours_per_day: float) -> Kit:
    """The kit at another pace. In the long run only the product of rate and length matters."""
    return replace(kit, sortie_rate=1.0, sortie_hours=hours_per_day)


def most_hours(
    kit: Kit, target: float, step: float | None = None, progress: Progress = no_progress
) -> MostHours | None:
    """The most hours a day, up to 24, at which P(required up) reaches `target`; None if none do.

    With a `step`, the candidates are today's hours plus or minus whole steps, as in Lewis (1995).
    Otherwise they are the hundredths of an hour. The chance falls as hours rise, so bisect.
    """
    origin, step = (kit.hours_per_day, step) if step else (0.0, FINEST_STEP)
    meets = math.floor(-origin / step + 1e-9)
    fails = math.floor((HOURS_IN_A_DAY - origin) / step + 1e-9) + 1
    rounds = max(math.ceil(math.log2(fails - meets)), 1)
    best, done = None, 0
    while fails - meets > 1:
        middle = (meets + fails) // 2
        hours = round(origin + middle * step, 9)
        result = assess(flying(kit, hours), stage(progress, done / rounds, (done + 1) / rounds))
        if result.p_required_up >= target:
            meets, best = middle, MostHours(hours, result)
        else:
            fails = middle
        done += 1
        progress(done / rounds)
    return best
