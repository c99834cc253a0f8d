"""The maintenance rules of Gallion (1986), played out in many replications side by side.

A lane is one replication of one policy. Each step takes, in every lane, the item that next needs
a workshop and settles that whole visit: when the item stops, what is done, where, and when it runs
again. Lanes keep their own time and never meet; they share only the array operations.

No component ages while its item is down, so each item has a meter of running time, and failures
and PM fall due at readings of that meter. The date of a reading is the reading plus the item's
`idle` time: all the time before it was fielded or while it was down.
"""

from dataclasses import dataclass

import numpy as np

from csis_tui.engine.fleet.arrays import Flags, Floats, Indices
from csis_tui.engine.fleet.diary import Diary, Visits
from csis_tui.engine.fleet.ledger import Ledger
from csis_tui.engine.fleet.model import Fleet
from csis_tui.engine.fleet.streams import Sampler, advance, open_streams
from csis_tui.engine.progress import Progress

# Times closer than this share of the horizon are the same time, told apart only by rounding.
_ROUNDING = 1e-12
_STEPS_BETWEEN_REPORTS = 8


@dataclass(frozen=True)
class Lanes:
    """Each lane's replication number and policy. `pm_age` has a row for each component."""

    replication: Indices
    pm_age: Floats
    look_ahead: Floats


def play(fleet: Fleet, lanes: Lanes, seed: int, progress: Progress) -> Ledger:
    """Run every lane to the horizon."""
    run = _Run(fleet, lanes, seed, progress)
    steps = 0
    while (now := run.step()) < fleet.horizon:
        if steps % _STEPS_BETWEEN_REPORTS == 0:
            progress(now / fleet.horizon)
        steps += 1
    return run.ledger


class _Run:
    """The state of all lanes. A unit is one item in one lane: lane × items + item."""

    def __init__(self, fleet: Fleet, lanes: Lanes, seed: int, progress: Progress) -> None:
        count, parts = len(lanes.replication), fleet.components
        self.fleet, self.lanes = fleet, lanes
        self.rounding = _ROUNDING * fleet.horizon
        self.ledger = Ledger(fleet, count)
        self.diaries = [Diary(shop, fleet.useful_servers(shop), count) for shop in fleet.workshops]
        self.lives = Sampler([part.life for part in parts])
        self.work_times = Sampler([p.repair.time for p in parts] + [p.pm.time for p in parts])

        # An item is known by its batch and its place there, so that it keeps its random numbers
        # in a scenario where another batch is larger.
        sizes = [batch.items for batch in fleet.fielding]
        batch = np.repeat(np.arange(len(sizes)), sizes)
        place = np.concatenate([np.arange(size) for size in sizes])
        self.first_unit = np.arange(count) * len(batch)
        self.idle = np.tile(np.repeat([float(b.time) for b in fleet.fielding], sizes), count)

        # A row for each component and a column for each unit.
        self.stream = np.empty((len(parts), len(self.idle)), dtype=np.uint64)
        self.fails_at = np.empty(self.stream.shape)
        self.pm_at = np.repeat(lanes.pm_age, len(batch), axis=1)
        for row, stream in enumerate(self.stream):
            stream[:] = open_streams(seed, row, lanes.replication[:, None], batch, place).ravel()
            self.fails_at[row] = self.lives.draw(np.full(len(stream), row), stream)
            progress(0.0)
        self.due = self.idle + np.minimum(self.fails_at.min(axis=0), self.pm_at.min(axis=0))

    def step(self) -> float:
        """Settle the next visit in each lane, and give the date of the lane that is last."""
        unit = self.first_unit + self.due.reshape(len(self.first_unit), -1).argmin(axis=1)
        now = self.due[unit]
        (lane,) = (now < self.fleet.horizon).nonzero()
        if len(lane):
            self._settle(lane, unit[lane], now[lane])
        return float(now.min())

    def _settle(self, lane: Indices, unit: Indices, now: Floats) -> None:
        fails_at, pm_at = self.fails_at.take(unit, axis=1), self.pm_at.take(unit, axis=1)
        first_failure, first_pm = fails_at.min(axis=0), pm_at.min(axis=0)
        idle = self.idle[unit]

        # An item due for PM runs on until its appointment, unless something fails first.
        wait = self.diaries[0].wait(lane, now)
        reading = np.minimum(first_failure, first_pm + wait)
        stop = idle + reading

        # The tasks: whatever has failed, and all PM that is due by the end of the look-ahead.
        failed = fails_at <= reading + self.rounding
        wanted = failed | (pm_at <= reading + self.lanes.look_ahead[lane] + self.rounding)
        visit, component = np.divmod(wanted.T.ravel().nonzero()[0], len(wanted))
        here = component * len(lane) + visit  # Each task's place in the arrays above,
        slot = component * len(self.idle) + unit[visit]  # and in those of the whole run.
        is_pm = ~failed.ravel()[here]
        stream = advance(self.stream.ravel()[slot])
        work = self.work_times.draw(is_pm * len(wanted) + component, stream)

        visits = Visits(lane, stop, visit, component, is_pm, work)
        back = self._book(visits, may_divert=(first_failure <= first_pm) & (wait > self.rounding))

        # Every component that was worked on is new.
        self.stream.ravel()[slot] = stream = advance(stream)
        fitted = reading[visit]
        failure = fitted + self.lives.draw(component, stream)
        pm = fitted + self.lanes.pm_age[component, lane[visit]]
        self.fails_at.ravel()[slot] = fails_at.ravel()[here] = failure
        self.pm_at.ravel()[slot] = pm_at.ravel()[here] = pm
        self.idle[unit] = idle = idle + (back - stop)
        self.due[unit] = idle + np.minimum(fails_at, pm_at).min(axis=0)

    def _book(self, visits: Visits, may_divert: Flags) -> Floats:
        """Send each visit to a workshop, and give the dates on which the items run again."""
        if self.fleet.auxiliary is None or not may_divert.any():
            return self._send(0, visits)
        waiting, rate = visits.only(may_divert), self.fleet.downtime_cost
        standard, auxiliary = (diary.quote(waiting, rate) for diary in self.diaries)
        diverted = may_divert.copy()
        diverted[may_divert] = auxiliary < standard - rate * self.rounding
        back = np.empty(len(visits.lane))
        for workshop, chosen in enumerate((~diverted, diverted)):
            back[chosen] = self._send(workshop, visits.only(chosen))
        return back

    def _send(self, workshop: int, visits: Visits) -> Floats:
        booking = self.diaries[workshop].book(visits)
        self.ledger.record(workshop, visits, booking)
        return booking.back
