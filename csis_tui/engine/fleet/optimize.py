"""Search for the PM ages and look-ahead with the least equivalent period worth.

Renewal theory gives a start, but knows nothing of queues, shared visits or the horizon. So a
pattern search by simulation goes on from there, trying each round's moves side by side on common
random numbers. A search flatters its own winner, so the verdict comes from fresh random numbers.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from csis_tui.engine.fleet.arrays import Floats
from csis_tui.engine.fleet.compare import compare
from csis_tui.engine.fleet.model import Fleet, Policy
from csis_tui.engine.fleet.renewal import cycle, running_costs, suggest_pm_ages, wears_out
from csis_tui.engine.fleet.simulate import Simulation, policy_worths
from csis_tui.engine.fleet.statistics import Estimate, estimate
from csis_tui.engine.fleet.workload import check_size, check_time, estimated_seconds
from csis_tui.engine.progress import Progress, no_progress, stage

MOST_AGES_SEARCHED = 12
"""Only so many components, the costliest that wear out, have their ages searched."""

# Each round tries these multiples of the present values; None is a survey of the whole range.
_ROUNDS = (None, 1.3, None, 1.15, 1.15, 1.07, 1.07, 1.03)
_SURVEYED_FAILURE_SHARES = np.array([0.01, 0.1, 0.3, 0.6])
_SURVEYED_LOOK_AHEAD_SHARES = (0.0, 0.05, 0.1, 0.2, 0.35, 0.5)
_FEWEST_REPLICATIONS, _MOST_SEARCH_REPLICATIONS = 20, 500
# No age is tried below this share of the mean life, which bounds the work.
_YOUNGEST_SHARE = 0.02


@dataclass(frozen=True)
class Optimum:
    """The search's winner and the present policy, both simulated on fresh random numbers."""

    suggested_ages: tuple[float, ...]
    policies_tried: int
    present: Simulation
    winner: Simulation

    @property
    def saving(self) -> Estimate:
        """How much less the winner costs a period."""
        return self.present.differences_from(self.winner)["equivalent_period_worth"]

    @property
    def advised(self) -> Simulation:
        """The winner if its saving is beyond chance, and otherwise the present policy."""
        return self.winner if self.saving.surely_positive else self.present


