"""An exact oracle for tiny kits: the Markov chain of every state, solved with no approximation."""

from itertools import product

import numpy as np
from scipy.linalg import expm

from csis_tui.engine.kit.deployment import daily_programme
from csis_tui.engine.kit.model import Indenture, Kit, Parts


def small_kit(systems, *rows, links=(), **settings):
    """Systems fly an hour a day. A row is (demand rate, stock, repair days, nrts, qpa, min)."""
    defaults = (0.0, 1, 1)
    rate, stock, days, nrts, qpa, min_qpa = (
        np.array(column)
        for column in zip(*(row + defaults[len(row) - 3 :] for row in rows), strict=True)
    )
    indenture = Indenture(*np.array(links).T) if links else Indenture()
    parts = Parts(rate * 1.0, qpa, min_qpa, stock, days * 1.0, nrts * 1.0, indenture)
    return Kit(parts, systems, max(systems - 1, 1), 1.0, 1.0, **settings)


def exact_systems_up(kit, deployment):
    """[day, n] for a kit with no redundancy and no SRUs.

    A state counts, for each part, the units in repair and the units sent away.
    """
    states, up = _states(kit)
    programme = daily_programme(kit, deployment)
    chances = np.eye(len(states))[0]
    days, steps = [], {}
    for flown, resupplied in zip(programme.hours_possible, programme.resupplied, strict=True):
        key = (flown.tobytes(), resupplied)
        if key not in steps:
            steps[key] = expm(_generator(kit, states, flown[up], resupplied))
        chances = chances @ steps[key]
        days.append(np.bincount(up, chances, kit.systems + 1))
    return np.array(days)


def _states(kit):
    parts = kit.parts
    most = parts.stock + kit.systems * parts.qpa
    counts = [*(most * (parts.nrts < 1)), *(most * (parts.nrts > 0))]
    every = np.array(list(product(*(range(count + 1) for count in counts))))
    empty = np.maximum(every[:, : len(parts)] + every[:, len(parts) :] - parts.stock, 0)
    down = np.ceil(empty / parts.qpa).max(axis=1) if kit.cannibalize else empty.sum(axis=1)
    possible = down <= kit.systems
    return every[possible], kit.systems - down[possible].astype(int)


def _generator(kit, states, hours, resupplied):
    parts = kit.parts
    failing = np.tile(parts.demand_rate * parts.qpa, 2) * np.r_[1 - parts.nrts, parts.nrts]
    back = 1 / kit.resupply_days if resupplied else 0.0
    returning = np.r_[1 / parts.repair_days, np.full(len(parts), back)]
    index = {tuple(state): row for row, state in enumerate(states)}
    rates = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        for place, step in enumerate(np.eye(len(state), dtype=int)):
            for target, rate in (
                (state + step, hours[row] * failing[place]),
                (state - step, state[place] * returning[place]),
            ):
                if rate > 0:
                    rates[row, index[tuple(target)]] = rate
    return rates - np.diag(rates.sum(axis=1))
