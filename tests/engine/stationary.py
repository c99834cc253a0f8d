"""An exact oracle: the long run of a small Markov chain, from its moves alone."""

import numpy as np


def stationary(moves, start):
    """The long-run chance of each state, where `moves(state)` yields (next state, rate)."""
    states, rates = [start], {}
    for state in states:
        for target, rate in moves(state):
            if rate > 0:
                if target not in states:
                    states.append(target)
                rates[states.index(target), states.index(state)] = rate
    flows = np.zeros((len(states), len(states)))
    flows[tuple(zip(*rates, strict=True))] = list(rates.values())
    flows -= np.diag(flows.sum(axis=0))
    flows[0] = 1
    return dict(zip(states, np.linalg.solve(flows, np.eye(len(states))[0]), strict=True))
