"""What every benchmark module shares. Each `bench_*.py` has a `measure()` that yields Results."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    """One measured figure beside its target; a target of None is for information."""

    name: str
    figure: float
    unit: str
    target: float | None = None
    at_least: bool = False

    @property
    def met(self):
        if self.target is None:
            return True
        return self.figure >= self.target if self.at_least else self.figure <= self.target


def best_seconds(work, repeats=3):
    """The shortest of a few runs, which is the least disturbed by other work on the machine."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)
