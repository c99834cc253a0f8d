"""Two independent accounts of the shelf: the whole chain in 60 digits, and a simulation."""

import heapq
import random
from collections import defaultdict

import mpmath


def _transitions(shelf, spares):
    """Every rate of Uddin's (1983) chain, written out event by event."""
    units, rates = shelf.population, defaultdict(lambda: defaultdict(mpmath.mpf))
    failure, repair = mpmath.mpf(shelf.failure_rate), mpmath.mpf(shelf.repair_rate)
    channels = shelf.repair_channels or units + spares
    for failed in range(spares + units + 1):
        good = spares - failed
        for hidden in range(failed + 1 if good >= 0 else 1):
            out = rates[failed, hidden]
            if good > 0:
                out[failed + 1, hidden + 1] += good * mpmath.mpf(shelf.storage_failure_rate)
                still_drawing = units * failure
                for left in range(hidden, -1, -1):
                    out[failed + 1, left] += still_drawing * good / (good + left)
                    still_drawing *= mpmath.mpf(left) / (good + left)
            elif units + good:
                out[failed + 1, 0] += (units + good) * failure
            if failed > hidden:
                out[failed - 1, hidden] += min(failed - hidden, channels) * repair
            if hidden and shelf.inspection_interval:
                out[failed, 0] += 1 / mpmath.mpf(shelf.inspection_interval)
    return rates


@mpmath.workdps(60)
def exact_figures(shelf, spares):
    """The figures of `assess`, by removing the states one at a time, last first."""
    rates = _transitions(shelf, spares)
    states, leaving = sorted(rates), {}
    for index in range(len(states) - 1, 0, -1):
        removed = states[index]
        onward = {to: rate for to, rate in rates[removed].items() if to < removed}
        leaving[removed] = sum(onward.values())
        for state in states[:index]:
            if inward := rates[state].get(removed):
                for to, rate in onward.items():
                    rates[state][to] += inward * rate / leaving[removed]
    weight = {states[0]: mpmath.mpf(1)}
    for state in states[1:]:
        weight[state] = sum(w * rates[s].get(state, 0) for s, w in weight.items()) / leaving[state]
    total = sum(weight.values())
    down = [(failed - spares, w / total) for (failed, _), w in weight.items() if failed >= spares]
    unavailability = sum(count * chance for count, chance in down) / shelf.population
    empty = sum(chance for _, chance in down)
    waits = (empty - unavailability) * shelf.failure_rate
    figures = {
        "unavailability": unavailability,
        "p_empty_all_working": sum(chance for count, chance in down if not count),
        "p_shortage": sum(chance for count, chance in down if count),
        "p_empty": empty,
        "mean_downtime": unavailability / waits,
        "time_between_shortages": (1 - unavailability) / waits,
    }
    return {name: float(value) for name, value in figures.items()}


class _Depot:
    """Individual parts, each with its own hidden time of death on the shelf."""

    def __init__(self, shelf, spares, seed):
        self.shelf, self.random = shelf, random.Random(seed)
        self.now, self.events = 0.0, []
        self.stock = []
        self.down, self.in_workshop, self.waits = shelf.population, 0, 0
        for _ in range(shelf.population + spares):
            self.receive()
        self.inspect()

    def after(self, rate, event):
        heapq.heappush(self.events, (self.now + self.random.expovariate(rate), event))

    def receive(self):
        if self.down:
            self.down -= 1
            self.after(self.shelf.failure_rate, "fail")
        else:
            self.stock.append(self.now + self.random.expovariate(self.shelf.storage_failure_rate))

    def send_to_repair(self):
        self.in_workshop += 1
        if self.in_workshop <= (self.shelf.repair_channels or self.in_workshop):
            self.after(self.shelf.repair_rate, "repair")

    def repair(self):
        if self.in_workshop > (self.shelf.repair_channels or self.in_workshop):
            self.after(self.shelf.repair_rate, "repair")
        self.in_workshop -= 1
        self.receive()

    def fail(self):
        self.send_to_repair()
        while self.stock:
            if self.stock.pop(self.random.randrange(len(self.stock))) > self.now:
                self.after(self.shelf.failure_rate, "fail")
                return
            self.send_to_repair()
        self.down += 1
        self.waits += 1

    def inspect(self):
        for death in [death for death in self.stock if death <= self.now]:
            self.stock.remove(death)
            self.send_to_repair()
        if self.shelf.inspection_interval:
            self.after(1 / self.shelf.inspection_interval, "inspect")

    def run(self, events):
        start, waits, unit_hours_down, hours_short = self.now, self.waits, 0.0, 0.0
        for _ in range(events):
            time, event = heapq.heappop(self.events)
            unit_hours_down += self.down * (time - self.now)
            hours_short += bool(self.down) * (time - self.now)
            self.now = time
            getattr(self, event)()
        hours, waits = self.now - start, self.waits - waits
        unit_hours = self.shelf.population * hours
        return {
            "unavailability": unit_hours_down / unit_hours,
            "p_shortage": hours_short / hours,
            "mean_downtime": unit_hours_down / waits,
            "time_between_shortages": (unit_hours - unit_hours_down) / waits,
        }


def simulated_batches(shelf, spares, batches, events, seed=1):
    """The figures of each batch of one long run, after a batch of warming up."""
    depot = _Depot(shelf, spares, seed)
    return [depot.run(events) for _ in range(batches + 1)][1:]
