"""An exact account of the shorthand that has no phases: survival as Σ c t^k exp(-r t).

Coefficients and rates are fractions, so partial fractions lose nothing however close the rates.
"""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from math import comb, factorial

import mpmath

_ONE = {(Fraction(0), 0): Fraction(1)}


def _collect(terms):
    total = defaultdict(Fraction)
    for key, coefficient in terms:
        total[key] += coefficient
    return {key: coefficient for key, coefficient in total.items() if coefficient}


def _weighted(*pairs):
    return _collect((key, weight * c) for weight, terms in pairs for key, c in terms.items())


def _times(first, second):
    return _collect(
        ((r + s, j + k), c * d) for (r, j), c in first.items() for (s, k), d in second.items()
    )


def _complement(terms):
    return _weighted((1, _ONE), (-1, terms))


def _density(terms):
    falling = [((r, k), r * c) for (r, k), c in terms.items()]
    return _collect(falling + [((r, k - 1), -k * c) for (r, k), c in terms.items() if k])


def _convolved(first, second):
    for (r, j), c in first.items():
        for (s, k), d in second.items():
            scale = c * d * factorial(j) * factorial(k)
            if r == s:
                yield (r, j + k + 1), scale / factorial(j + k + 1)
                continue
            for rate, power, other, order in ((r, j, s, k), (s, k, r, j)):
                for i in range(power + 1):
                    part = (-1) ** i * comb(order + i, i) / (other - rate) ** (order + i + 1)
                    yield (rate, power - i), scale * part / factorial(power - i)


def _precise(fraction):
    return mpmath.mpf(fraction.numerator) / fraction.denominator


@dataclass(frozen=True)
class Exact:
    """An expression and its survival function, as coefficients by (rate, power)."""

    text: str
    terms: dict

    def __repr__(self):
        return self.text

    def __add__(self, other):
        no_life = 1 - sum(c for (_, power), c in self.terms.items() if not power)
        later = _collect(_convolved(_density(self.terms), other.terms))
        terms = _weighted((1, self.terms), (no_life, other.terms), (1, later))
        return Exact(f"{self.text} + {other.text}", terms)

    def moment(self, order):
        return order * sum(
            c * factorial(k + order - 1) / r ** (k + order) for (r, k), c in self.terms.items()
        )

    @mpmath.workdps(800)
    def at(self, time):
        """Reliability, failure probability and density."""
        time = mpmath.mpf(time)
        decay = {r: mpmath.exp(-_precise(r) * time) for r, _ in self.terms}
        survival, density = (
            sum(_precise(c) * time**k * decay[r] for (r, k), c in terms.items())
            for terms in (self.terms, _density(self.terms))
        )
        return {
            "reliability": float(survival),
            "failure_probability": float(1 - survival),
            "density": float(density),
        }


ZERO = Exact("ZERO", {})


def exp(rate):
    return Exact(f"EXP({rate!r})", {(Fraction(rate), 0): Fraction(1)})


def mix(weight, first, second):
    terms = _weighted((Fraction(weight), first.terms), (1 - Fraction(weight), second.terms))
    return Exact(f"MIX({weight!r} ({first}), (1-{weight!r}) ({second}))", terms)


def repeat(times, life):
    return Exact(f"REPEAT({times}, {life})", reduce(Exact.__add__, [life] * times).terms)


def series(first, second):
    return Exact(f"SERIES({first}, {second})", _times(first.terms, second.terms))


def parallel(first, second):
    both_failed = _times(_complement(first.terms), _complement(second.terms))
    return Exact(f"PARALLEL({first}, {second})", _complement(both_failed))


def k_of_n(needed, count, life):
    failed = _complement(life.terms)
    cases = (
        (comb(count, up), reduce(_times, [life.terms] * up + [failed] * (count - up)))
        for up in range(needed, count + 1)
    )
    return Exact(f"KOFN({needed}, {count}, {life})", _weighted(*cases))


_RATES = (1.0, 1.0, 1.0 + 1e-9, 1.0 + 2e-9, 0.5, 2.0, 1e-6, 1e-3, 1e3, 1e6)


def random_life(random, parts):
    """A life of about `parts` parts, whose rates repeat, nearly repeat and lie far apart."""
    if parts <= 1:
        life = exp(random.choice(_RATES))
        return mix(0.95, life, ZERO) if random.random() < 0.25 else life
    form, left = random.randrange(7), random.randint(1, parts - 1)
    if form == 0:
        return repeat(random.randint(2, 3), random_life(random, parts // 2))
    if form == 1:
        return k_of_n(random.randint(1, 3), 3, random_life(random, parts // 2))
    first, second = random_life(random, left), random_life(random, parts - left)
    if form == 2:
        return mix(random.choice((0.5, 0.3, 1e-12)), first, second)
    return {3: series, 4: parallel}.get(form, Exact.__add__)(first, second)
