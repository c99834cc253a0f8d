"""From a kit near the answer to the answer: swap, trim and top up, checking every try."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from csis_tui.engine.kit.model import Indenture, Integers
from csis_tui.engine.kit.optimize.goal import Budget, Goal, Target
from csis_tui.engine.kit.optimize.knapsack import Knapsack, best_choices, greedy
from csis_tui.engine.kit.optimize.market import Market, Point, Trial
from csis_tui.engine.kit.optimize.menu import Menu, log_of, menu_around
from csis_tui.engine.progress import Progress, stage

_FIRST_DOUBT, _MOST_DOUBT = 0.01, 0.2
_BENEFIT_OF_THE_DOUBT = 0.15


@dataclass(frozen=True)
class Tries:
    """The most kits to try, and how many of them may be ones that are foreseen to fall short.

    A try must promise to cut the cost, or the share of systems down, by the share `least_gain`.
    """

    most: int
    long_shots: int
    least_gain: float = 1e-4


class Search:
    """Every kit that was assessed, and the best of them that the goal allows."""

    def __init__(
        self, market: Market, goal: Goal, tries: Tries, allowed: Trial, tried: list[Point]
    ) -> None:
        self._market, self._goal, self._tries = market, goal, tries
        self._tried = list(tried)
        self.best = allowed

    def refine(self, start: Trial, progress: Progress) -> None:
        """Choose afresh around each kit tried, by its own gains, until no better one is in sight.

        After a try that fails, the gains are doubted more, so that the next move is smaller.
        """
        tries = self._tries
        doubt, long_shots, trial = _FIRST_DOUBT, tries.long_shots, start
        around = lru_cache(2)(lambda trial: menu_around(self._market, trial, selling=True))
        for done in range(tries.most):
            centres = dict.fromkeys([trial, self.best])
            likely = (kit for each in centres for kit in self._likely(around(each), doubt))
            stock = next(filter(self._is_open, likely), None)
            if stock is None and long_shots:
                long_shots -= 1
                shots = (kit for each in centres for kit in self._long_shots(around(each)))
                stock = next(filter(self._is_open, shots), None)
            if stock is None:
                return
            trial = self._try(stock, stage(progress, done / tries.most, (done + 1) / tries.most))
            if trial is not self.best:
                doubt = min(2 * doubt, _MOST_DOUBT)

    def trim(self, progress: Progress) -> None:
        """Take out units, the dearest first, for as long as the target is still met."""
        tries = self._tries.most
        for done in range(tries):
            stock = next(self._with_less(), None)
            if stock is None:
                return
            self._try(stock, stage(progress, done / tries, (done + 1) / tries))

    def _try(self, stock: Integers, progress: Progress) -> Trial:
        trial, goal = self._market.trial(stock, progress), self._goal
        self._tried.append(trial.point)
        if goal.allows(trial.point) and goal.rank(trial.point) < goal.rank(self.best.point):
            self.best = trial
        return trial

    @property
    def _needed(self) -> float:
        """The availability below which a kit is of no use."""
        if isinstance(self._goal, Target):
            return self._goal.availability
        return self.best.point.availability

    def _likely(self, menu: Menu, doubt: float) -> Iterator[Integers]:
        """Kits that are foreseen to beat the best so far, the surer sort first."""
        wary, links = menu.doubted(doubt), self._market.kit.parts.indenture
        knapsacks = [wary.balanced(self._goal.knapsack)]
        if len(links.child):
            knapsacks.insert(0, _one_of_a_family(knapsacks[0], menu.changes != 0, links))
        for knapsack in knapsacks:
            for options in best_choices(knapsack):
                stock = menu.stock_after(options)
                if not self._beats_best(stock, float(wary.level_after(options).min())):
                    break
                yield stock

    def _beats_best(self, stock: Integers, level: float) -> bool:
        best, least = self.best.point, self._tries.least_gain
        if isinstance(self._goal, Target):
            return self._market.cost_of(stock) < best.cost * (1 - least)
        return bool(np.exp(level) > best.availability + least * (1 - best.availability))

    def _long_shots(self, menu: Menu) -> Iterator[Integers]:
        """Kits that would beat the best if the parts' gains did a little more than add up."""
        budget = self._goal
        if isinstance(budget, Target):
            budget = Budget(self.best.point.cost * (1 - 10 * self._tries.least_gain))
        for options in best_choices(menu.balanced(budget.knapsack)):
            hope = menu.level_after(options).min() + _BENEFIT_OF_THE_DOUBT * menu.upheaval(options)
            if hope > log_of(self._needed):
                yield menu.stock_after(options)

    def _with_less(self) -> Iterator[Integers]:
        """The best kit without all the units that it seems not to need, then without each alone."""
        best = self.best
        parts = np.flatnonzero(best.point.stock > self._market.least)
        parts = parts[np.argsort(-self._market.costs[parts], kind="stable")]
        one_less = np.full(len(parts), -1)
        losses = -np.array([moment.log_gains(parts, one_less) for moment in best.moments]).T
        spare = log_of(best.availabilities) - log_of(self._needed)
        hopeful = ((1 - _BENEFIT_OF_THE_DOUBT) * losses <= spare).all(axis=1)
        together = []
        for part, loss in zip(parts[hopeful], (1 + _FIRST_DOUBT) * losses[hopeful], strict=True):
            if (loss <= spare).all():
                together.append(part)
                spare = spare - loss
        for dropped in (together, *parts[hopeful]):
            stock = best.point.stock.copy()
            stock[dropped] -= 1
            if self._is_open(stock):
                yield stock

    def _is_open(self, stock: Integers) -> bool:
        """False for a kit that was tried, or that has no more of anything than one that failed."""
        return not any(
            (point.availability < self._needed or (stock == point.stock).all())
            for point in self._tried
            if (stock <= point.stock).all()
        )


def _one_of_a_family(knapsack: Knapsack, moves: NDArray[np.bool_], links: Indenture) -> Knapsack:
    """Let only the most promising of a parent and its SRUs change.

    They stand in for one another, so their gains are far from adding up: each may look needless
    while the others are there.
    """
    worth = knapsack.value - greedy(knapsack).price * knapsack.weight
    promise = worth[:, moves].max(axis=1, initial=-np.inf).argsort(kind="stable").argsort()
    most = promise.copy()
    np.maximum.at(most, links.parent, promise[links.child])
    held = promise < most
    held[links.child[promise[links.child] < most[links.parent]]] = True
    return replace(knapsack, value=np.where(np.outer(held, moves), -np.inf, knapsack.value))
