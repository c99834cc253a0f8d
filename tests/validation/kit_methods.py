"""The long-run kit methods against the simulation: python -m tests.validation.kit_methods

It takes about ten minutes, and fails if `coupled` misses its promise on a kit with no warning.
"""

import sys
from dataclasses import dataclass, replace
from itertools import product

from csis_tui.engine.kit.accuracy import possible_error, promised_error
from csis_tui.engine.kit.assess import assess, part_detail
from csis_tui.engine.kit.events import failures_per_hour
from csis_tui.engine.kit.model import Kit
from csis_tui.engine.kit.simulate import simulate_long_run
from tests.engine.synthetic_kits import make_parts, synthetic_kit

FAILURES = 2_000_000
METHODS = ("coupled", "lewis", "dyna-metric")
FEATURES = {
    "plain": (),
    "redundancy": ("redundancy",),
    "cannibalised": ("cannibalize",),
    "SRUs": ("srus",),
    "all, and NRTS": ("redundancy", "cannibalize", "srus", "nrts"),
}


@dataclass(frozen=True)
class Comparison:
    """All in points of availability. `errors` is each method less the simulation."""

    simulated: float
    half_width: float
    errors: dict
    promised: float
    warned: bool

    @property
    def broken(self):
        return not self.warned and abs(self.errors["coupled"]) > self.promised + self.half_width


def compare(kit, seed):
    days = FAILURES / (failures_per_hour(kit.parts).sum() * kit.systems * kit.hours_per_day)
    simulated = simulate_long_run(kit, max(days, 5000), seed).availability
    errors = {
        method: 100 * (assess(replace(kit, method=method)).availability - simulated.mean)
        for method in METHODS
    }
    promised = promised_error(kit)
    warned = possible_error(kit, part_detail(kit)) > promised
    return Comparison(
        100 * simulated.mean, 100 * simulated.half_width, errors, 100 * promised, warned
    )


def grid(features):
    options = {name: True for name in features if name != "cannibalize"}
    cases = product((40, 350), (1, 3, 12, 24), (0.0, 0.5, 1.0))
    for seed, (parts, systems, fill) in enumerate(cases, start=5000):
        kit = synthetic_kit(parts, systems, seed=seed, fill=fill, load=1.5, **options)
        yield compare(replace(kit, cannibalize="cannibalize" in features), seed)


def hard_kits(systems):
    """Kits made to strain the method. Each system flies an hour a day."""
    waits = make_parts(
        [0.1] * 20,
        repair_days=[1] * 10 + [10] * 10,
        stock=[systems // 6 + 1] * 10 + [round(0.8 * systems)] * 10,
        links=[(10 + parent, parent, 1) for parent in range(10)],
    )
    for name, parts in {
        "6 busy parts": make_parts([1.0] * 6, stock=round(0.7 * systems)),
        "one 1-of-2 part": make_parts([0.8], qpa=2, min_qpa=1),
        "20 1-of-2 parts": make_parts([0.3] * 20, qpa=2, min_qpa=1),
        "slow SRUs": waits,
    }.items():
        yield name, Kit(parts, systems, systems, 1.0, 1.0)


def main():
    results = []
    print("| Kits | Simulated | coupled | lewis | dyna-metric | Warned |\n" + "|---" * 6 + "|")
    for name, features in FEATURES.items():
        group = list(grid(features))
        simulated = [one.simulated for one in group]
        worst = [max((one.errors[method] for one in group), key=abs) for method in METHODS]
        cells = " | ".join(f"{error:+.2f}" for error in worst)
        warned = f"{sum(one.warned for one in group)} of {len(group)}"
        span = f"{min(simulated):.0f}-{max(simulated):.0f}%"
        print(f"| {name} | {span} | {cells} | {warned} |", flush=True)
        results += group
    print(f"\nThe widest 95% interval is ±{max(one.half_width for one in results):.2f} points.\n")
    print("| Kit | Systems | Simulated | coupled | Warned |\n" + "|---" * 5 + "|")
    for systems in (1, 4, 24):
        for name, kit in hard_kits(systems):
            one = compare(kit, systems)
            cells = f"{one.simulated:.1f}% | {one.errors['coupled']:+.1f}"
            print(f"| {name} | {systems} | {cells} | {'yes' if one.warned else 'no'} |", flush=True)
            results.append(one)
    if broken := sum(one.broken for one in results):
        sys.exit(f"On {broken} kits, coupled is further off than promised and does not warn.")


if __name__ == "__main__":
    main()
