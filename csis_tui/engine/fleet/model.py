"""What is simulated: a fleet of identical items, its workshops and its maintenance policy.

All times are in one unit, and costs that run with time are per that unit.
"""

import math
from dataclasses import dataclass

import numpy as np

from csis_tui.engine.fleet.arrays import Floats
from csis_tui.engine.fleet.distributions import Distribution, Fixed


@dataclass(frozen=True)
class Task:
    """A repair or a preventive replacement (PM): one server's time, and the spares it uses."""

    time: Distribution = Fixed(0.0)  # noqa: RUF009 (frozen)
    cost: float = 0.0


@dataclass(frozen=True)
class Component:
    """One of the parts that an item needs. With an infinite `pm_age` it runs until it fails."""

    name: str
    life: Distribution
    repair: Task
    pm: Task
    pm_age: float = math.inf


@dataclass(frozen=True)
class Workshop:
    """`usage_cost` is for a busy server, `travel_time` each way, and `travel_cost` for a visit."""

    capacity: int
    usage_cost: float = 0.0
    travel_time: float = 0.0
    travel_cost: float = 0.0
    gang_repair: bool = True


@dataclass(frozen=True)
class Fielding:
    """New items that enter service together."""

    time: float
    items: int


@dataclass(frozen=True)
class Policy:
    """The decisions that `optimize` searches: each component's PM age, and the look-ahead."""

    pm_ages: tuple[float, ...]
    look_ahead: float


@dataclass(frozen=True)
class Fleet:
    """The whole case. `fielding` includes the first items; `interest_rate` is for a period."""

    components: tuple[Component, ...]
    fielding: tuple[Fielding, ...]
    standard: Workshop
    horizon: float
    period: float
    auxiliary: Workshop | None = None
    look_ahead: float = 0.0
    downtime_cost: float = 0.0
    interest_rate: float = 0.0

    @property
    def items(self) -> int:
        return sum(batch.items for batch in self.fielding)

    @property
    def workshops(self) -> tuple[Workshop, ...]:
        """The workshops in use, the standard one first."""
        return (self.standard, self.auxiliary) if self.auxiliary else (self.standard,)

    @property
    def policy(self) -> Policy:
        return Policy(tuple(part.pm_age for part in self.components), self.look_ahead)

    @property
    def periods(self) -> int:
        """How many periods there are. The last is short when the horizon is no multiple."""
        return math.ceil(self.horizon / self.period * (1 - 1e-12))

    @property
    def period_edges(self) -> Floats:
        """The start of each period, and then the horizon."""
        return np.append(np.arange(self.periods) * self.period, self.horizon)

    @property
    def item_time(self) -> Floats:
        """For each period, the time in service of all the items together, whether up or down."""
        edges = self.period_edges
        time = np.zeros(self.periods)
        for batch in self.fielding:
            time += batch.items * np.diff(np.maximum(edges, batch.time))
        return time

    def useful_servers(self, workshop: Workshop) -> int:
        """The workshop's capacity, less the servers that this fleet could never occupy."""
        at_once = len(self.components) if workshop.gang_repair else 1
        return min(workshop.capacity, self.items * at_once)
