"""The distribution of a life: survival, hazard, moments and quantiles."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from csis_tui.engine.progress import Progress, no_progress, stage
from csis_tui.engine.standby.life import Life
from csis_tui.engine.standby.network import Network, build_network
from csis_tui.engine.standby.squaring import Squaring
from csis_tui.engine.standby.stepping import Stepping

_Array = NDArray[np.float64]

_MAX_SQUARED_NODES = 160
_ORDINARY_CHANCE = 1e-15
_SMALLEST_CHANCE = 1e-300
_MAX_ITERATIONS = 200


@dataclass(frozen=True)
class Survival:
    """Where a life stands at one time. `density` is the rate at which reliability is falling."""

    time: float
    reliability: float
    failure_probability: float
    density: float

    @property
    def hazard(self) -> float | None:
        """The failure rate of systems that still work; None once practically none do."""
        return self.density / self.reliability if self.reliability > _ORDINARY_CHANCE else None


@dataclass(frozen=True)
class _Summary:
    """Of the life that is left at a node: its moments, and the rate of failing in one move.

    For a junction, and for failure itself, `failing` is a chance and not a rate.
    """

    mean: float
    variance: float
    failing: float


class Lifetime:
    """A phase-type distribution: reliability R(t) = α exp(T t) 1 (Neuts 1981).

    `mean` and `standard_deviation` are exact, by recursion over the phases.
    """

    def __init__(self, life: Life, progress: Progress = no_progress) -> None:
        network = build_network(life, progress)
        nodes = network.nodes
        summaries = _summaries(network)
        whole = _blend([(summaries[node], chance) for node, chance in network.entry.items()])
        self.mean = whole.mean
        self.standard_deviation = math.sqrt(whole.variance)
        self._failure_rates = np.array([0.0, *(summary.failing for summary in summaries[1:])])
        self._start = np.zeros(len(nodes))
        self._start[list(network.entry)] = list(network.entry.values())
        self._mover = Squaring(network) if len(nodes) <= _MAX_SQUARED_NODES else Stepping(network)

    def at(self, time: float, progress: Progress = no_progress) -> Survival:
        """Reliability and failure probability at `time`, each with relative accuracy when tiny."""
        state = self._advance(self._start, 0.0, time, stage(progress, 0, 0.2))
        result = self._survival(time, state)
        smaller = min(result.reliability, result.failure_probability)
        if smaller < _ORDINARY_CHANCE and isinstance(self._mover, Stepping):
            state = self._advance(self._start, 0.0, time, stage(progress, 0.2, 1), _SMALLEST_CHANCE)
            return self._survival(time, state)
        return result

    def curve(self, end: float, points: int, progress: Progress = no_progress) -> list[Survival]:
        """Survival at evenly spaced times from 0 to `end`, for drawing.

        Chances below 1e-15 may be rough here; `at` gives those exactly.
        """
        state, gap = self._start, end / (points - 1)
        results = [self._survival(0.0, state)]
        for point in range(1, points):
            # Early points take the most steps.
            part = stage(progress, math.log(point, points), math.log(point + 1, points))
            state = self._advance(state, (point - 1) * gap, gap, part)
            results.append(self._survival(end * point / (points - 1), state))
        return results

    def quantile(self, share: float, progress: Progress = no_progress) -> float:
        """The time by which `share` of systems have failed: 0.5 is the median, 0.1 the B10 life.

        Newton's method in log time, kept within a bracket that Markov's inequality starts.
        """
        # The margin is for rounding: a weight of 1 - 0.9 falls just short of 0.1.
        if self._start[0] >= share - 1e-15:
            return 0.0
        low, low_state = 0.0, self._start
        high = self.mean / (1 - share)
        time = min(self._rough_quantile(share), high)
        last_move, drop = math.inf, 2.0
        for iteration in range(_MAX_ITERATIONS):
            part = stage(progress, 1 - 0.7**iteration, 1 - 0.7 ** (iteration + 1))
            state = self._advance(low_state, low, time - low, part)
            here = self._survival(time, state)
            shortfall, slope = share - here.failure_probability, here.density * time
            if shortfall > 0:
                low, low_state = time, state
            else:
                high = time
            move = shortfall / slope if abs(shortfall) < 5 * slope else math.inf
            if abs(move) < 1e-8:
                return time * math.exp(move)
            if high - low <= 1e-13 * high:
                break
            if abs(move) < last_move / 2 and low < time * math.exp(move) < high:
                time, last_move = time * math.exp(move), abs(move)
            elif low:
                time, last_move = math.sqrt(low * high), math.log(high / low)
            else:
                time, drop = high / drop, drop * 4
        return time

    def _rough_quantile(self, share: float) -> float:
        """The quantile of a log-logistic life of about the same mean and spread."""
        spread = math.sqrt(math.log1p((self.standard_deviation / self.mean) ** 2))
        return self.mean * math.exp(0.55 * spread * math.log(share / (1 - share)) - spread**2 / 2)

    def _advance(
        self,
        state: _Array,
        elapsed: float,
        duration: float,
        progress: Progress,
        smallest: float = _ORDINARY_CHANCE,
    ) -> _Array:
        if isinstance(self._mover, Squaring):
            progress(0.0)
            return self._mover.advance(state, duration)
        if not duration:
            return state
        steps = math.ceil(self._mover.steps_to_resolve(smallest) * duration / (elapsed + duration))
        for step in range(steps):
            progress(step / steps)
            state = self._mover.step(state, duration / steps)
        return state

    def _survival(self, time: float, state: _Array) -> Survival:
        failed, working = (
            float(chance) if chance > _SMALLEST_CHANCE else 0.0
            for chance in (state[0], state[1:].sum())
        )
        total = failed + working
        density = max(float(state @ self._failure_rates), 0.0)
        return Survival(time, working / total, failed / total, density / total)


def _summaries(network: Network) -> list[_Summary]:
    """A summary for each node, working back from failure."""
    summaries = [_Summary(0.0, 0.0, 1.0)]
    for node in network.nodes[1:]:
        after = _blend([(summaries[to], weight) for to, weight in node.links.items()])
        stay = 0.0 if node.is_junction else 1 / sum(node.links.values())
        failing = sum(
            weight * summaries[to].failing
            for to, weight in node.links.items()
            if not to or network.nodes[to].is_junction
        )
        summaries.append(_Summary(after.mean + stay, after.variance + stay**2, failing))
    return summaries


def _blend(choices: list[tuple[_Summary, float]]) -> _Summary:
    """The moments of a weighted choice. The law of total variance avoids E[X²] - E[X]²."""
    total = sum(weight for _, weight in choices)
    mean = sum(weight * part.mean for part, weight in choices) / total
    variance = sum(weight * (part.variance + (part.mean - mean) ** 2) for part, weight in choices)
    return _Summary(mean, variance / total, 0.0)
