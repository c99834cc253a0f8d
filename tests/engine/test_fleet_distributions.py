"""The samplers against textbook moments, and the streams against chance."""

import math

import numpy as np
import pytest
from pytest import approx

from csis_tui.engine.fleet import distributions as laws
from csis_tui.engine.fleet.renewal import mean_time, wears_out
from csis_tui.engine.fleet.streams import Sampler, advance, open_streams, uniforms

DRAWS = 100_000
# The inverse Mills ratio φ(1) / Φ(1), for a normal cut off one sd below its mean.
MILLS = math.exp(-0.5) / math.sqrt(2 * math.pi) / (0.5 + math.erf(0.5**0.5) / 2)
MOMENTS = [
    (laws.Fixed(3), 3, 0),
    (laws.Normal(200, 25), 200, 625),
    (laws.Normal(7, 0), 7, 0),
    (laws.Normal(10, 10), 10 + 10 * MILLS, 100 * (1 - MILLS - MILLS**2)),
    (laws.Lognormal(275, 40), 275, 1600),
    (laws.Lognormal(10, 8), 10, 64),
    (laws.Exponential(350), 350, 350**2),
    (laws.Weibull(100, 2), 50 * math.sqrt(math.pi), 100**2 * (1 - math.pi / 4)),
    (laws.Gamma(60, 0.5), 60, 7200),
    (laws.Erlang(3, 60), 60, 1200),
    (laws.Uniform(10, 40), 25, 75),
    # Equal mixtures of uniforms: on 10-20 and 20-60; then on 0-10 and 10-20.
    (laws.Empirical((10, 20, 60), (0, 0.5, 1)), 27.5, (100 + 1600) / 24 + 12.5**2),
    (laws.Empirical((10, 20), (0.5, 1)), 10, 400 / 12),
]


@pytest.mark.parametrize(("law", "mean", "variance"), MOMENTS, ids=str)
def test_each_sampler_has_its_textbook_mean_and_variance(law, mean, variance):
    times = Sampler([law]).draw(np.zeros(DRAWS, int), open_streams(1, np.arange(DRAWS)))
    squares = (times - mean) ** 2
    assert times.min() >= 0
    assert times.mean() == approx(mean, abs=4 * math.sqrt(variance / DRAWS))
    assert squares.mean() == approx(variance, abs=4 * squares.std() / math.sqrt(DRAWS))
    assert mean_time(law) == approx(mean, rel=1e-4)


def test_a_sampler_of_many_families_gives_what_each_would_alone():
    mixed = [law for law, _, _ in MOMENTS]
    which, streams = np.arange(130) % len(mixed), open_streams(5, np.arange(130))
    alone = [mixed[n].quantile(u) for n, u in zip(which, uniforms(streams), strict=True)]
    assert Sampler(mixed).draw(which, streams) == approx(alone, rel=1e-14)


def test_the_generator_gives_the_reference_outputs_of_splitmix64():
    streams = np.array([1234567], dtype=np.uint64)
    for expected in (6457827717110365317, 3203168211198807973, 9817491932198370423):
        streams = advance(streams)
        assert uniforms(streams)[0] == approx(expected / 2**64, abs=2**-52)


def test_neighbouring_streams_and_draws_are_uncorrelated():
    count = np.arange(DRAWS)
    first = open_streams(1, 0, count, 0)
    others = [open_streams(2, 0, count, 0), open_streams(1, 1, count, 0), advance(first)]
    others += [open_streams(1, 0, count + 1, 0), open_streams(1, 0, count, 1)]
    others.append(open_streams(1, count, 0, 0))
    correlations = np.corrcoef([uniforms(streams) for streams in (first, *others)])[0, 1:]
    assert np.abs(correlations).max() < 4 / math.sqrt(DRAWS)


@pytest.mark.parametrize(
    ("life", "rises"),
    [
        (laws.Exponential(10), False),
        (laws.Weibull(10, 1), False),
        (laws.Weibull(10, 0.7), False),
        (laws.Weibull(10, 1.05), True),
        (laws.Gamma(10, 0.9), False),
        (laws.Gamma(10, 1.1), True),
        (laws.Erlang(1, 10), False),
        (laws.Erlang(2, 10), True),
        (laws.Normal(10, 2), True),
        (laws.Normal(10, 0), True),
        (laws.Uniform(0, 10), True),
        (laws.Lognormal(275, 40), True),
        (laws.Lognormal(10, 100), False),
    ],
    ids=str,
)
def test_wear_out_follows_the_known_shape_of_each_hazard(life, rises):
    assert wears_out(life) is rises
