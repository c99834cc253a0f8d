"""A kit solved once, which then tells cheaply what more or less of any one part would do."""

from dataclasses import replace

import numpy as np

from csis_tui.engine.kit.assess import _assessment, _solve
from csis_tui.engine.kit.model import Floats, Indenture, Integers, Kit
from csis_tui.engine.kit.pipeline import (
    Pipelines,
    excess_variance,
    grounding_rows,
    link_shares,
    pipeline_means,
    poisson_backorders,
    unit_loads,
)
from csis_tui.engine.kit.solution import Solution
from csis_tui.engine.progress import Progress

_ALL_BUT_GROUNDED = 1e-100
_LEAST_RATIO = 1e-6
_MOST_WIDENING = 10
# Keeps the arrays of a very large kit small, and lets it be cancelled.
_CHANGES_AT_ONCE = 50_000


class Moment:
    """The long run of a kit, which may stand for one day of a deployment."""

    def __init__(self, kit: Kit, progress: Progress) -> None:
        self._kit, self._progress = kit, progress
        self._solution = _solve(kit, progress)
        self.availability = _assessment(kit, self._solution).availability

    @property
    def pipeline(self) -> Floats:
        """Units of each part away if every system flew, with those that wait for an SRU."""
        return unit_loads(self._kit) * self._kit.systems * self._kit.parts.qpa

    def log_gains(self, parts: Integers, changes: Integers) -> Floats:
        """The rise in log availability if one of these parts, alone, had its stock so changed."""
        gains = np.zeros(len(parts))
        for first in range(0, len(parts), _CHANGES_AT_ONCE):
            self._progress(1.0)
            some = slice(first, first + _CHANGES_AT_ONCE)
            gains[some] = self._log_gains(parts[some], changes[some])
        return gains

    def _log_gains(self, parts: Integers, changes: Integers) -> Floats:
        kit, solution = self._kit, self._solution
        if solution is None:
            return np.zeros(len(parts))
        if self.availability < _ALL_BUT_GROUNDED:
            # No one part makes a difference that a float can hold, so count backorders instead.
            return _relief(self.pipeline[parts], kit.parts.stock[parts], changes) / kit.systems
        rows = grounding_rows(kit.parts)
        own = np.flatnonzero(np.isin(parts, rows))
        places = np.searchsorted(rows, parts[own])
        held = solution.parts.take(places)
        gains = np.zeros(len(parts))
        if len(own):
            gains[own] = self._won(solution, places, replace(held, stock=held.stock + changes[own]))
        fitted, links = _links_of(kit.parts.indenture, parts, rows)
        if len(links):
            places = np.searchsorted(rows, kit.parts.indenture.parent[links])
            parents = _parents_after(kit, solution.parts.take(places), links, changes[fitted])
            np.add.at(gains, fitted, self._won(solution, places, parents))
        return gains

    def _won(self, solution: Solution, places: Integers, changed: Pipelines) -> Floats:
        ratios = 1 + solution.gains(places, changed) / self.availability
        return np.log(np.maximum(ratios, _LEAST_RATIO))


def _relief(away: Floats, stock: Integers, changes: Integers) -> Floats:
    return poisson_backorders(away, stock) - poisson_backorders(away, stock + changes)


def _parents_after(kit: Kit, parents: Pipelines, links: Integers, changes: Integers) -> Pipelines:
    """An SRU acts through its parents: its backorders add to their load and to their spread."""
    child, shares = kit.parts.indenture.child[links], link_shares(kit.parts)[links]
    flying = parents.utilisation
    away, stock = pipeline_means(kit)[child] * flying, kit.parts.stock[child]
    relief = _relief(away, stock, changes) * shares / (flying * parents.places)
    excess = (excess_variance(away, stock + changes) - excess_variance(away, stock)) * shares**2
    excess = np.maximum(excess / flying + parents.spread * parents.mean, 0.0)
    after = parents.loaded(parents.load - relief)
    return replace(after, spread=np.minimum(excess / after.mean, parents.spread + _MOST_WIDENING))


def _links_of(indenture: Indenture, parts: Integers, parents: Integers) -> Integers:
    """[2, pair]: an entry of `parts`, and a link from that part to one of these parents."""
    live = np.flatnonzero(np.isin(indenture.parent, parents))
    live = live[np.argsort(indenture.child[live], kind="stable")]
    first = np.searchsorted(indenture.child[live], parts)
    counts = np.searchsorted(indenture.child[live], parts, side="right") - first
    entries = np.repeat(np.arange(len(parts)), counts)
    within = np.arange(len(entries)) - (np.cumsum(counts) - counts)[entries]
    return np.array([entries, live[first[entries] + within]])
