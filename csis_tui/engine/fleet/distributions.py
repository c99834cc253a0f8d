"""The distributions of lives and work times, each defined by its quantile function.

Every draw is Q(u) for one uniform u. So two scenarios that share u get a short life together or
a long life together, whatever their parameters, and that is what pairs them.

The formulas also hold when the parameters are arrays, one entry for each u, which lets
`streams.Sampler` draw for all the components of one family at once.
"""

from dataclasses import dataclass

import numpy as np

from csis_tui.engine.fleet.arrays import Floats


@dataclass(frozen=True)
class Fixed:
    """Always the same time."""

    value: float

    def quantile(self, probability: Floats) -> Floats:
        return np.zeros_like(probability) + self.value


@dataclass(frozen=True)
class Normal:
    """The normal law of this mean and sd, given that it is not negative."""

    mean: float
    sd: float

    def quantile(self, probability: Floats) -> Floats:
        """mean - sd Φ⁻¹((1 - p) Φ(mean / sd))."""
        from scipy.special import ndtr, ndtri

        # Beyond 40 sd nothing is cut off; the floor keeps an sd of 0 from dividing.
        kept = ndtr(self.mean / np.maximum(self.sd, self.mean / 40))
        time: Floats = self.mean - self.sd * ndtri((1 - probability) * kept)
        return np.maximum(time, 0.0)


@dataclass(frozen=True)
class Lognormal:
    """`mean` and `sd` are those of the time itself, not of its logarithm."""

    mean: float
    sd: float

    def quantile(self, probability: Floats) -> Floats:
        """mean exp(σ Φ⁻¹(p) - σ² / 2), where σ² = ln(1 + (sd / mean)²)."""
        from scipy.special import ndtri

        variance = np.log1p((self.sd / self.mean) ** 2)
        time: Floats = self.mean * np.exp(np.sqrt(variance) * ndtri(probability) - variance / 2)
        return time


@dataclass(frozen=True)
class Exponential:
    """Failure at random: age makes no difference."""

    mean: float

    def quantile(self, probability: Floats) -> Floats:
        return -self.mean * np.log1p(-probability)


@dataclass(frozen=True)
class Weibull:
    """Survival exp(-(t / scale)^shape)."""

    scale: float
    shape: float

    def quantile(self, probability: Floats) -> Floats:
        return self.scale * (-np.log1p(-probability)) ** (1 / self.shape)


@dataclass(frozen=True)
class Gamma:
    """The gamma law of this mean and shape; its variance is mean² / shape."""

    mean: float
    shape: float

    def quantile(self, probability: Floats) -> Floats:
        from scipy.special import gammaincinv

        time: Floats = gammaincinv(self.shape, probability) * self.mean / self.shape
        return time


@dataclass(frozen=True)
class Erlang:
    """The sum of `k` exponential stages; `mean` is that of the sum."""

    k: int
    mean: float

    def quantile(self, probability: Floats) -> Floats:
        return Gamma(self.mean, self.k).quantile(probability)


@dataclass(frozen=True)
class Uniform:
    """Any time from `low` to `high`, all equally likely."""

    low: float
    high: float

    def quantile(self, probability: Floats) -> Floats:
        return self.low + (self.high - self.low) * probability


@dataclass(frozen=True)
class Empirical:
    """Rising times and their cumulative probabilities, which end at 1, joined by lines.

    When the first probability is above 0, the line to it starts from time 0.
    """

    times: tuple[float, ...]
    probabilities: tuple[float, ...]

    def quantile(self, probability: Floats) -> Floats:
        return np.interp(probability, (0.0, *self.probabilities), (0.0, *self.times))


Distribution = (
    Fixed | Normal | Lognormal | Exponential | Weibull | Gamma | Erlang | Uniform | Empirical
)
