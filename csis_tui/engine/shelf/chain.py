"""The Markov chain of the shelf while every unit works.

In state (l, p), l of the N spares are failed and p of those are unnoticed; l is the level. Every
shortage starts from level N, at the rate M λ, and ends in (N, 0). So the chain is solved with the
shortages cut out, and all that is wanted from it is the share of its time spent at level N.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from csis_tui.engine.progress import Progress
from csis_tui.engine.shelf.model import Shelf

_Array = NDArray[np.float64]

_MAX_DIRECT_SPARES = 12
# A library solver subtracts only in its pivots, which costs about one rounding for each jump that
# the chain makes among the states solved for. It is trusted up to this many.
_MAX_DIRECT_JUMPS = 1e3


def log_empty_share(shelf: Shelf, spares: int, progress: Progress) -> float:
    """The log of the chance that no good spare is left, given that every unit works."""
    if spares == 0 or shelf.storage_failure_rate == 0 or shelf.inspection_interval == 0:
        return _solve_if_noticed(shelf, spares)
    if spares <= _MAX_DIRECT_SPARES and (share := _solve_directly(shelf, spares)):
        return math.log(share)
    return _solve_by_levels(shelf, spares, progress)


def _solve_if_noticed(shelf: Shelf, spares: int) -> float:
    """The same when shelf failures are found at once, which leaves a birth-death chain.

    With s(l) = P(l) / P(0..l):  1 / s(l) = 1 + min(l, c) μ / ((M λ + (N - l + 1) λs) s(l - 1)).
    """
    demand = shelf.population * shelf.failure_rate
    channels = shelf.repair_channels or spares
    log_share, share = 0.0, 1.0
    for level in range(1, spares + 1):
        up = demand + (spares - level + 1) * shelf.storage_failure_rate
        down = min(level, channels) * shelf.repair_rate
        log_share += math.log(up / (up * share + down))
        share = math.exp(log_share)
    return min(log_share, 0.0)


def _inspection_rate(shelf: Shelf) -> float:
    return 1 / shelf.inspection_interval if shelf.inspection_interval else 0.0


def _draws(level: int, good: int) -> _Array:
    """The chance that drawing until a good spare turns up leaves q of p bad ones unnoticed.

    Entry [p, q] is p/(g+p) · (p-1)/(g+p-1) ··· (q+1)/(g+q+1) · g/(g+q).
    """
    bad = np.arange(1, level + 1)
    all_bad_first = np.concatenate(([1.0], np.cumprod(bad / (good + bad))))
    then_good = good / (good + np.arange(level + 1))
    return np.tril(np.outer(all_bad_first, then_good / all_bad_first))


def _solve_by_levels(shelf: Shelf, spares: int, progress: Progress) -> float:
    """Eliminate the levels from the bottom up, adding rates and never subtracting them.

    `climb` says, for each state of the level below, where the chain first enters this level and,
    in its last column, how long that takes. Times are in units of exp(`log_unit`) hours, as they
    can pass the range of a float. Between two shortages the chain spends 1 / (M λ) at level N.
    """
    demand = shelf.population * shelf.failure_rate
    climb = np.zeros((0, 2))
    log_unit = 0.0
    for level in range(spares + 1):
        progress((level / spares) ** 3)
        size, good = level + 1, spares - level
        busy = np.minimum(np.arange(level, 0, -1), shelf.repair_channels or spares)
        repairs = shelf.repair_rate * busy[:, None] * climb
        # Columns: this level, the next level, time.
        rates = np.zeros((size, 2 * size + 2))
        rates[:level, :size] = repairs[:, :-1]
        rates[:level, -1] = repairs[:, -1]
        rates[:, -1] += math.exp(-log_unit)
        rates[:, 0] += _inspection_rate(shelf)
        rates[:, size : 2 * size] = demand * (_draws(level, good) if good else np.eye(size))
        rates[:, size + 1 : -1] += good * shelf.storage_failure_rate * np.eye(size)
        climb = _leave_level(rates)
        longest = climb[:, -1].max()
        climb[:, -1] /= longest
        log_unit += math.log(longest)
    return min(-log_unit - math.log(demand * climb[0, -1]), 0.0)


def _leave_level(rates: _Array) -> _Array:
    """The result of `_first_exits`, by the quicker library solver if the level is soon left."""
    size = len(rates)
    within, leaving = rates[:, :size], rates[:, size:-1].sum(axis=1)
    np.fill_diagonal(within, 0)
    total = within.sum(axis=1) + leaving
    if total.max() > _MAX_DIRECT_JUMPS * leaving.min():
        return _first_exits(rates)
    # The transpose is dominant by columns, so no rows are swapped and no signs are mixed.
    exits: _Array = np.linalg.inv(np.diag(total) - within.T).T @ rates[:, size:]
    return exits


def _first_exits(rates: _Array) -> _Array:
    """From each state, the chance of leaving by each exit, and the mean time until it does.

    A row holds rates to the states, rates to the exits, and the rate at which time is counted.
    Pivots are sums of rates, never differences (Grassmann, Taksar and Heyman 1985). Working on
    halves turns the elimination into matrix products.
    """
    size = len(rates)
    if size == 1:
        exits: _Array = rates[:, 1:] / rates[0, 1:-1].sum()
        return exits
    half = size // 2
    first = _first_exits(rates[:half])
    second = _first_exits(rates[half:, half:] + rates[half:, :half] @ first)
    return np.concatenate((first[:, size - half :] + first[:, : size - half] @ second, second))


def _solve_directly(shelf: Shelf, spares: int) -> float | None:
    """The share by one library call, ten times quicker for a few spares; None if it is unsafe.

    P(0, 0) is fixed at 1, so the jumps that matter are those between two visits to (0, 0).
    """
    demand = shelf.population * shelf.failure_rate
    rates = (demand, shelf.storage_failure_rate, shelf.repair_rate, _inspection_rate(shelf))
    balance = _unit_balances(spares, min(shelf.repair_channels or spares, spares)) @ rates
    size = (spares + 1) * (spares + 2) // 2
    balance = balance.reshape(size, size)
    try:
        weights = np.linalg.solve(balance[1:, 1:], -balance[1:, 0])
    except np.linalg.LinAlgError:
        return None
    if not 0 < weights @ balance.diagonal()[1:] / balance[0, 0] < _MAX_DIRECT_JUMPS:
        return None
    listed = weights.tolist()
    share: float = sum(listed[-spares - 1 :]) / (1 + sum(listed))
    return share if share > 1e-200 else None


@lru_cache(maxsize=128)
def _unit_balances(spares: int, channels: int) -> _Array:
    """The flattened balance equations, with a column for each of M λ, λs, μ and 1/τ set to 1."""
    size = (spares + 1) * (spares + 2) // 2
    generators = np.zeros((4, size, size))
    demand, storage, repair, inspection = generators
    for level in range(spares + 1):
        first = level * (level + 1) // 2
        states = np.arange(first, first + level + 1)
        if good := spares - level:
            demand[np.ix_(states, states + level + 1)] = _draws(level, good)
            storage[states, states + level + 2] = good
        else:
            demand[states[1:], first] = 1
        repair[states[:-1], states[:-1] - level] = np.minimum(np.arange(level, 0, -1), channels)
        inspection[states[1:], first] = 1
    generators[:, range(size), range(size)] = -generators.sum(axis=2)
    return generators.transpose(0, 2, 1).reshape(4, -1).T
