"""How fast `shelf` is, from a few spares to its limit."""

import tracemalloc

import csis_tui
from csis_tui.engine.shelf.assess import assess
from csis_tui.engine.shelf.model import Shelf
from csis_tui.engine.shelf.sizing import fewest_spares
from tests.benchmarks.harness import Result, best_seconds


def measure():
    shelves = [Shelf(1 + row % 10, 0.008, 0.001, 0.25) for row in range(1000)]
    seconds = best_seconds(lambda: [fewest_spares(shelf, 1e-5) for shelf in shelves])
    yield Result("shelf: size a few spares for a target", 1000 * seconds / len(shelves), "ms", 0.5)

    seconds = best_seconds(lambda: assess(shelves[2], 20))
    yield Result("shelf: solve 20 spares", 1000 * seconds, "ms", 50)
    yield Result("shelf: solve 200 spares", best_seconds(lambda: assess(shelves[2], 200)), "s", 10)

    twenty, most = (csis_tui.load("power_pack").with_value("spares", n) for n in (20, 200))
    seconds = best_seconds(lambda: csis_tui.run(twenty))
    yield Result("shelf: whole report, 20 spares", 1000 * seconds, "ms", 50)
    seconds = best_seconds(lambda: csis_tui.run(most), repeats=1)
    yield Result("shelf: whole report, 200 spares", seconds, "s", 10)

    tracemalloc.start()
    assess(shelves[2], 200)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    yield Result("shelf: memory to solve 200 spares", peak / 1e6, "MB", 1000)
