"""Move a small network forward in time by its matrix exponential, without subtraction."""

import math

import numpy as np
from numpy.typing import NDArray

from csis_tui.engine.standby.network import Network

_Array = NDArray[np.float64]

_TAYLOR_TERMS = 18


class Squaring:
    """exp(Q t) by scaling and squaring, in which every entry keeps its relative accuracy.

    Shifting Q by its fastest rate makes every Taylor term non-negative. The diagonal is set to
    its exact value after each squaring (Al-Mohy and Higham 2009), so a slow phase is not rounded
    away beside a fast one. No formula divides by a difference of rates.
    """

    def __init__(self, network: Network) -> None:
        size = len(network.nodes)
        self._links = np.zeros((size, size))
        lands_at = np.eye(size)
        for number, node in enumerate(network.nodes):
            row = np.array(list(node.links.values())) @ lands_at[list(node.links)]
            (lands_at if node.is_junction else self._links)[number] = row
        self._rates = self._links.sum(axis=1)
        self._duration = 0.0
        self._matrix = np.eye(size)

    def advance(self, state: _Array, duration: float) -> _Array:
        """The chance of being at each node, `duration` after `state`."""
        if duration != self._duration:
            self._duration, self._matrix = duration, self._exponential(duration)
        return state @ self._matrix

    def _exponential(self, duration: float) -> _Array:
        size, fastest = len(self._rates), self._rates.max()
        # With more pieces than nodes, no likely path makes more jumps in one piece than the
        # series has terms, however short the time.
        squarings = math.ceil(math.log2(2 * max(fastest * duration, size)))
        piece = math.ldexp(duration, -squarings)
        shifted = piece * (self._links + np.diag(fastest - self._rates))
        matrix = identity = np.eye(size)
        for term in range(_TAYLOR_TERMS, 0, -1):
            matrix = identity + shifted @ matrix / term
        matrix *= math.exp(-fastest * piece)
        for _ in range(squarings):
            matrix = matrix @ matrix
            piece *= 2
            np.fill_diagonal(matrix, np.exp(-self._rates * piece))
        return matrix
