"""Move a large network forward in time by rational steps, at a cost that ignores stiffness."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from csis_tui.engine.standby.network import Network

_Array = NDArray[np.float64]
_Complex = NDArray[np.complexfloating[Any, Any]]

# The (10, 12) Padé approximant of exp(z): one of each conjugate pair of its poles and zeros.
_POLES = (
    14.492994254420182 + 1.6173310060590254j,
    13.983639230908835 + 4.860811027081956j,
    12.925917279278435 + 8.133622378776412j,
    11.22460683389273 + 11.467370342599j,
    8.670560973388563 + 14.925427307846883j,
    4.702281428111253 + 18.68909424200819j,
)
_ZEROS = (
    -15.854348719250188 + 1.8661087375603618j,
    -15.237678563661358 + 5.620189596909729j,
    -13.936216917617813 + 9.44885013449886j,
    -11.766027280236473 + 13.443484091559032j,
    -8.205728519234167 + 17.845498465348687j,
)
# The approximant is right to rounding for |z| up to this.
_REACH = 4.0


@dataclass(frozen=True)
class _Factor:
    """One quadratic factor of the approximant, as constant + Re(residue / (pole - z))."""

    pole: complex
    constant: float
    residue: complex


def _factor(pole: complex, inverse_zero: complex) -> _Factor:
    numerator = (1 - pole * inverse_zero) * (1 - pole * inverse_zero.conjugate())
    return _Factor(pole, abs(pole * inverse_zero) ** 2, 1j * numerator * abs(pole) ** 2 / pole.imag)


_FACTORS = tuple(map(_factor, _POLES, (0j, *(1 / zero for zero in _ZEROS))))


class Stepping:
    """exp(Q t) applied as R(Q h) many times over, with R the Padé approximant.

    R vanishes at infinity, so fast phases need no short steps. Each factor costs one sparse
    triangular solve.
    """

    def __init__(self, network: Network) -> None:
        nodes = network.nodes
        self._is_phase = np.array([not node.is_junction for node in nodes])
        sources, targets, weights = [], [], []
        depths: list[int] = []
        for number, node in enumerate(nodes):
            sources += [number] * (len(node.links) + 1)
            targets += [*node.links, number]
            weights += [*(-weight for weight in node.links.values()), sum(node.links.values())]
            depths.append(
                max((depths[to] for to in node.links), default=0) + (not node.is_junction)
            )
        self._sources, self._targets = np.array(sources), np.array(targets)
        self._weights = np.array(weights)
        self._depth = max(depths)
        self._step = 0.0
        self._solvers: list[Callable[[_Complex], _Complex]] = []

    def steps_to_resolve(self, smallest: float) -> float:
        """How many steps from time 0 keep relative accuracy in chances down to `smallest`.

        Along a path of k phases, a chance of exp(-L) at time t changes by a factor e in no less
        than t / (L + sqrt(2 k L)), by the Chernoff bound for a sum of exponential lives.
        """
        log_size = -math.log(smallest)
        return (log_size + math.sqrt(2 * self._depth * log_size)) / _REACH

    def step(self, state: _Array, length: float) -> _Array:
        """The chance of being at each node, one step after `state`."""
        if length != self._step:
            self._step = length
            self._solvers = [self._solver(factor.pole, length) for factor in _FACTORS]
        for factor, solve in zip(_FACTORS, self._solvers, strict=True):
            solved = solve(factor.residue * state).real
            state = factor.constant * state + solved * self._is_phase
        # Rounding in the coefficients would otherwise add up, step after step.
        conserved: _Array = state / state.sum()
        return conserved

    def _solver(self, pole: complex, length: float) -> Callable[[_Complex], _Complex]:
        """Solve x (pole - Q h) = b. At a junction the equation is: what flows in flows out."""
        from scipy.sparse import csc_array
        from scipy.sparse.linalg import splu

        from_phase = self._is_phase[self._sources]
        entries = self._weights * np.where(from_phase, length, 1.0)
        shifted = entries + pole * (from_phase & (self._sources == self._targets))
        matrix = csc_array((shifted, (self._targets, self._sources)))
        factors = splu(matrix, permc_spec="NATURAL", diag_pivot_thresh=0, relax=1, panel_size=1)
        solve: Callable[[_Complex], _Complex] = factors.solve
        return solve
