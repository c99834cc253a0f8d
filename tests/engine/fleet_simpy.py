"""The fleet's rules written plainly in SimPy, one item and one replication at a time.

It shares only the input dataclasses with the engine, and draws with Python's own `random`.
"""

import bisect
import itertools
import math
import random
from collections import Counter

import simpy

from csis_tui.engine.fleet import distributions as laws


def sample(law, generator):
    match law:
        case laws.Fixed(value):
            return value
        case laws.Exponential(mean):
            return generator.expovariate(1 / mean)
        case laws.Normal(mean, sd):
            while (time := generator.gauss(mean, sd)) < 0:
                pass
            return time
        case laws.Lognormal(mean, sd):
            mu = math.log(mean**2 / math.hypot(mean, sd))
            return generator.lognormvariate(mu, math.sqrt(2 * (math.log(mean) - mu)))
        case laws.Weibull(scale, shape):
            return generator.weibullvariate(scale, shape)
        case laws.Gamma(mean, shape):
            return generator.gammavariate(shape, mean / shape)
        case laws.Erlang(k, mean):
            return sum(generator.expovariate(k / mean) for _ in range(k))
        case laws.Uniform(low, high):
            return generator.uniform(low, high)
        case laws.Empirical(times, shares):
            times, shares = (0, *times), (0, *shares)
            upper = bisect.bisect(shares, generator.random())
            return generator.uniform(times[upper - 1], times[upper])


