"""A time that is in the data set's own unit, unless it was given with another."""

from dataclasses import dataclass
from typing import Any

from csis_tui.studies.frame import Number
from csis_tui.studies.frame.values import HOURS_IN, exact, split_time

UNITS = {"hours": "h", "days": "d", "weeks": "w", "months": "mo", "years": "y"}
"""Each choice of `time_unit`, with its short form."""

_MONTHS_IN = {"mo": 1, "y": 12}


@dataclass(frozen=True)
class WithUnit:
    """A time that keeps its unit, and so its meaning when `time_unit` changes."""

    amount: float
    unit: str

    def __str__(self) -> str:
        return f"{exact(self.amount)} {self.unit}"


def in_unit(time: float | WithUnit, time_unit: str) -> float:
    """The time as a number of `time_unit`."""
    if not isinstance(time, WithUnit):
        return time
    unit = UNITS[time_unit]
    # A year is 365 days and a month 30, but nobody means 12.17 months by a year.
    sizes = _MONTHS_IN if {time.unit, unit} <= _MONTHS_IN.keys() else HOURS_IN
    return time.amount * sizes[time.unit] / sizes[unit]


@dataclass(frozen=True)
class Time(Number):
    """Holds a float, or a WithUnit for text such as "36 h"."""

    def parse(self, text: str) -> Any:
        amount, unit = split_time(text)
        amount = self._checked(amount)
        return WithUnit(amount, unit) if unit else amount

    def read(self, stored: object) -> Any:
        return super().read(str(stored) if isinstance(stored, WithUnit) else stored)

    def show(self, value: float | WithUnit) -> str:
        return str(value) if isinstance(value, WithUnit) else super().show(value)

    def brief(self, value: float | WithUnit) -> str:
        return str(value) if isinstance(value, WithUnit) else super().brief(value)

    def store(self, value: float | WithUnit) -> Any:
        return str(value) if isinstance(value, WithUnit) else super().store(value)

    def describe(self) -> str:
        return f"a time{self._range()}, such as 60, 36 h or 6 mo"


SOME_TIME = Time(above=0)
ANY_TIME = Time(minimum=0)
