"""The systems up at one moment of a deployment, from the mean pipelines at that moment.

A kit in the long run has pipelines m = R f A, for R places, loads f and availability A (Little's
law). So the long-run kit that is like this moment has f = m / (R A), where A is in turn what the
`coupled` method gives for those loads, and m depends on the hours that A allowed just now. All of
them are solved together, starting from the moment before.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from csis_tui.engine.kit.cannibalised import Cannibalised
from csis_tui.engine.kit.coupled import Coupled
from csis_tui.engine.kit.logspace import normalised, safe_log
from csis_tui.engine.kit.model import Floats, Indenture, Kit
from csis_tui.engine.kit.pipeline import grounding_rows, wait_spread
from csis_tui.engine.kit.solution import mixed_move, settle, share_up
from csis_tui.engine.kit.transit import Step, Transit
from csis_tui.engine.progress import Progress, no_progress

# Below this the loads would have no bound, and nobody could tell the answers apart.
_LEAST_AVAILABILITY = 1e-5
_LEAST_SHARE = 1e-20
_MISS_OF_MOVE = 0.05
_LEAST_MISS, _MOST_MISS = 1e-8, 1e-3
_EASING = 1.3
_QUICK_ROUNDS = 4
_SECANTS_KEPT = 4
# A model sizes its arrays for the loads that it is built with, with this much room to spare.
_ROOM = 1.5
# The spread of systems down renews about this much faster than the pipelines do, by simulation.
_FORGETTING = 3.0

_Model = Coupled | Cannibalised


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The pipelines at one moment, and the chance that exactly n systems are up."""

    transit: Transit
    systems_up: Floats


def first_snapshot(kit: Kit) -> Snapshot:
    """Nothing is away, and every system is up."""
    nothing = Transit(*np.zeros((3, len(kit.parts))), *np.zeros((2, 1)))
    return Snapshot(nothing, np.eye(1, kit.systems + 1, kit.systems)[0])


def kit_holding(kit: Kit, away: Floats, flying: float) -> Kit:
    """The kit that has these pipelines in the long run, when this share of its systems flies."""
    parts = kit.parts
    demand = kit.systems * parts.qpa * parts.demand_rate * max(flying, _LEAST_AVAILABILITY)
    days = np.divide(away, demand, out=np.zeros(len(parts)), where=demand > 0)
    steady = replace(parts, repair_days=days, nrts=np.zeros(len(parts)))
    return replace(kit, parts=steady, sortie_rate=1.0, sortie_hours=1.0)


