"""What every long-run method gives, and the search for the utilisation that a kit settles at."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from csis_tui.engine.errors import NoAnswerError
from csis_tui.engine.kit.model import Floats, Integers, Kit
from csis_tui.engine.kit.pipeline import Pipelines, grounding_rows, poisson_backorders, unit_loads
from csis_tui.engine.progress import Progress

TOLERANCE = 1e-9
_MOST_ROUNDS = 300
_MEMORY = 5
_DAMPING = 0.7
_ROUGHLY = 0.016
_LEAST_LOG_UTILISATION = -60.0


@dataclass(frozen=True, eq=False)
class Alone:
    """Each part as if it alone could ground a system, at the rate that the method settled on."""

    expected_up: Floats
    backorders: Floats


@dataclass(frozen=True, eq=False)
class Solution:
    """A solved kit. Rows are those of `parts`.

    `down` is the distribution of systems down. `utilisation` is the share of the programme that
    sub-assemblies see. `gains(rows, changed)` is the availability won if one of those rows, alone,
    had the lower load or the higher stock given in `changed`.
    """

    parts: Pipelines
    down: Floats
    utilisation: float
    passes: int
    alone: Callable[[], Alone]
    gains: Callable[[Integers, Pipelines], Floats]


def share_up(down: Floats) -> Floats:
    """The expected share of systems up, from distributions of systems down on the last axis."""
    return down @ np.linspace(1.0, 0.0, down.shape[-1])


def shortages(kit: Kit, log_utilisation: float) -> Floats:
    """Each grounding part's Poisson backorders, beyond those that redundancy can absorb."""
    parts, rows, utilisation = kit.parts, grounding_rows(kit.parts), float(np.exp(log_utilisation))
    away = unit_loads(kit, utilisation) * kit.systems * parts.qpa * utilisation
    cover = parts.stock + kit.systems * (parts.qpa - parts.min_qpa)
    return poisson_backorders(away[rows], cover[rows])


def rough_utilisation(kit: Kit, systems_down: Callable[[Floats], float]) -> float:
    """A first guess at log utilisation, from the systems that mean `shortages` would ground."""
    low, high = _LEAST_LOG_UTILISATION, 0.0
    while high - low > _ROUGHLY:
        middle = max(
            (low + high) / 2, 3 * high - 0.25
        )  # Most kits are near 0, so look there first.
        if systems_down(shortages(kit, middle)) > -np.expm1(middle) * kit.systems:
            high = middle
        else:
            low = middle
    return high


def settle(
    step: Callable[[Floats], Floats],
    start: Floats,
    progress: Progress,
    tolerance: float = TOLERANCE,
) -> int:
    """Call `step` on log utilisations until it returns what it is given; count the rounds.

    Plain damping swings for ever on a large, well stocked fleet, where a little more flying
    grounds many more systems. Anderson's (1965) mixing of the last few rounds does not.
    """
    points: list[Floats] = []
    misses: list[Floats] = []
    point, reach, best = start, 0.5, np.inf
    for rounds in range(1, _MOST_ROUNDS + 1):
        miss = np.clip(step(point), _LEAST_LOG_UTILISATION, 0.0) - point
        size = float(np.abs(miss).max())
        # Rounding in a very large kit can keep the last digits from settling.
        if size < max(tolerance, 0 if rounds < 40 else 1000 * TOLERANCE):
            return rounds
        if size > 2 * best:
            points, misses, reach, best = points[-1:], misses[-1:], reach / 2, size
        elif size < best:
            reach, best = min(1.5 * reach, 2.0), size
        progress(float(np.clip(np.log(best) / np.log(tolerance), 0.0, 1.0)))
        points, misses = [*points[-_MEMORY:], point], [*misses[-_MEMORY:], miss]
        move = mixed_move(miss, np.diff(points, axis=0), np.diff(misses, axis=0), rcond=1e-10)
        move *= reach / max(reach, float(np.abs(move).max()))
        point = np.clip(point + move, _LEAST_LOG_UTILISATION, 0.0)
    raise NoAnswerError("The coupled method does not settle on this kit. Use simulate instead.")


def mixed_move(miss: Floats, steps: Floats, changes: Floats, rcond: float) -> Floats:
    """The move that should cancel a miss, given earlier steps and how each changed the miss."""
    weights = np.linalg.lstsq(changes.T, miss, rcond=rcond)[0]
    move: Floats = _DAMPING * miss - weights @ (steps + _DAMPING * changes)
    return move


def independent_gains(shares: Floats, rows: Integers, changed: Floats) -> Floats:
    """The rise in the product of `shares` as each of these rows, alone, takes its changed value."""
    before = np.concatenate([[1.0], np.cumprod(shares[:-1])])
    after = np.concatenate([np.cumprod(shares[:0:-1])[::-1], [1.0]])
    gains: Floats = (before * after)[rows] * (changed - shares[rows])
    return gains
