"""What the shelf model is given, and what it gives back."""

from dataclasses import dataclass

MOST_SPARES = 200
MOST_POPULATION = 1_000_000


@dataclass(frozen=True)
class Shelf:
    """Working units, their shelf of spares and their workshop. Rates are per hour.

    Without `repair_channels` no repair ever waits. Without `inspection_interval` a spare that
    fails on the shelf is found only when it is drawn; with 0 it is found at once.
    """

    population: int
    failure_rate: float
    storage_failure_rate: float
    repair_rate: float
    repair_channels: int | None = None
    inspection_interval: float | None = None


@dataclass(frozen=True)
class Assessment:
    """The long-run service that a number of spares gives.

    The two times, in hours, are as one unit sees them: how long it waits for a spare, and how
    long it works between waits. The second is infinite when it is too large for a float.
    """

    spares: int
    unavailability: float
    p_empty_all_working: float
    p_shortage: float
    mean_downtime: float
    time_between_shortages: float

    @property
    def p_empty(self) -> float:
        """The chance that the shelf holds no good spare."""
        return min(1.0, self.p_empty_all_working + self.p_shortage)
