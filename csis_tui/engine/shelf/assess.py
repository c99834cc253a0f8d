"""The service that a given number of spares delivers (Uddin 1983)."""

import math
from dataclasses import dataclass

from csis_tui.engine.errors import InputError
from csis_tui.engine.progress import Progress, no_progress
from csis_tui.engine.shelf.chain import log_empty_share
from csis_tui.engine.shelf.model import MOST_POPULATION, MOST_SPARES, Assessment, Shelf


@dataclass(frozen=True)
class _Empty:
    """Sums over the states N + i that have no good spare, on one arbitrary scale."""

    all_working: float
    short: float
    down: float
    working: float


def assess(shelf: Shelf, spares: int, progress: Progress = no_progress) -> Assessment:
    """Unavailability U = Σ i P(N + i) / M, and the figures that go with it.

    Mean downtime is U / ((p_empty - U) λ) and the time between shortages is
    (1 - U) / ((p_empty - U) λ). Both differences are summed directly, so they keep their digits.
    """
    _check_limits(shelf, spares)
    log_share = log_empty_share(shelf, spares, progress)
    empty = _empty_states(shelf, spares)
    # Multiplying the empty states by the share, not dividing the rest, cannot overflow.
    share = math.exp(log_share)
    stocked = -math.expm1(log_share) * empty.all_working
    total = stocked + share * (empty.all_working + empty.short)
    wait_rate = empty.working * shelf.failure_rate
    shortage_rate = share * wait_rate
    return Assessment(
        spares=spares,
        unavailability=share * empty.down / total,
        p_empty_all_working=share * empty.all_working / total,
        p_shortage=share * empty.short / total,
        mean_downtime=empty.down / wait_rate,
        time_between_shortages=(
            (stocked + share * empty.working) / shortage_rate if shortage_rate else math.inf
        ),
    )


def _check_limits(shelf: Shelf, spares: int) -> None:
    if not 0 <= spares <= MOST_SPARES:
        raise InputError(f"spares: the limit is {MOST_SPARES} spares. Give 0 to {MOST_SPARES}.")
    if not 1 <= shelf.population <= MOST_POPULATION:
        raise InputError(f"population: the limit is {MOST_POPULATION:,} units. Give 1 or more.")


def _empty_states(shelf: Shelf, spares: int) -> _Empty:
    """Sum P(N + i) = P(N + i - 1) (M - i + 1) λ / (min(N + i, c) μ), where i units are down.

    The walk goes outward from the likeliest i and stops where the terms vanish, so it neither
    overflows nor visits all of a large population.
    """
    units = shelf.population
    channels = shelf.repair_channels or units + spares
    load = shelf.failure_rate / shelf.repair_rate
    peak = max(((units + 1) * load - spares) / (1 + load), units + 1 - channels / load)
    likeliest = min(max(int(peak), 0), units)
    weights = {likeliest: 1.0}
    for i in range(likeliest + 1, units + 1):
        weights[i] = weights[i - 1] * (units - i + 1) * load / min(spares + i, channels)
        if i > likeliest + 1 and weights[i] < 1e-20 * weights[likeliest + 1]:
            break
    for i in range(likeliest, 0, -1):
        weights[i - 1] = weights[i] * min(spares + i, channels) / ((units - i + 1) * load)
        if weights[i - 1] < 1e-300:
            break
    short = down = working = 0.0
    for i, weight in weights.items():
        short += weight if i else 0.0
        down += weight * i
        working += weight * (units - i)
    return _Empty(weights.get(0, 0.0), short, down / units, working / units)
