"""`deploy` against the simulation, on every day: python -m tests.validation.kit_deployment

A gap is the widest of a deployment's days, in points. It includes the simulation's own noise,
which is about ±0.4 points on any one day. The run takes about eight minutes.
"""

import sys
from dataclasses import replace
from itertools import islice, product

import numpy as np

from csis_tui.engine.kit.deploy import deploy
from csis_tui.engine.kit.deployment import Deployment, Phase
from csis_tui.engine.kit.simulate import simulate_deployment
from csis_tui.engine.kit.verified import deploy_verified
from tests.engine.synthetic_kits import synthetic_kit

PROMISE = 2.0
SYSTEMS = (3, 6, 24)
SURGES = (
    Deployment(30, None, (Phase(1, 3.0), Phase(8, 1.2)), resupply_start=15),
    Deployment(30, 3.5, (Phase(1, 2.5), Phase(8, 1.5)), resupply_start=31),
)
FEATURES = {
    "plain": {},
    "redundancy, SRUs": {"redundancy": True, "srus": True},
    "cannibalised": {"cannibalize": True},
}
HARD_CASES = 120


def make_kit(parts, systems, *, cannibalize=False, **settings):
    return replace(synthetic_kit(parts, systems, nrts=True, **settings), cannibalize=cannibalize)


def usual_cases(systems, features):
    """Kits of real size: with no stock, well stocked, and short of stock under a heavy load."""
    stockings = ((40, 0.0, 0.3), (40, 1.0, 1.0), (350, 1.0, 0.6), (350, 0.7, 1.5))
    for seed, ((parts, fill, load), surge) in enumerate(product(stockings, SURGES), 100):
        yield make_kit(parts, systems, seed=seed, fill=fill, load=load, **features), surge


def hard_cases():
    """Few parts, heavy loads, long deployments, and parts of which none is repaired here."""
    for seed in range(1000, 1000 + HARD_CASES):
        random = np.random.default_rng(seed)
        parts = random.choice([1, 2, 4, 8, 15, 40, 100])
        kit = make_kit(
            parts,
            SYSTEMS[seed % len(SYSTEMS)],
            seed=seed,
            fill=random.uniform(0, 1.3),
            load=10 ** random.uniform(-0.8, 0.5),
            redundancy=random.random() < 0.5,
            srus=parts >= 8 and random.random() < 0.4,
            cannibalize=random.random() < 0.3,
        )
        if random.random() < 0.3:
            nrts = np.where(random.random(parts) < 0.6, 1.0, kit.parts.nrts)
            nrts[kit.parts.indenture.parent] = 0
            kit = replace(kit, parts=replace(kit.parts, nrts=nrts))
        surge = random.uniform(1.5, 3.5)
        phases = Phase(1, surge), Phase(random.integers(5, 12), random.uniform(0.8, 1.5))
        most = random.choice([None, surge, 2 * surge])
        yield kit, Deployment(random.choice([30, 60]), most, phases, random.choice([1, 15, 99]))


def fixed_resupply_cases():
    """Half of the hard cases again, with each part back after exactly its own resupply time."""
    for seed, (kit, deployment) in enumerate(islice(hard_cases(), HARD_CASES // 2)):
        own = np.random.default_rng(seed).uniform(2, 21, len(kit.parts))
        kit = replace(kit, parts=replace(kit.parts, own_resupply_days=own))
        yield kit, replace(deployment, fixed_resupply=True, resupply_start=1 + 7 * (seed % 2))


def compare(kit, deployment):
    """The gaps of `deploy`, of its formulas alone and of Dyna-METRIC; and what `deploy` did."""
    result = deploy_verified(kit, deployment, seed=1)
    shares = np.linspace(0, 1, kit.systems + 1)
    variance = (result.outlook.systems_up @ shares**2 - result.outlook.availability**2).max()
    truth = simulate_deployment(kit, deployment, int(variance * 500**2) + 200, seed=2).outlook
    classic = deploy(replace(kit, method="dyna-metric"), deployment).outlook
    flown = (result.outlook.sorties_flown - truth.sorties_flown) / truth.programme.sorties_tasked
    enough = result.outlook.at_least(kit.required_up) - truth.at_least(kit.required_up)
    gaps = (
        result.outlook.widest_gap(truth),
        np.abs(flown).max(),
        np.abs(enough).max(),
        result.forecast.outlook.widest_gap(truth),
        classic.widest_gap(truth),
    )
    return (*(100 * gap for gap in gaps), result.check is not None, result.overruled)


def report(name, systems, cases):
    results = np.array([compare(*case) for case in cases])
    gaps = " | ".join(f"{gap:.1f}" for gap in results[:, :-2].max(axis=0))
    checked, overruled = results[:, -2:].sum(axis=0)
    counts = f"{len(results)}/{checked:.0f}/{overruled:.0f}"
    print(f"| {name} | {systems} | {counts} | {gaps} |", flush=True)
    return results[:, 0].max()


def main():
    print("| Kits | Systems | All/checked/simulated | Up | Sorties | Required | Formulas | D-M |")
    print("|---" * 8 + "|")
    gaps = [
        report(name, systems, usual_cases(systems, features))
        for (name, features), systems in product(FEATURES.items(), SYSTEMS)
    ]
    for (name, cases), systems in product(
        (("hard", hard_cases), ("hard, fixed resupply", fixed_resupply_cases)), SYSTEMS
    ):
        gaps.append(report(name, systems, (case for case in cases() if case[0].systems == systems)))
    sys.exit(0 if max(gaps) <= PROMISE else f"A gap is over {PROMISE} points.")


if __name__ == "__main__":
    main()
