"""A quick estimate of what an ordering rule delivers, to warn before anyone simulates it."""

import math

import numpy as np
from numpy.typing import NDArray

from csis_tui.engine.search import smallest
from csis_tui.engine.spares.policy import Policy, shop_keeps_up
from csis_tui.engine.spares.stock import Part

_MOST_STATES = 3_000_000


class RuleEstimate:
    """Safety by reorder level, if every unit kept operating; so it errs on the low side.

    Spares owned and on order are uniform on R+1..R+Q. No place is empty
    while they cover one lead time's Poisson discards plus the M/M/c queue of parts in repair.
    """

    def __init__(
        self, in_repair: NDArray[np.float64], discards: NDArray[np.float64], quantity: int
    ) -> None:
        self._in_repair, self._quantity = in_repair, quantity
        self._covered = np.concatenate(([0.0], discards.cumsum().cumsum()))

    def safety_factor(self, reorder_level: int) -> float:
        left = reorder_level - np.arange(len(self._in_repair))
        covered = self._summed(left + self._quantity) - self._summed(left)
        return min(float((self._in_repair * covered).sum()) / self._quantity, 1.0)

    def level_for(self, target: float) -> int | None:
        """The lowest reorder level that meets the target."""
        most = len(self._in_repair) + len(self._covered)
        return smallest(lambda level: self.safety_factor(level) >= target, 0, most)

    def _summed(self, spares: NDArray[np.int64]) -> NDArray[np.float64]:
        """The sum of P(discards <= n) for n up to `spares`; past the table each term is 1."""
        last = len(self._covered) - 1
        summed: NDArray[np.float64] = self._covered[np.clip(spares + 1, 0, last)]
        return summed + np.maximum(spares + 1 - last, 0)


def estimate_rule(part: Part, policy: Policy) -> RuleEstimate | None:
    """None when the shop cannot keep up, or so nearly cannot that its queue has no useful end."""
    if not shop_keeps_up(part):
        return None
    load = (1 - part.discard_proportion) * part.load
    discards = part.most_discards * policy.lead_time
    queue = _reach(load) + math.ceil(20 / (1 - load / part.repair_channels))
    if queue + _reach(discards) > _MOST_STATES:
        return None
    in_repair = _queue(load, part.repair_channels, queue)
    return RuleEstimate(
        in_repair, _queue(discards, _MOST_STATES, _reach(discards)), policy.order_quantity
    )


def _reach(mean: float) -> int:
    return math.ceil(mean + 8 * math.sqrt(mean)) + 10


def _queue(load: float, servers: int, states: int) -> NDArray[np.float64]:
    """The M/M/c distribution, which is Poisson with ample servers."""
    steps = math.log(max(load, 1e-300)) - np.log(np.minimum(np.arange(1, states), servers))
    log_weights = np.concatenate(([0.0], steps.cumsum()))
    weights: NDArray[np.float64] = np.exp(log_weights - log_weights.max())
    weights /= weights.sum()
    return weights
