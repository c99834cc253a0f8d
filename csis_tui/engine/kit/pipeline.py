"""How many of each part are away for repair: turnaround, sub-assembly waits and backorders."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from csis_tui.engine.errors import NoAnswerError
from csis_tui.engine.kit.model import Floats, Integers, Kit, Parts

# Keeps logarithms finite for a part that is repaired in no time.
_LEAST_LOAD = 1e-40
_BATCH_CELLS = 500_000


@dataclass(frozen=True, eq=False)
class Pipelines:
    """The parts that can ground a system. `load` is one unit's demand a day x its turnaround."""

    systems: int
    load: Floats
    qpa: Integers
    min_qpa: Integers
    stock: Integers

    def __len__(self) -> int:
        return len(self.load)

    def take(self, rows: Integers) -> "Pipelines":
        """The parts at these rows."""
        return Pipelines(
            self.systems, self.load[rows], self.qpa[rows], self.min_qpa[rows], self.stock[rows]
        )

    def loaded(self, load: Floats) -> "Pipelines":
        """The same parts under other loads."""
        return replace(self, load=np.maximum(load, _LEAST_LOAD))

    @property
    def places(self) -> Integers:
        """Places for each part on all the systems."""
        return self.systems * self.qpa

    @property
    def slack(self) -> Integers:
        """Empty places that one system can fly with."""
        return self.qpa - self.min_qpa

    @property
    def mean(self) -> Floats:
        """Units away for repair if every place were always filled and operating."""
        return self.places * self.load

    @property
    def most_empty(self) -> Integers:
        """A number of empty places, at least 1, that is passed with a chance under 1e-12."""
        reach = self.mean + 7.5 * np.sqrt(self.mean) + 9 - self.stock
        return np.clip(reach, 1, self.places).astype(np.int64)


def turnaround_days(kit: Kit) -> Floats:
    """(1 - nrts) repair_days + nrts resupply_days, before any wait for sub-assemblies."""
    parts = kit.parts
    lost = int(np.count_nonzero((parts.nrts > 0) & (parts.demand_rate > 0)))
    if lost and kit.resupply_days is None:
        raise NoAnswerError(
            f"There is no long run: {lost:,} of the parts cannot always be repaired here (nrts) "
            "and nothing replaces them. Set resupply_days, or use deploy for a day-by-day answer."
        )
    return (1 - parts.nrts) * parts.repair_days + parts.nrts * (kit.resupply_days or 0.0)


def grounding_rows(parts: Parts) -> Integers:
    """The parts that can ground a system: those that fail, and are not sub-assemblies."""
    return np.flatnonzero(~parts.is_sru & (parts.demand_rate > 0) & (parts.min_qpa > 0))


def pipeline_means(kit: Kit) -> Floats:
    """Units of each part away when all systems fly, before any wait for sub-assemblies."""
    parts = kit.parts
    return kit.systems * parts.qpa * parts.demand_rate * kit.hours_per_day * turnaround_days(kit)


def link_shares(parts: Parts) -> Floats:
    """For each link, the share of the sub-assembly's demand that comes from that parent."""
    links = parts.indenture
    fitted = (links.quantity * parts.qpa[links.parent]).astype(np.float64)
    return fitted / np.bincount(links.child, fitted, len(parts))[links.child]


def unit_loads(kit: Kit, utilisation: float = 1.0) -> Floats:
    """Each part's load, with the wait for its sub-assemblies added to its turnaround.

    By Little's law the wait is their backorders over the parent's demand (Muckstadt 1973).
    """
    parts, links = kit.parts, kit.parts.indenture
    means = pipeline_means(kit)
    if len(links.child):
        short = poisson_backorders(means[links.child] * utilisation, parts.stock[links.child])
        waiting = np.bincount(links.parent, short * link_shares(parts), len(parts))
        means = means + waiting / utilisation
    return means / (kit.systems * parts.qpa)


def pipelines(kit: Kit, utilisation: float = 1.0) -> Pipelines:
    """The parts of `grounding_rows`, when the systems fly this share of their programme."""
    parts = kit.parts
    every = Pipelines(kit.systems, parts.demand_rate, parts.qpa, parts.min_qpa, parts.stock)
    return every.loaded(unit_loads(kit, utilisation)).take(grounding_rows(parts))


def poisson_above(mean: Floats, count: Integers) -> Floats:
    """P(X > count) for a Poisson X; `count` may be -1."""
    from scipy.special import gammainc

    return np.where(count < 0, 1.0, gammainc(np.maximum(count, 0) + 1, mean))


def poisson_backorders(mean: Floats, stock: Integers) -> Floats:
    """E max(X - s, 0) = mean P(X >= s) - s P(X > s) for a Poisson X."""
    short = mean * poisson_above(mean, stock - 1) - stock * poisson_above(mean, stock)
    return np.maximum(short, 0.0)


def log_covered(mean: Floats, stock: Integers) -> Floats:
    """log P(X <= s) / P(X = s) for a Poisson X: all states with no empty place, over the last."""
    from scipy.special import gammaincc, gammaln

    covered = gammaincc(stock + 1, mean)
    log_last = stock * np.log(mean) - mean - gammaln(stock + 1)
    # Far below the mean the sum underflows, and its terms fall geometrically.
    geometric = -np.log1p(-np.minimum(stock / mean, 0.999))
    return np.where(covered > 1e-280, np.log(np.maximum(covered, 1e-280)) - log_last, geometric)


def batches(cells: Integers) -> Iterator[Integers]:
    """Rows in groups of like size, so that a few wide rows do not widen all the arrays."""
    order = np.argsort(-cells, kind="stable")
    while len(order):
        widest = int(cells[order[0]])
        alike = int(np.count_nonzero(cells[order] * 3 > widest))
        count = max(1, min(max(alike, _BATCH_CELLS // 50 // widest), _BATCH_CELLS // widest))
        yield order[:count]
        order = order[count:]
