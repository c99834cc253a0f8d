"""Compare `shelf` with Uddin's tables, the whole chain in 60 digits, and a simulation."""

import csv
import math
import random
import statistics
from pathlib import Path

from csis_tui.engine.shelf.assess import assess
from csis_tui.engine.shelf.model import Shelf
from tests.engine.shelf_oracles import exact_figures, simulated_batches

CHAINS = 300


def published():
    text = (Path(__file__).parents[1] / "samples" / "shelf_published.csv").read_text("utf-8")
    names, *rows = csv.reader(text.splitlines())
    worst = 0.0
    for population, spares, *numbers in rows:
        result = assess(Shelf(int(population), *map(float, numbers[:3])), int(spares))
        for name, printed in zip(names[5:], numbers[3:], strict=True):
            worst = max(worst, abs(getattr(result, name) / float(printed) - 1))
    print(f"{len(rows)} published rows: largest difference {worst:.2%}")


def random_shelf(chance):
    rates = [10 ** chance.uniform(-6, 1) for _ in range(3)]
    channels = chance.choice([None, chance.randint(1, 4)])
    interval = chance.choice([None, 10 ** chance.uniform(-1, 4)])
    return Shelf(chance.randint(1, 10), *rates, channels, interval)


def high_precision():
    chance = random.Random(1)
    worst, smallest = 0.0, 1.0
    for _ in range(CHAINS):
        shelf, spares = random_shelf(chance), chance.randint(0, 16)
        result, exact = assess(shelf, spares), exact_figures(shelf, spares)
        worst = max(worst, *(abs(getattr(result, name) / exact[name] - 1) for name in exact))
        smallest = min(smallest, result.unavailability)
    print(f"{CHAINS} chains: largest relative error {worst:.1e}, smallest U {smallest:.0e}")


def monotony():
    chance = random.Random(2)
    rises = 0
    for _ in range(CHAINS):
        shelf = random_shelf(chance)
        scan = [assess(shelf, spares).unavailability for spares in range(21)]
        rises += any(scan[spares + 1] > scan[spares] * (1 + 1e-10) for spares in range(20))
    print(f"{CHAINS} shelves, 0 to 20 spares: another spare raised U in {rises}")


def simulation():
    print("| Channels | Inspection | Exact U | Simulated, 95% |\n|---|---|---|---|")
    for channels, interval in ((None, None), (None, 8.0), (2, None), (2, 8.0), (1, 8.0)):
        shelf = Shelf(3, 0.05, 0.08, 0.2, channels, interval)
        seen = [batch["unavailability"] for batch in simulated_batches(shelf, 3, 40, 50_000)]
        half_width = 2.02 * statistics.stdev(seen) / math.sqrt(len(seen))
        print(
            f"| {channels or 'no limit'} | {f'{interval:g} h' if interval else 'never'} "
            f"| {assess(shelf, 3).unavailability:.4f} "
            f"| {statistics.mean(seen):.4f} ± {half_width:.4f} |"
        )


if __name__ == "__main__":
    published()
    high_precision()
    monotony()
    simulation()
