"""The long-run kit assessment: its speed, and how time and memory grow with the parts."""

import tracemalloc
from dataclasses import replace

from csis_tui.engine.kit import grounding, logspace
from csis_tui.engine.kit.assess import part_detail
from tests.benchmarks.harness import Result, best_seconds
from tests.engine.synthetic_kits import synthetic_kit


def _kit(parts, systems):
    return synthetic_kit(parts, systems, load=1.5, redundancy=True, srus=True, nrts=True)


def _seconds(kit):
    """With every part's detail, as the report needs it, and no table kept from an earlier run."""

    def work():
        logspace.log_ways.cache_clear()
        grounding._redundancy_table.cache_clear()
        part_detail(kit)

    return best_seconds(work)


def _megabytes(kit):
    tracemalloc.start()
    part_detail(kit)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure():
    small, large, largest = _kit(350, 24), _kit(5000, 100), _kit(50_000, 100)
    for label, cannibalize in (("", False), (", cannibalised", True)):
        seconds = [_seconds(replace(kit, cannibalize=cannibalize)) for kit in (small, large)]
        yield Result(f"Assess 350 parts, 24 systems{label}", 1000 * seconds[0], "ms", 100)
        yield Result(f"Assess 5,000 parts, 100 systems{label}", seconds[1], "s", 3)
    name = "Assess 50,000 parts against 5,000"
    yield Result(f"{name}: time", _seconds(largest) / _seconds(large), "times", 15)
    yield Result(f"{name}: memory", _megabytes(largest) / _megabytes(large), "times", 15)
    limit = _kit(50_000, 500)
    yield Result("Assess 50,000 parts, 500 systems", _seconds(limit), "s")
    yield Result("Assess 50,000 parts, 500 systems: memory", _megabytes(limit), "MB")
