"""A workshop's bookings, first come, first served, in many replications at once."""

from dataclasses import dataclass

import numpy as np

from csis_tui.engine.fleet.arrays import Flags, Floats, Indices
from csis_tui.engine.fleet.model import Workshop


@dataclass(frozen=True)
class Visits:
    """At most one visit in each lane, and the tasks of those visits.

    `lane` and `stop` (when the item stopped running) have an entry for each visit. The others
    have an entry for each task, sorted by `visit` and then by `component`.
    """

    lane: Indices
    stop: Floats
    visit: Indices
    component: Indices
    is_pm: Flags
    work: Floats

    def only(self, chosen: Flags) -> "Visits":
        """The chosen visits, with their tasks."""
        (tasks,) = chosen[self.visit].nonzero()
        renumbered = chosen.cumsum() - 1
        return Visits(
            self.lane[chosen],
            self.stop[chosen],
            renumbered[self.visit[tasks]],
            self.component[tasks],
            self.is_pm[tasks],
            self.work[tasks],
        )

    def total_work(self) -> Floats:
        return np.bincount(self.visit, self.work, len(self.lane)).astype(np.float64, copy=False)


@dataclass(frozen=True)
class Booking:
    """Each job's lane and its spell on a server; and for each visit, when the item runs again."""

    lane: Indices
    start: Floats
    end: Floats
    back: Floats


class Diary:
    """When each server of one workshop is next free, in each lane."""

    def __init__(self, workshop: Workshop, servers: int, lanes: int) -> None:
        self.workshop = workshop
        # Sorted down each column, so row 0 is always the next free server.
        self._free = np.zeros((servers, lanes))

    def wait(self, lane: Indices, leaving: Floats) -> Floats:
        """How long an item that left at this time would wait for a server when it got there."""
        next_free: Floats = self._free[0][lane]
        return np.maximum(next_free - (leaving + self.workshop.travel_time), 0.0)

    def book(self, visits: Visits) -> Booking:
        """Put the visits behind all earlier bookings."""
        if len(visits.lane) == self._free.shape[1]:
            return self._place(visits, self._free)
        free = self._free.take(visits.lane, axis=1)
        booking = self._place(visits, free)
        self._free[:, visits.lane] = free
        return booking

    def quote(self, visits: Visits, downtime_cost: float) -> Floats:
        """What each visit would cost here in downtime, usage and travel. Nothing is booked."""
        back = self._place(visits, self._free.take(visits.lane, axis=1)).back
        usage = self.workshop.usage_cost * visits.total_work()
        return downtime_cost * (back - visits.stop) + usage + self.workshop.travel_cost

    def _place(self, visits: Visits, free: Floats) -> Booking:
        """Give each job the next free server. `free` has a column for each visit, and is changed.

        With gang repair each task is a job; without, a visit's tasks are one long job.
        """
        travel = self.workshop.travel_time
        arrival = visits.stop + travel
        if not self.workshop.gang_repair or len(visits.visit) == len(visits.lane):
            start = np.maximum(arrival, free[0])
            end = start + visits.total_work()
            _occupy_first_server(free, end)
            return Booking(visits.lane, start, end, end + travel)

        start = np.empty(len(visits.visit))
        tasks = np.bincount(visits.visit)
        first_task = tasks.cumsum() - tasks
        start[first_task] = np.maximum(arrival, free[0])
        finish = start[first_task] + visits.work[first_task]
        _occupy_first_server(free, finish)
        for turn in range(1, tasks.max()):
            (visit,) = (tasks > turn).nonzero()
            task, servers = first_task[visit] + turn, free.take(visit, axis=1)
            start[task] = begin = np.maximum(arrival[visit], servers[0])
            end = begin + visits.work[task]
            _occupy_first_server(servers, end)
            free[:, visit] = servers
            finish[visit] = np.maximum(finish[visit], end)
        return Booking(visits.lane[visits.visit], start, start + visits.work, finish + travel)


def _occupy_first_server(free: Floats, until: Floats) -> None:
    """Replace row 0 by `until`, keeping each column sorted: one pass of an insertion sort."""
    raised = np.maximum(free, until)
    np.minimum(raised[:-1], free[1:], out=raised[:-1])
    free[:] = raised
