"""The speed of a deployment's forecast, with the list of problem parts, and of the simulation."""

from dataclasses import replace

import csis_tui
from csis_tui.engine.kit.assess import part_detail
from csis_tui.engine.kit.deployment import Deployment, Phase
from csis_tui.engine.kit.events import failures_per_hour
from csis_tui.engine.kit.simulate import simulate_long_run
from csis_tui.engine.kit.verified import deploy_verified
from tests.benchmarks.harness import Result, best_seconds
from tests.engine.synthetic_kits import synthetic_kit

SURGE = Deployment(30, 3.5, (Phase(1, 2.5), Phase(8, 1.5)), resupply_start=15)
SURGE_FIELDS = {"max_sortie_rate": 3.5, "resupply_start": 15}
PHASES = ({"day": 1, "sortie_rate": 2.5}, {"day": 8, "sortie_rate": 1.5})


def _seconds(kit):
    def work():
        forecast = deploy_verified(kit, SURGE).forecast
        part_detail(forecast.kit_on(int(forecast.outlook.availability.argmin()) + 1))

    return best_seconds(work)


def measure():
    kit, large = (
        synthetic_kit(parts, 24, nrts=True, redundancy=True, srus=True) for parts in (350, 3500)
    )
    seconds = _seconds(kit)
    yield Result("Deploy 350 parts, 24 systems, 30 days", seconds, "s", 0.5)
    yield Result("The same, cannibalised", _seconds(replace(kit, cannibalize=True)), "s", 0.5)
    yield Result("Deploy ten times the parts", _seconds(large) / seconds, "x", 20)

    # Until fixed_resupply is chosen, the report runs the deployment both ways to compare them.
    data = csis_tui.load("synthetic_kit").with_values(SURGE_FIELDS).with_rows("phases", PHASES)
    seconds = best_seconds(lambda: csis_tui.run(data, "deploy"))
    yield Result("The whole report, resupply not yet chosen", seconds, "s", 0.5)

    run = simulate_long_run(kit)
    hours = (run.days + run.warm_up_days) * kit.systems * kit.hours_per_day * run.availability.mean
    millions = hours * failures_per_hour(kit.parts).sum() / 1e6
    speed = millions / best_seconds(lambda: simulate_long_run(kit))
    yield Result("Simulate that kit", speed, "million failures/s")
