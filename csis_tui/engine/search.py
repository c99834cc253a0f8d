"""Searches over whole numbers, for when each trial is costly."""

from collections.abc import Callable


def smallest(
    passes: Callable[[int], bool], low: int, high: int, *, guess: int | None = None, step: int = 1
) -> int | None:
    """The least n in low..high that passes, or None. Every n above one that passes must pass.

    Strides grow fourfold from `guess` until they bracket the answer, which is then bisected, so
    the trials stay near the answer's own size and number about 1.5 log2 of its distance.
    """
    failing, passing = low - 1, high + 1
    trial = low if guess is None else min(max(guess, low), high)
    while passing - failing > 1:
        if passes(trial):
            passing = trial
        else:
            failing = trial
        if passing > high:
            trial = min(failing + step, high)
        elif failing < low:
            trial = max(passing - step, low)
        else:
            trial = (failing + passing) // 2
        step *= 4
    return passing if passing <= high else None


def cheapest(cost: Callable[[int], float], low: int, high: int, points: int = 12) -> int:
    """The n in low..high of least cost, by narrowing a grid around its best point.

    It is exact for a cost with one dip. Unlike bisection on the slope, it also compares the ends
    and dips that lie far apart.
    """
    while high - low >= points:
        grid = [low + round((high - low) * index / (points - 1)) for index in range(points)]
        best = min(range(points), key=lambda index: cost(grid[index]))
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, points - 1)]
    return min(range(low, high + 1), key=cost)
