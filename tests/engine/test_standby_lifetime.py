import math
import random

import mpmath
import pytest

from csis_tui.engine.errors import CancelledError
from csis_tui.engine.standby import lifetime, stepping
from csis_tui.engine.standby.lifetime import Lifetime
from csis_tui.engine.standby.parser import parse
from tests.engine.standby_oracle import exp, random_life, repeat


def life_of(text):
    return Lifetime(parse(text, {}))


def close(value, rel=1e-10):
    return pytest.approx(float(value), rel=rel, abs=1e-290)


@pytest.fixture(params=["squaring", "stepping"])
def either_method(request, monkeypatch):
    if request.param == "stepping":
        monkeypatch.setattr(lifetime, "_MAX_SQUARED_NODES", 0)


def test_repicky_three_different_rates():
    assert life_of("EXP(.5)+EXP(.6)+EXP(.7)").at(2).reliability == pytest.approx(
        0.88262530, abs=1e-8
    )


def test_repicky_five_equal_rates():
    assert round(life_of("+".join(["EXP(.5)"] * 5)).at(2).reliability, 10) == 0.9963401532


def assert_exact(exact, times):
    life = life_of(exact.text)
    for time in times:
        result, wanted = life.at(time), exact.at(time)
        assert result.reliability == close(wanted["reliability"])
        assert result.failure_probability == close(wanted["failure_probability"])
        if min(result.reliability, wanted["density"] * time) > 1e-12:
            assert result.hazard == close(wanted["density"] / wanted["reliability"])
    assert life.mean == close(exact.moment(1))
    assert life.standard_deviation**2 == close(exact.moment(2) - exact.moment(1) ** 2)
    for share in (0.1, 0.5):
        time = life.quantile(share)
        reached = exact.at(time)["failure_probability"]
        assert reached == close(share) if time else reached >= share


@pytest.mark.usefixtures("either_method")
@pytest.mark.parametrize("seed", range(20))
def test_random_expressions_match_exact_partial_fractions(seed):
    exact = random_life(random.Random(seed), parts=5)
    mean = float(exact.moment(1))
    assert_exact(exact, [mean * 1e-7, mean, mean * 30])


@pytest.mark.usefixtures("either_method")
@pytest.mark.parametrize(
    "exact",
    [
        repeat(6, exp(0.5)) + repeat(4, exp(0.7)),
        exp(1.0) + exp(1 + 1e-9) + exp(1 + 2e-9) + exp(1 - 1e-9) + exp(1 + 1e-15),
        repeat(3, exp(1e6) + exp(1.0) + exp(1e-6)),
        exp(1e-15) + exp(1e15) + exp(1e-15),
    ],
    ids=["repeated", "nearly equal", "widely spread", "thirty powers of ten apart"],
)
def test_hard_rates_match_exact_partial_fractions(exact):
    assert_exact(exact, [1e-5, 2.0, float(exact.moment(1)), 40 * float(exact.moment(1))])


@pytest.mark.parametrize(
    ("count", "time"), [(150, 2.0), (150, 900.0), (600, 100.0), (600, 1900.0), (5000, 4800.0)]
)
def test_long_chains_match_the_incomplete_gamma_function_in_both_tails(count, time):
    result = life_of(f"REPEAT({count}, EXP(1))").at(time)
    assert result.failure_probability == close(mpmath.gammainc(count, 0, time, regularized=True))
    assert result.reliability == close(mpmath.gammainc(count, time, regularized=True))


def test_many_spares_that_may_be_dead_on_arrival_are_a_binomial_mix_of_gamma_lives():
    wanted = sum(
        math.comb(200, good) * mpmath.gammainc(good, 80, regularized=True) / 2**200
        for good in range(1, 201)
    )
    assert life_of("REPEAT(200, MIX(.5 EXP(1), .5 ZERO))").at(80).reliability == close(wanted)


def test_a_large_stiff_parallel_system_fails_when_each_part_has():
    rates = [7.0**power for power in range(9)]
    life = life_of(f"PARALLEL({', '.join(f'EXP({rate})' for rate in rates)})")
    wanted = math.prod(-math.expm1(-rate * 1e-6) for rate in rates)
    assert life.at(1e-6).failure_probability == close(wanted)


def test_k_of_n_with_parts_that_may_not_start_is_binomial():
    each = mpmath.mpf(0.999) * mpmath.exp(-0.04)
    wanted = mpmath.betainc(960, 41, 0, each, regularized=True)
    life = life_of("KOFN(960, 1000, MIX(.999 EXP(.01), .001 ZERO))")
    assert life.at(4).reliability == close(wanted)


@pytest.mark.usefixtures("either_method")
def test_the_curve_agrees_with_single_times():
    life = life_of("REPEAT(8, EXP(1) + MIX(.5 EXP(1000), .5 ZERO))")
    curve = life.curve(20.0, 21)
    assert [point.time for point in curve] == list(range(21))
    for point in curve:
        assert point.reliability == close(life.at(point.time).reliability)


@pytest.mark.usefixtures("either_method")
def test_long_after_the_end_nothing_survives_and_there_is_no_hazard():
    result = life_of("REPEAT(3, EXP(1e9))").at(1e15)
    assert (result.reliability, result.failure_probability, result.hazard) == (0, 1, None)


def test_zero_has_no_life():
    life = life_of("ZERO")
    assert (life.mean, life.standard_deviation, life.quantile(0.5)) == (0, 0, 0)
    assert life.at(0).failure_probability == life.at(5).failure_probability == 1


def test_b10_life_is_zero_when_a_tenth_never_start():
    assert life_of("MIX(.9 EXP(1), (1-.9) ZERO)").quantile(0.1) == 0


def test_the_median_is_found_when_the_mean_is_far_from_it():
    median = life_of("MIX(.9 EXP(1e20), .1 EXP(1e-20))").quantile(0.5)
    assert median == close(math.log(9 / 4) / 1e20)


def test_the_pade_factors_multiply_to_the_exponential_within_their_reach():
    for z in (-stepping._REACH, -1.0, 0.0, 2.0, stepping._REACH):
        product = math.prod(f.constant + (f.residue / (f.pole - z)).real for f in stepping._FACTORS)
        assert product == close(math.exp(z), rel=1e-13)


def test_a_large_life_can_be_cancelled():
    def cancel(share_done):
        raise CancelledError

    with pytest.raises(CancelledError):
        life_of("REPEAT(500, EXP(1))").at(500, cancel)