class Replication:
    """One run. `totals[name, period]` holds what happened.

    `draw(law, item, component)` gives each component's life, then its work time, and so on in turn.
    """

    def __init__(self, fleet, draw):
        self.fleet, self.draw = fleet, draw
        self.env = simpy.Environment()
        self.totals = Counter()
        self.free_at = [[0.0] * shop.capacity for shop in fleet.workshops]

    def run(self):
        for number, batch in enumerate(self.fleet.fielding):
            for place in range(batch.items):
                self.env.process(self.item((number, place), batch.time))
        self.env.run(until=self.fleet.horizon)
        return self.totals

    def item(self, item, fielded):
        parts = self.fleet.components
        yield self.env.timeout(fielded)
        life_left = [self.draw(part.life, item, index) for index, part in enumerate(parts)]
        pm_left = [part.pm_age for part in parts]
        while True:
            yield self.env.timeout(min(*life_left, *pm_left))
            for index in (yield from self.visit(item, life_left, pm_left)):
                life_left[index] = self.draw(parts[index].life, item, index)
                pm_left[index] = parts[index].pm_age

    def visit(self, item, life_left, pm_left):
        """From the moment that something falls due until the item runs again."""
        now, failure, pm = self.env.now, min(life_left), min(pm_left)
        wait = max(0.0, min(self.free_at[0]) - (now + self.fleet.standard.travel_time))
        ran = min(failure, pm + wait)
        stop = now + (ran - min(failure, pm))
        tasks = self.tasks(item, life_left, pm_left, ran)

        shop = 0
        if failure <= pm and wait > 0 and self.fleet.auxiliary:
            shop = min((0, 1), key=lambda choice: self.cost(choice, stop, tasks))
        spells, back = self.schedule(shop, self.free_at[shop], stop, tasks)
        for start, end in spells:
            self.add_spell(("busy", shop), start, end)
        self.add_spell("downtime", stop, back)
        self.count(shop, stop, tasks)
        yield self.env.timeout(back - now)
        return tasks

    def tasks(self, item, life_left, pm_left, ran):
        """Age the components by the time run, and give (kind, work time) for each that is due."""
        tasks = {}
        for index, part in enumerate(self.fleet.components):
            life_left[index] -= ran
            pm_left[index] -= ran
            if life_left[index] <= 1e-9:
                tasks[index] = ("repair", self.draw(part.repair.time, item, index))
            elif pm_left[index] <= self.fleet.look_ahead + 1e-9:
                tasks[index] = ("pm", self.draw(part.pm.time, item, index))
        return tasks

    def schedule(self, shop, free_at, stop, tasks):
        workshop = self.fleet.workshops[shop]
        times = [time for _, time in tasks.values()]
        spells = []
        for time in times if workshop.gang_repair else [sum(times)]:
            server = free_at.index(min(free_at))
            start = max(free_at[server], stop + workshop.travel_time)
            free_at[server] = start + time
            spells.append((start, start + time))
        return spells, max(end for _, end in spells) + workshop.travel_time

    def cost(self, shop, stop, tasks):
        workshop = self.fleet.workshops[shop]
        _, back = self.schedule(shop, list(self.free_at[shop]), stop, tasks)
        usage = workshop.usage_cost * sum(time for _, time in tasks.values())
        return self.fleet.downtime_cost * (back - stop) + usage + workshop.travel_cost

    def count(self, shop, stop, tasks):
        if stop < self.fleet.horizon:
            period = int(stop // self.fleet.period)
            self.totals[("visits", shop), period] += 1
            for index, (kind, _) in tasks.items():
                self.totals[(kind, shop, index), period] += 1

    def add_spell(self, name, start, end):
        length, end = self.fleet.period, min(end, self.fleet.horizon)
        for period in range(int(start // length), math.ceil(end / length)):
            overlap = min(end, (period + 1) * length) - max(start, period * length)
            self.totals[name, period] += max(overlap, 0)


class QueueReplication(Replication):
    """The same with a real queue in place of bookings, so that nothing knows the future.

    An item takes a ticket when work falls due, and runs until it is called or fails. This covers
    one workshop with gang repair and no travel.
    """

    def __init__(self, fleet, draw):
        super().__init__(fleet, draw)
        self.servers = simpy.PriorityResource(self.env, fleet.standard.capacity)
        self.tickets = itertools.count()
        self.open_spells = {}

    def run(self):
        totals = super().run()
        for name, start in self.open_spells.values():
            self.add_spell(name, start, self.fleet.horizon)
        return totals

    def visit(self, item, life_left, pm_left):
        due, called_at, ticket = min(*life_left, *pm_left), self.env.now, next(self.tickets)
        first = self.servers.request(ticket)
        yield first | self.env.timeout(min(life_left) - due)
        tasks = self.tasks(item, life_left, pm_left, due + self.env.now - called_at)
        self.count(0, self.env.now, tasks)
        requests = [first, *(self.servers.request(ticket) for _ in list(tasks)[1:])]
        jobs = [
            self.env.process(self.job(request, time))
            for request, (_, time) in zip(requests, tasks.values(), strict=True)
        ]
        yield from self.spell("downtime", self.env.all_of(jobs))
        return tasks

    def job(self, request, time):
        yield request
        yield from self.spell(("busy", 0), self.env.timeout(time))
        self.servers.release(request)

    def spell(self, name, until):
        self.open_spells[until] = (name, self.env.now)
        yield until
        self.add_spell(*self.open_spells.pop(until), self.env.now)


def period_costs(fleet, totals):
    costs = []
    for period in range(math.ceil(fleet.horizon / fleet.period)):
        cost = fleet.downtime_cost * totals["downtime", period]
        for shop, workshop in enumerate(fleet.workshops):
            cost += workshop.usage_cost * totals[("busy", shop), period]
            cost += workshop.travel_cost * totals[("visits", shop), period]
            for index, part in enumerate(fleet.components):
                cost += part.repair.cost * totals[("repair", shop, index), period]
                cost += part.pm.cost * totals[("pm", shop, index), period]
        costs.append(cost)
    return costs


def figures(fleet, totals):
    """One replication's figures, under the engine's names."""
    whole = Counter()
    for (name, _), amount in totals.items():
        whole[name] += amount
    item_time = sum(batch.items * max(fleet.horizon - batch.time, 0) for batch in fleet.fielding)
    costs = period_costs(fleet, totals)
    ends = [min(number + 1, fleet.horizon / fleet.period) for number in range(len(costs))]
    capacities = [shop.capacity for shop in fleet.workshops]
    return {
        "availability": 1 - whole["downtime"] / item_time,
        "total_cost": sum(costs),
        "standard_utilization": whole["busy", 0] / capacities[0] / fleet.horizon,
        "auxiliary_utilization": whole["busy", 1] / capacities[-1] / fleet.horizon,
        "present_worth": sum(
            cost / (1 + fleet.interest_rate) ** end for cost, end in zip(costs, ends, strict=True)
        ),
    }


def simulate(fleet, replications, seed):
    """Each figure in each replication."""
    generator = random.Random(seed)
    runs = [
        figures(fleet, Replication(fleet, lambda law, *_: sample(law, generator)).run())
        for _ in range(replications)
    ]
    return {name: [run[name] for run in runs] for name in runs[0]}
