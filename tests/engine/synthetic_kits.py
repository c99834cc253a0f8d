"""Seeded, invented kits of any size, shaped like the published ones: a few parts fail often."""

from dataclasses import replace

import numpy as np

from csis_tui.engine.kit.model import Indenture, Kit, Parts
from csis_tui.engine.kit.pipeline import pipeline_means

_RESUPPLY_DAYS = 14.0
_SRU_SHARE = 0.2


def make_parts(demand_rate, *, qpa=1, min_qpa=None, stock=0, repair_days=1.0, nrts=0.0, links=()):
    """Parts from plain lists or single values; `links` are (child, parent, quantity)."""

    def column(values, kind):
        return np.broadcast_to(values, len(demand_rate)).astype(kind)

    return Parts(
        column(demand_rate, float),
        column(qpa, np.int64),
        column(qpa if min_qpa is None else min_qpa, np.int64),
        column(stock, np.int64),
        column(repair_days, float),
        column(nrts, float),
        Indenture(*np.array(links, dtype=np.int64).reshape(-1, 3).T),
    )


def synthetic_kit(
    parts=350, systems=24, *, seed=0, fill=1.0, load=1.0, redundancy=False, srus=False, nrts=False
):
    """A kit that flies 3 hours a day.

    `load` is the units away for repair for each system, so a plain kit with no stock is
    1 / (1 + load) available at any size. `fill` scales the stock from none (0) to each part's
    pipeline plus one standard deviation (1).
    """
    random = np.random.default_rng(seed)
    qpa = random.choice([1, 2, 3, 4, 6], parts, p=[0.68, 0.2, 0.04, 0.06, 0.02])
    rate = random.lognormal(0.0, 1.25, parts)
    repair_days = random.integers(2, 8, parts)
    spared = (random.random(parts) < 0.5) & redundancy
    min_qpa = np.where(spared, random.integers((qpa + 1) // 2, np.maximum(qpa, 2)), qpa)
    sent_away = random.choice([0, 0.1, 0.25, 0.5], parts, p=[0.7, 0.1, 0.1, 0.1]) * nrts
    links = _fit_srus(random, rate, qpa, int(parts * _SRU_SHARE) if srus else 0)
    children = [child for child, _, _ in links]
    min_qpa[children] = qpa[children]
    sent_away[[parent for _, parent, _ in links]] = 0
    columns = make_parts(
        rate, qpa=qpa, min_qpa=min_qpa, repair_days=repair_days, nrts=sent_away, links=links
    )
    kit = Kit(columns, systems, -(-3 * systems // 4), 1.5, 2.0, resupply_days=_RESUPPLY_DAYS)
    means = pipeline_means(kit)
    scale = load * systems / max(means.sum(), 1e-300)
    wanted = fill * (means * scale + np.sqrt(means * scale))
    stock = np.floor(wanted + random.random(parts)).astype(np.int64)
    return replace(kit, parts=replace(columns, demand_rate=rate * scale, stock=stock))


def _fit_srus(random, rate, qpa, count):
    """Turn the last parts into SRUs of the busier ones, which they cause most failures of."""
    first = len(rate) - count
    parents = np.argsort(-rate[:first])[: max(2, 2 * count // 3) : 2]
    links = []
    for child in range(first, len(rate)):
        place = (child - first) % len(parents)
        shared = len(parents) > 1 and random.random() < 0.1
        chosen = [parents[place], parents[place - 1]] if shared else [parents[place]]
        quantity = int(random.choice([1, 1, 1, 2]))
        links += [(child, int(parent), quantity) for parent in chosen]
        qpa[child] = quantity * qpa[chosen].sum()
        rate[child] = rate[chosen].min() * random.uniform(0.1, 0.24) / quantity
    return links


def synthetic_costs(kit, seed=0):
    """Unit prices in whole dollars; an SRU costs a fraction of its cheapest parent."""
    random = np.random.default_rng([seed, 1])
    costs = random.lognormal(9.0, 1.2, len(kit.parts))
    links = kit.parts.indenture
    costs[links.child] = np.inf
    shares = random.uniform(0.04, 0.25, len(links.child))
    np.minimum.at(costs, links.child, costs[links.parent] * shares)
    return np.ceil(costs)