class Snapshots:
    """Solves one moment after another.

    A point holds the logarithms of the unknowns: the long-run model's utilisations, then the
    share flown of the hours that all systems could fly.
    """

    _model: _Model

    def __init__(self, kit: Kit) -> None:
        parts = self._parts = kit.parts
        # The wait for SRUs is in the parents' pipelines already.
        rates = np.where(parts.is_sru, 0.0, parts.demand_rate)
        grounding = replace(parts, demand_rate=rates, indenture=Indenture())
        self._without_srus = replace(kit, parts=grounding)
        self._rows = grounding_rows(parts)
        self._gathers = kit.cannibalize and kit.systems > 1
        self._availability_at = 0 if self._gathers else -2
        self._build(np.zeros(len(parts)))
        self._point = np.append(self._model.log_utilisation, 0.0)
        self._trend, self._fading = np.zeros_like(self._point), 1.0
        self._miss = np.zeros_like(self._point)
        self._secants: list[tuple[Floats, Floats]] = []
        self._latest = first_snapshot(kit)
        self._log_effort = np.zeros(kit.systems)

    def after(self, step: Step, before: Snapshot, possible: Floats, progress: Progress) -> Snapshot:
        """The end of a step, in which n systems up can fly `possible[n]` hours a day."""
        start = self._point.copy()
        start[-1] = _log_share_flown(before.systems_up, possible)
        self._remember_effort(step, before, possible)
        least = _LEAST_MISS

        def miss_at(point: Floats) -> Floats:
            """Zero when the point is close enough, for how far the kit moves in this step."""
            nonlocal least
            progress(0.0)
            miss = self._round(point, step, possible) - point
            self._point, self._miss = point, miss
            weight = np.exp(point)  # A utilisation near zero has no say in the answer.
            allowed = _MISS_OF_MOVE * np.abs(weight - np.exp(start)).max()
            allowed = min(allowed, _MOST_MISS * weight[self._availability_at])
            close = np.abs(np.exp(point + miss) - weight).max() < max(allowed, least)
            # A step can overfill the pipelines of a kit that is all but grounded. No point is
            # then exact, so each round asks for a little less.
            least = min(least * _EASING, _MOST_MISS)
            return np.zeros_like(miss) if close else miss

        guess = _bounded(start + self._trend * self._fading**step.days * step.days)
        if not self._follow(miss_at, guess):
            settle(lambda point: point + miss_at(point), guess, no_progress)
        self._foresee(start, step.days)
        return self._latest

    def _foresee(self, start: Floats, days: float) -> None:
        """Note how the point moves and how that fades, so that most steps need only one round."""
        self._point = self._moved(self._point, self._miss)
        trend = (self._point - start) / days
        if size := self._trend @ self._trend:
            self._fading = float(np.clip(trend @ self._trend / size, 0, 1)) ** (1 / days)
        self._trend = trend

    def _remember_effort(self, step: Step, before: Snapshot, possible: Floats) -> None:
        """Average, for each count down, how much harder than its share a system that is up flies.

        Systems that went down under an earlier phase stay down after it. So a step counts by the
        share of the units away that it adds.
        """
        away = before.transit.total[self._rows].sum()
        failures = step.failures[self._rows].sum()
        if failures > 0:
            each = possible[:0:-1] / np.arange(len(possible) - 1, 0, -1)
            today = -np.expm1(-_FORGETTING * failures / max(away, failures / 20))
            self._log_effort += today * (np.log(each / each[0]) - self._log_effort)

    def _follow(self, miss_at: Callable[[Floats], Floats], point: Floats) -> bool:
        """A few rounds of Anderson mixing that remember earlier moments. False if that fails."""
        miss = miss_at(point)
        for _ in range(_QUICK_ROUNDS):
            if not miss.any():
                return True
            last_point, last_miss = point, miss
            point = self._moved(point, miss)
            miss = miss_at(point)
            if miss.any() and (size := np.linalg.norm(miss - last_miss)):
                secant = (point - last_point) / size, (miss - last_miss) / size
                self._secants = [*self._secants[1 - _SECANTS_KEPT :], secant]
        return not miss.any()

    def _moved(self, point: Floats, miss: Floats) -> Floats:
        """Where the miss should vanish, by how earlier moves changed it."""
        steps, changes = np.reshape(self._secants, (-1, 2, len(miss))).swapaxes(0, 1)
        move = mixed_move(miss, steps, changes, rcond=1e-3)
        return _bounded(point + move / max(1.0, float(np.abs(move).max())))

    def _round(self, point: Floats, step: Step, possible: Floats) -> Floats:
        """The unknowns that result from these."""
        transit = step.end(possible[-1] * np.exp(point[-1]))
        flying = max(float(np.exp(point[self._availability_at])), _LEAST_AVAILABILITY)
        model = self._model_holding(transit.total, flying)
        utilisations = model.step(point[:-1])
        down = model.gathered.down if isinstance(model, Cannibalised) else model.down
        self._latest = Snapshot(transit, _with_spare_capacity(down, self._log_effort)[::-1])
        flown = _log_share_flown(self._latest.systems_up, possible)
        return _bounded(np.append(utilisations, flown))

    def _model_holding(self, away: Floats, flying: float) -> _Model:
        """The long-run model with these pipelines, built anew only when they outgrow it."""
        spread = wait_spread(self._parts, away)
        size = away * (1 + spread) / flying
        built_for = self._built_for
        if (size > built_for + 0.01).any() or size.sum() * _ROOM**2 < built_for.sum():
            self._build(size * _ROOM)
        model, rows = self._model, self._rows
        loaded = model.parts.loaded(away[rows] / flying / model.parts.places)
        model.parts = replace(loaded, utilisation=flying, spread=spread[rows])
        return model

    def _build(self, size: Floats) -> None:
        steady = kit_holding(self._without_srus, size, 1.0)
        self._model = Cannibalised(steady) if self._gathers else Coupled(steady)
        self._built_for = size


def _bounded(point: Floats) -> Floats:
    return np.clip(point, np.log(_LEAST_SHARE), 0.0)


def _log_share_flown(systems_up: Floats, possible: Floats) -> float:
    share = systems_up @ possible / possible[-1] if possible[-1] else share_up(systems_up[::-1])
    return float(np.log(max(share, _LEAST_SHARE)))


def _with_spare_capacity(down: Floats, log_effort: Floats) -> Floats:
    """Widen the distribution of systems down where those up fly more to make up for them.

    In a birth-death chain that multiplies P(d) by the product, over the counts before d, of the
    hours that each system up flies. The pipelines fix the mean, so a tilt t^d restores it.
    """
    if log_effort[-1] < 1e-9:
        return down
    counts = np.arange(len(down))
    mean = down @ counts
    usual = log_effort[min(int(mean), len(log_effort) - 1)]
    logs = safe_log(down) + np.concatenate([[0.0], np.cumsum(log_effort - usual)])
    for _ in range(100):
        chances = normalised(logs)
        miss = mean - chances @ counts
        if abs(miss) < 1e-10:
            break
        variance = chances @ (counts - mean + miss) ** 2
        logs += counts * miss / max(variance, 4 * abs(miss))
    return chances
