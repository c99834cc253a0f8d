"""Compare `standby` with exact partial fractions, and long chains with the gamma function."""

import random

import mpmath

from csis_tui.engine.standby.lifetime import Lifetime
from csis_tui.engine.standby.parser import parse
from tests.engine.standby_oracle import random_life

EXPRESSIONS = 300


def errors(result, reliability, failure_probability):
    pairs = ((result.reliability, reliability), (result.failure_probability, failure_probability))
    return [(abs(ours / float(exact) - 1), float(exact)) for ours, exact in pairs if exact > 1e-290]


def report(title, found):
    worst, smallest = max(error for error, _ in found), min(exact for _, exact in found)
    print(f"{title}: largest relative error {worst:.1e}, smallest chance {smallest:.0e}")


def random_expressions():
    found, largest = [], 0
    for seed in range(EXPRESSIONS):
        exact = random_life(random.Random(seed), parts=4 + seed % 5)
        life = parse(exact.text, {})
        lifetime, largest = Lifetime(life), max(largest, life.phases)
        for share_of_mean in (1e-7, 1e-2, 1, 30, 300):
            time = share_of_mean * lifetime.mean
            wanted = exact.at(time)
            found += errors(lifetime.at(time), wanted["reliability"], wanted["failure_probability"])
    report(f"{EXPRESSIONS} expressions of up to {largest} phases", found)


def long_chains():
    lifetime = Lifetime(parse("REPEAT(5000, EXP(1))", {}))
    found = []
    for time in (2900, 4000, 4500, 5000, 5500, 6500, 7900):
        tails = (mpmath.gammainc(5000, *ends, regularized=True) for ends in ((time,), (0, time)))
        found += errors(lifetime.at(time), *tails)
    report("5,000 equal phases", found)


@mpmath.workdps(40)
def stiff_chain():
    """The fast half's gamma density lies within ten standard deviations of 0.0025."""
    lifetime = Lifetime(parse("REPEAT(2500, EXP(1) + EXP(1e6))", {}))

    def tail(time, late):
        def integrand(x):
            density = mpmath.exp(2499 * mpmath.log(x) - x - mpmath.loggamma(2500))
            ends = (time - x / 10**6,) if late else (0, time - x / 10**6)
            return density * mpmath.gammainc(2500, *ends, regularized=True)

        nodes = range(2000, 3101, 20)
        return 20 * sum(integrand(mpmath.mpf(x)) for x in nodes)

    found = []
    for time in (1500, 2500, 4000):
        found += errors(lifetime.at(time), tail(time, late=True), tail(time, late=False))
    report("5,000 phases, rates a million times apart", found)


if __name__ == "__main__":
    random_expressions()
    long_chains()
    stiff_chain()