def optimize(
    fleet: Fleet, replications: int, seed: int, progress: Progress = no_progress
) -> Optimum:
    """Search on half of `replications`, then confirm on all of them (at least 20 each)."""
    check_size(fleet)
    replications = max(replications, _FEWEST_REPLICATIONS)
    tries = min(max(replications // 2, _FEWEST_REPLICATIONS), _MOST_SEARCH_REPLICATIONS)
    suggested = suggest_pm_ages(fleet)
    # The search uses the replications after those that confirm, so the two share no numbers.
    search = _Search(fleet, range(replications, replications + tries), seed)
    starts = search.starts(suggested)
    # From each start, a round averages three moves for each age and for the look-ahead.
    lanes = len(starts) * (len(search.searched) + 1) * 3 * tries
    check_time(
        max(
            estimated_seconds(fleet, group[0], lanes) * (len(_ROUNDS) + 1)
            + estimated_seconds(fleet, group[0], replications) * 2
            for group in starts
        )
    )
    best = search.run(starts, stage(progress, 0, 0.9))
    fleets = [fleet, _with_policy(fleet, best)]
    present, winner = compare(fleets, replications, seed, stage(progress, 0.9, 1))
    return Optimum(suggested, len(search.worths), present, winner)


def _with_policy(fleet: Fleet, policy: Policy) -> Fleet:
    """The same fleet under another policy."""
    ages = zip(fleet.components, policy.pm_ages, strict=True)
    components = tuple(replace(part, pm_age=age) for part, age in ages)
    return replace(fleet, components=components, look_ahead=policy.look_ahead)


class _Search:
    """The policies tried so far, each with its worth in the same few replications."""

    def __init__(self, fleet: Fleet, replications: range, seed: int) -> None:
        self.fleet, self.replications, self.seed = fleet, replications, seed
        self.worths: dict[Policy, Floats] = {}
        self.wearing = [wears_out(part.life) for part in fleet.components]
        costs = running_costs(fleet, [math.inf] * len(fleet.components))
        ranked = sorted(np.flatnonzero(self.wearing).tolist(), key=lambda index: -costs[index])
        self.searched: tuple[int, ...] = tuple(sorted(ranked[:MOST_AGES_SEARCHED]))

    def starts(self, suggested: Sequence[float]) -> list[list[Policy]]:
        """Two sets of policies to start from: the best of each leads a search of its own.

        The first has theory's ages, and the present ones without futile PM. The second has PM on
        every searched component, for savings that need several to share their visits: no change
        to one age would find those.
        """
        parts = list(enumerate(self.fleet.components))
        theory = tuple(self._allowed(index, age) for index, age in enumerate(suggested))
        present = tuple(part.pm_age if self.wearing[i] else math.inf for i, part in parts)
        separate = [Policy(theory, ahead) for ahead in _look_aheads(theory)]
        separate.append(Policy(present, self.fleet.look_ahead))
        if len(parts) == 1 or not self.searched:
            return [separate]
        surveys = [
            self._survey(i) if i in self.searched else [age] * len(_SURVEYED_FAILURE_SHARES)
            for i, age in enumerate(theory)
        ]
        levels = zip(*surveys, strict=True)
        return [separate, [Policy(ages, ahead) for ages in levels for ahead in _look_aheads(ages)]]

    def run(self, starts: list[list[Policy]], progress: Progress) -> Policy:
        share = 1 / (len(_ROUNDS) + 1)
        self._evaluate(chain(*starts), stage(progress, 0, share))
        leaders = [self._better(group[0], group) for group in starts]
        combined = leaders
        for number, factor in enumerate(_ROUNDS, start=1):
            moves = [self._moves(leader, factor) for leader in leaders]
            step = stage(progress, number * share, (number + 1) * share)
            self._evaluate(chain(*moves, combined), step)
            # A combination waits for the next round, since a lane is cheaper than a run.
            rivals = [[*own, earlier] for own, earlier in zip(moves, combined, strict=True)]
            combined = list(map(self._combined, leaders, moves))
            leaders = list(map(self._better, leaders, rivals))
        return self._better(leaders[0], leaders)

    def _moves(self, policy: Policy, factor: float | None) -> list[Policy]:
        """The policies that differ from this one in one age, or in the look-ahead."""
        ages, ahead = policy.pm_ages, policy.look_ahead
        if factor is None:
            new_ages = {index: [*self._survey(index), math.inf] for index in self.searched}
            aheads = _look_aheads(ages)
        else:
            new_ages = {
                index: [self._allowed(index, ages[index] * factor**power) for power in (-1, 1)]
                for index in self.searched
            }
            aheads = [_rounded(ahead * factor**power) for power in (-2, 2)]
        return [
            Policy((*ages[:index], age, *ages[index + 1 :]), ahead)
            for index, choices in new_ages.items()
            for age in choices
        ] + [Policy(ages, value) for value in aheads]

    def _survey(self, index: int) -> list[float]:
        ages = self.fleet.components[index].life.quantile(_SURVEYED_FAILURE_SHARES)
        return [self._allowed(index, age * (1 - 1e-6)) for age in ages.tolist()]

    def _allowed(self, index: int, age: float) -> float:
        """A round age near this one that is not absurdly young; no PM if it would never come."""
        life = cycle(self.fleet.components[index].life, self.fleet.horizon).running
        age = _rounded(max(age, life * _YOUNGEST_SHARE))
        return age if age < self.fleet.horizon else math.inf

    def _evaluate(self, policies: Iterable[Policy], progress: Progress) -> None:
        new = [policy for policy in dict.fromkeys(policies) if policy not in self.worths]
        if new:
            worths = policy_worths(self.fleet, new, self.replications, self.seed, progress)
            self.worths.update(zip(new, worths, strict=True))

    def _improvements(self, incumbent: Policy, rivals: Iterable[Policy]) -> list[Policy]:
        """The rivals that beat the incumbent by more than chance would, dearest first."""
        own = self.worths[incumbent]
        better = [rival for rival in rivals if estimate(own - self.worths[rival]).surely_positive]
        return sorted(better, key=lambda policy: -self.worths[policy].mean())

    def _better(self, incumbent: Policy, rivals: Iterable[Policy]) -> Policy:
        return [incumbent, *self._improvements(incumbent, rivals)][-1]

    def _combined(self, incumbent: Policy, moves: Iterable[Policy]) -> Policy:
        """The incumbent with the best of the improving moves in every direction at once."""
        old = (*incumbent.pm_ages, incumbent.look_ahead)
        values = list(old)
        for move in self._improvements(incumbent, moves):
            for index, value in enumerate((*move.pm_ages, move.look_ahead)):
                if value != old[index]:
                    values[index] = value
        return Policy(tuple(values[:-1]), values[-1])


def _look_aheads(pm_ages: Sequence[float]) -> list[float]:
    """Look-aheads up to half of the youngest PM age; just 0 when there is nothing to share."""
    if len(pm_ages) == 1 or math.isinf(min(pm_ages)):
        return [0.0]
    return [_rounded(min(pm_ages) * share) for share in _SURVEYED_LOOK_AHEAD_SHARES]


def _rounded(time: float) -> float:
    """Rounded down to three figures, as a maintenance manual would give it."""
    if time == 0 or math.isinf(time):
        return time
    unit = 10.0 ** (math.floor(math.log10(time)) - 2)
    return float(f"{math.floor(time / unit + 1e-9) * unit:.3g}")
