"""A life as a tree of exponential parts. Each node knows how many phases it will need."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

MOST_PHASES = 5_000


@dataclass(frozen=True)
class Life:
    """Any life. By itself, with no phases, it is the life of no length."""

    phases: int


@dataclass(frozen=True)
class Exponential(Life):
    """One part that fails at a constant rate."""

    phases: int = field(default=1, init=False)
    rate: float


@dataclass(frozen=True)
class Succession(Life):
    """The parts one after another, and all of that `times` over."""

    parts: tuple[Life, ...]
    times: int


@dataclass(frozen=True)
class Mixture(Life):
    """One of the parts, chosen by weight."""

    parts: tuple[Life, ...]
    weights: tuple[float, ...]


@dataclass(frozen=True)
class Group(Life):
    """Parts that run together, until the first fails (`needs_all`) or the last."""

    parts: tuple[Life, ...]
    needs_all: bool


@dataclass(frozen=True)
class Copies(Life):
    """`count` copies of a part that run together, while at least `needed` of them work."""

    part: Life
    needed: int
    count: int


ZERO = Life(0)


def succession(parts: Sequence[Life], times: int = 1) -> Life:
    """X + Y + ..., repeated."""
    lasting = tuple(part for part in parts if part.phases)
    if not lasting or not times:
        return ZERO
    if len(lasting) == times == 1:
        return lasting[0]
    return Succession(times * sum(part.phases for part in lasting), lasting, times)


def mixture(parts: Sequence[Life], weights: Sequence[float]) -> Life:
    """MIX(p X, q Y, ...). The weights are scaled to sum to exactly 1."""
    total = math.fsum(weights)
    kept = [(part, weight) for part, weight in zip(parts, weights, strict=True) if weight > 0]
    phases = sum(part.phases for part, _ in kept)
    if not phases:
        return ZERO
    return Mixture(phases, tuple(part for part, _ in kept), tuple(w / total for _, w in kept))


def group(parts: Sequence[Life], *, needs_all: bool) -> Life:
    """SERIES or PARALLEL. Equal parts are counted and not told apart, which saves most phases."""
    distinct = [
        copies(part, count if needs_all else 1, count) for part, count in Counter(parts).items()
    ]
    if needs_all:
        phases = math.prod(part.phases for part in distinct)
    else:
        phases = math.prod(part.phases + 1 for part in distinct) - 1
    if not phases:
        return ZERO
    lasting = sorted((part for part in distinct if part.phases), key=lambda part: part.phases)
    return Group(phases, tuple(lasting), needs_all) if len(lasting) > 1 else lasting[0]


def copies(part: Life, needed: int, count: int) -> Life:
    """KOFN(k, n, X): a phase for each way to spread k to n working copies over X's m phases."""
    if count == 1 or not part.phases:
        return part
    size = part.phases
    phases = math.comb(count + size, size) - math.comb(needed - 1 + size, size)
    return Copies(phases, part, needed, count)
