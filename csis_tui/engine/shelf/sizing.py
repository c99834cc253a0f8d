"""How many spares to hold: the fewest that meet a target, or the number that costs least.

Both searches rest on one more spare never raising the unavailability.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

from csis_tui.engine.errors import NoAnswerError
from csis_tui.engine.progress import Progress, no_progress, stage
from csis_tui.engine.shelf.assess import assess
from csis_tui.engine.shelf.model import MOST_SPARES, Assessment, Shelf


def fewest_spares(
    shelf: Shelf, max_unavailability: float, progress: Progress = no_progress
) -> Assessment:
    """The smallest N with U ≤ `max_unavailability`.

    Finding shelf failures at once can only help, and is quick to solve, so the search starts
    from the N that would then be enough.
    """
    noticed = replace(shelf, inspection_interval=0.0)
    start = _first(lambda spares: assess(noticed, spares).unavailability <= max_unavailability, 0)
    solved: dict[int, Assessment] = {}

    def enough(spares: int) -> bool:
        solved[spares] = assess(shelf, spares, _next_stage(progress, len(solved)))
        return solved[spares].unavailability <= max_unavailability

    fewest = _first(enough, start)
    if fewest > MOST_SPARES:
        raise NoAnswerError(_why_unreachable(shelf, max_unavailability))
    return solved[fewest]


def scaled_cost(shelf: Shelf, assessment: Assessment, cost_ratio: float) -> float:
    """M R U + N: the cost of downtime and spares, counted in spares (Uddin 1983)."""
    return shelf.population * cost_ratio * assessment.unavailability + assessment.spares


def cheapest_spares(
    shelf: Shelf, cost_ratio: float, progress: Progress = no_progress
) -> Assessment:
    """The N up to the limit with the least scaled cost, by branch and bound.

    A solved N bounds the cost of every smaller one, so the cost need not be convex.
    """
    best = assess(shelf, 0)
    least = scaled_cost(shelf, best, cost_ratio)
    candidates = list(range(1, MOST_SPARES + 1))
    solved, largest = 0, 0
    while candidates := [spares for spares in candidates if spares < least]:
        # Large chains are slow, so they are approached by doubling.
        within_reach = bisect_left(candidates, 2 * largest + 1)
        spares = candidates.pop(min(len(candidates) // 2, within_reach))
        trial = assess(shelf, spares, _next_stage(progress, solved))
        solved, largest = solved + 1, max(largest, spares)
        cost = scaled_cost(shelf, trial, cost_ratio)
        if cost < least:
            best, least = trial, cost
        candidates = [n for n in candidates if n > spares or cost - spares + n < least]
    return best


def _next_stage(progress: Progress, solved: int) -> Progress:
    """The number of solves is not known ahead, so each takes a tenth of what is left."""
    return stage(progress, 1 - 0.9**solved, 1 - 0.9 ** (solved + 1))


def _first(holds: Callable[[int], bool], start: int) -> int:
    """The first number from `start` for which `holds` is true, or one past the limit."""
    low = high = start
    while high <= MOST_SPARES and not holds(high):
        low = high + 1
        high = max(low, min(high + (high - start) // 2, MOST_SPARES))
    return low + bisect_left(range(low, high), True, key=holds)


def _why_unreachable(shelf: Shelf, target: float) -> str:
    noticed = replace(shelf, inspection_interval=0.0)

    def best_with(channels: int | None) -> float:
        return assess(replace(noticed, repair_channels=channels), MOST_SPARES).unavailability

    opening = f"No number of spares up to the limit of {MOST_SPARES} brings unavailability down to"
    if best_with(None) > target:
        return (
            f"{opening} {target:g}: too many units are in repair at once. "
            "Repair faster, or allow more unavailability."
        )
    if (floor := best_with(shelf.repair_channels)) <= target:
        return (
            f"{opening} {target:g}: too many spares fail unnoticed on the shelf. "
            "Inspect the shelf more often (inspection_interval), or allow more unavailability."
        )
    choices = range(1, shelf.population + MOST_SPARES + 1)
    needed = choices[bisect_left(choices, True, key=lambda count: best_with(count) <= target)]
    return (
        f"{opening} {target:g}: repairs cannot keep up, so it never falls below {floor:.3g}. "
        f"Use at least {needed:,} repair channels."
    )
