"""Running totals for each lane and period. No event is kept, so memory stays the same."""

import numpy as np

from csis_tui.engine.fleet.arrays import Floats, Indices
from csis_tui.engine.fleet.diary import Booking, Visits
from csis_tui.engine.fleet.model import Fleet


class Durations:
    """Spells of time, split across the periods that they cover and cut at the horizon."""

    def __init__(self, fleet: Fleet, lanes: int) -> None:
        self._fleet = fleet
        self._edges = fleet.period_edges
        self._periods = fleet.periods
        self._partial = np.zeros(self._periods * lanes)
        # +1 where a run of wholly covered periods starts, and -1 after it ends.
        self._whole = np.zeros(self._periods * lanes)
        self._lanes = lanes

    def period_of(self, time: Floats) -> Indices:
        """The period of each time up to the horizon."""
        return np.minimum((time / self._fleet.period).astype(np.intp), self._periods - 1)

    def add(self, lane: Indices, start: Floats, end: Floats) -> None:
        start, end = np.minimum(start, self._fleet.horizon), np.minimum(end, self._fleet.horizon)
        first = self.period_of(start)
        edge = self._edges[1:][first]
        np.add.at(self._partial, first * self._lanes + lane, np.minimum(end, edge) - start)
        (over,) = (end > edge).nonzero()
        if len(over):
            lane, end, following = lane[over], end[over], first[over] + 1
            last = np.maximum(self.period_of(end), following)
            np.add.at(self._partial, last * self._lanes + lane, end - self._edges[last])
            np.add.at(self._whole, following * self._lanes + lane, 1.0)
            np.add.at(self._whole, last * self._lanes + lane, -1.0)

    def totals(self) -> Floats:
        """The time in each period (rows) and lane (columns)."""
        shape = (self._periods, self._lanes)
        covered: Floats = self._whole.reshape(shape).cumsum(axis=0) * np.diff(self._edges)[:, None]
        return self._partial.reshape(shape) + covered


class Ledger:
    """What happened. A visit, with its tasks, counts in the period in which the item stopped.

    The last two axes of every total are period and lane. `visits` has the workshop before those,
    and `tasks` has workshop, kind (0 repair, 1 PM) and component.
    """

    def __init__(self, fleet: Fleet, lanes: int) -> None:
        self._horizon = fleet.horizon
        self.downtime = Durations(fleet, lanes)
        self.busy = [Durations(fleet, lanes) for _ in fleet.workshops]
        self.visits = np.zeros((len(self.busy), fleet.periods, lanes))
        self.tasks = np.zeros((len(self.busy), 2, len(fleet.components), fleet.periods, lanes))

    def record(self, workshop: int, visits: Visits, booking: Booking) -> None:
        self.downtime.add(visits.lane, visits.stop, booking.back)
        self.busy[workshop].add(booking.lane, booking.start, booking.end)

        components, periods, lanes = self.tasks.shape[2:]
        # An appointment may fall after the horizon.
        counted = (visits.stop < self._horizon).astype(np.float64)
        cell = self.downtime.period_of(visits.stop * counted) * lanes + visits.lane
        np.add.at(self.visits[workshop].reshape(-1), cell, counted)
        task_cell = (visits.is_pm * components + visits.component) * (periods * lanes)
        task_cell += cell[visits.visit]
        np.add.at(self.tasks[workshop].reshape(-1), task_cell, counted[visits.visit])
