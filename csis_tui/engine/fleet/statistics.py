"""Means over replications, with their 95% intervals by Student's t."""

import math
from dataclasses import dataclass

import numpy as np

from csis_tui.engine.fleet.arrays import Floats
from csis_tui.engine.intervals import student_95


@dataclass(frozen=True)
class Estimate:
    """A mean over replications. One replication alone gives NaN for `half_width` and `sd`."""

    mean: float
    half_width: float
    sd: float
    minimum: float
    maximum: float

    @property
    def surely_positive(self) -> bool:
        return self.mean > self.half_width

    @property
    def surely_negative(self) -> bool:
        return -self.mean > self.half_width


@dataclass(frozen=True)
class Estimates:
    """An array of estimates, kept as an array for each field."""

    mean: Floats
    half_width: Floats
    sd: Floats
    minimum: Floats
    maximum: Floats

    def at(self, *index: int) -> Estimate:
        return Estimate(*(float(values[index]) for values in vars(self).values()))

    def part(self, *index: int) -> "Estimates":
        return Estimates(*(values[index] for values in vars(self).values()))


class Tally:
    """Gathers batches of replications without keeping them (Chan, Golub and LeVeque 1983)."""

    def __init__(self) -> None:
        self._count = 0
        self._mean = self._squares = np.zeros(())
        self._minimum, self._maximum = np.full((), np.inf), np.full((), -np.inf)

    def add(self, batch: Floats) -> None:
        """Take in an array whose last axis is the replication."""
        size, mean = batch.shape[-1], batch.mean(axis=-1)
        shift, share = mean - self._mean, size / (self._count + size)
        self._squares = self._squares + batch.var(axis=-1) * size + shift**2 * self._count * share
        self._mean = self._mean + shift * share
        self._minimum = np.minimum(self._minimum, batch.min(axis=-1))
        self._maximum = np.maximum(self._maximum, batch.max(axis=-1))
        self._count += size

    def estimates(self) -> Estimates:
        freedom = self._count - 1 or math.nan
        # Clipping and zeroing remove the rounding from a figure that never varies.
        sd = np.sqrt(self._squares * (self._maximum > self._minimum) / freedom)
        mean = np.clip(self._mean, self._minimum, self._maximum)
        half_width = student_95(self._count) * sd / math.sqrt(self._count)
        return Estimates(mean, half_width, sd, self._minimum, self._maximum)


def estimate(values: Floats) -> Estimate:
    """The estimate from one value for each replication."""
    tally = Tally()
    tally.add(values)
    return tally.estimates().at()
