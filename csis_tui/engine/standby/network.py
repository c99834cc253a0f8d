"""Turn a life into a phase-type distribution: a network of states that ends in failure.

Node 0 is failure, and every link leads to a lower number. A phase is left at the rates on its
links. A junction takes no time, and its links are probabilities. Junctions keep the network
sparse: without them, n spares that each may be dead on arrival would need n²/2 links.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, reduce
from typing import TypeVar

import numpy as np

from csis_tui.engine.progress import Progress, no_progress
from csis_tui.engine.standby.life import Copies, Exponential, Group, Life, Mixture, Succession

_State = TypeVar("_State", bound=Hashable)
# Where the working copies are: pairs of node and count, in order of node.
_Spread = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class Node:
    """A phase or a junction, and the nodes that it leads to."""

    links: Mapping[int, float]
    is_junction: bool = False


@dataclass(frozen=True)
class Network:
    """The nodes, and the chance of starting in each. No life starts at a junction."""

    nodes: tuple[Node, ...]
    entry: Mapping[int, float]


_FAILED = Node({})


def build_network(life: Life, progress: Progress = no_progress) -> Network:
    """The network whose time to reach node 0 is `life`. It calls `progress` to allow cancelling."""

    def built(part: Life) -> Network:
        network = build_network(part, progress)
        progress(0.0)
        return network

    match life:
        case Exponential():
            return Network((_FAILED, Node({0: life.rate})), {1: 1.0})
        case Succession():
            return _in_turn([built(part) for part in life.parts] * life.times)
        case Mixture():
            return _one_of([built(part) for part in life.parts], life.weights)
        case Group():
            needs_all = life.needs_all
            return reduce(lambda a, b: _pair(a, b, needs_all), map(built, life.parts))
        case Copies():
            return _copies(built(life.part), life.needed, life.count)
    return Network((_FAILED,), {0: 1.0})


def _append(nodes: list[Node], part: Network, then: int) -> dict[int, float]:
    """Add `part` to `nodes` so that its failure leads to node `then`, and return its entry."""
    offset = len(nodes) - 1

    def moved(links: Mapping[int, float]) -> dict[int, float]:
        return {node + offset if node else then: weight for node, weight in links.items()}

    nodes.extend(Node(moved(node.links), node.is_junction) for node in part.nodes[1:])
    return moved(part.entry)


def _in_turn(parts: list[Network]) -> Network:
    nodes = [_FAILED]
    then = 0
    for part in reversed(parts):
        entry = _append(nodes, part, then)
        if len(entry) > 1:
            nodes.append(Node(entry, is_junction=True))
            then = len(nodes) - 1
        else:
            (then,) = entry
    return Network(tuple(nodes), _past_junctions(nodes, then))


def _past_junctions(nodes: list[Node], start: int) -> dict[int, float]:
    """The chance of each phase, or of failure, being the first that is reached from `start`."""
    chances = defaultdict(float, {start: 1.0})
    for number in range(start, 0, -1):
        if nodes[number].is_junction and number in chances:
            chance = chances.pop(number)
            for target, weight in nodes[number].links.items():
                chances[target] += chance * weight
    return {number: chance for number, chance in chances.items() if chance}


def _one_of(parts: list[Network], weights: Iterable[float]) -> Network:
    nodes = [_FAILED]
    entry: defaultdict[int, float] = defaultdict(float)
    for part, weight in zip(parts, weights, strict=True):
        for node, chance in _append(nodes, part, 0).items():
            entry[node] += weight * chance
    return Network(tuple(nodes), dict(entry))


def _explore(
    entry: Iterable[tuple[_State | None, float]],
    moves: Callable[[_State], Iterable[tuple[_State | None, float]]],
    is_junction: Callable[[_State], bool],
    rank: Callable[[_State], int],
) -> Network:
    """The network of all states that can be reached. None is failure; each move lowers the rank."""
    entry = list(entry)
    found: dict[_State, list[tuple[_State | None, float]]] = {}
    waiting = [state for state, _ in entry]
    while waiting:
        state = waiting.pop()
        if state is not None and state not in found:
            found[state] = list(moves(state))
            waiting.extend(target for target, _ in found[state])
    order = sorted(found, key=rank)
    numbers = {state: number for number, state in enumerate([None, *order])}

    def numbered(links: list[tuple[_State | None, float]]) -> dict[int, float]:
        merged: defaultdict[int, float] = defaultdict(float)
        for target, weight in links:
            merged[numbers[target]] += weight
        return dict(merged)

    nodes = (Node(numbered(found[state]), is_junction(state)) for state in order)
    return Network((_FAILED, *nodes), numbered(entry))


def _pair(left: Network, right: Network, needs_both: bool) -> Network:
    """Two lives side by side. While one is at a junction, the other stands still."""

    def state(i: int, j: int) -> tuple[int, int] | None:
        return (i, j) if ((i and j) if needs_both else (i or j)) else None

    def moves(pair: tuple[int, int]) -> Iterable[tuple[tuple[int, int] | None, float]]:
        i, j = pair
        if not right.nodes[j].is_junction:
            yield from ((state(to, j), weight) for to, weight in left.nodes[i].links.items())
        if not left.nodes[i].is_junction:
            yield from ((state(i, to), weight) for to, weight in right.nodes[j].links.items())

    def is_junction(pair: tuple[int, int]) -> bool:
        return left.nodes[pair[0]].is_junction or right.nodes[pair[1]].is_junction

    entry = ((state(i, j), p * q) for i, p in left.entry.items() for j, q in right.entry.items())
    return _explore(entry, moves, is_junction, rank=sum)


def _copies(part: Network, needed: int, count: int) -> Network:
    """Copies side by side. A state counts the copies at each node, without telling them apart."""

    def at_junctions(spread: _Spread) -> _Spread:
        return tuple(place for place in spread if part.nodes[place[0]].is_junction)

    def moves(spread: _Spread) -> Iterable[tuple[_Spread | None, float]]:
        for node, present in at_junctions(spread) or spread:
            for target, weight in part.nodes[node].links.items():
                after = Counter(dict(spread))
                after[node] -= 1
                after[target] += 1
                working = tuple(sorted(place for place in after.items() if all(place)))
                lasts = sum(copies for _, copies in working) >= needed
                yield working if lasts else None, present * weight

    return _explore(
        _starting_spreads(part.entry, needed, count),
        moves,
        is_junction=lambda spread: bool(at_junctions(spread)),
        rank=lambda spread: sum(node * present for node, present in spread),
    )


def _starting_spreads(
    entry: Mapping[int, float], needed: int, count: int
) -> Iterable[tuple[_Spread | None, float]]:
    """The multinomial chances of where the copies start, dealt out one node at a time."""
    phases = {node: chance for node, chance in sorted(entry.items()) if node and chance}
    working = _binomial(count, sum(phases.values()), entry.get(0, 0.0))
    if failed := sum(working[:needed]):
        yield None, failed
    dealing: list[tuple[_Spread, int, float]] = [
        ((), left, working[left]) for left in range(needed, count + 1) if working[left]
    ]
    binomial = cache(_binomial)
    for node, chance in phases.items():
        later = sum(other for number, other in phases.items() if number > node)
        dealt = [
            ((*spread, (node, here)) if here else spread, left - here, weight * share)
            for spread, left, weight in dealing
            for here, share in (enumerate(binomial(left, chance, later)) if later else [(left, 1)])
        ]
        yield from ((spread, weight) for spread, left, weight in dealt if not left)
        dealing = [deal for deal in dealt if deal[1]]


def _binomial(trials: int, success: float, failure: float) -> list[float]:
    """The chances of 0 to `trials` successes at odds of `success` to `failure`.

    Ratios are multiplied outward from the mode, which neither overflows nor loses the tails.
    """
    mode = min(int((trials + 1) * success / (success + failure)), trials)
    above, below = np.arange(mode, trials), np.arange(mode, 0, -1)
    rising = np.cumprod((trials - above) * success / ((above + 1) * failure))
    falling = np.cumprod(below * failure / ((trials - below + 1) * success))
    weights = np.concatenate((falling[::-1], [1.0], rising))
    chances: list[float] = (weights / weights.sum()).tolist()
    return chances
