import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from csis_tui.engine.errors import InputError
from csis_tui.engine.standby.life import Exponential
from csis_tui.engine.standby.lifetime import Lifetime
from csis_tui.engine.standby.network import build_network
from csis_tui.engine.standby.parser import check_syntax, parse
from csis_tui.engine.standby.tokens import KEYWORDS, names_in

VALUES = {"λ": 0.5, "lam": 0.5, "a": 3.0, "b": 5.0, "p": 0.75, "n": 2.0, "t_zero": 4.0}


@pytest.mark.parametrize(
    ("rate", "value"),
    [
        ("2λ", 1),
        ("2*lam", 1),
        ("2 LAM", 1),
        ("a+b", 8),
        ("1/1440", 1 / 1440),
        ("2a+b", 11),
        ("a(b-1)", 12),
        ("(a+1)[b−1]", 16),
        ("b-a-1", 1),
        ("1/2λ", 0.25),
        ("pλ", 0.375),
        ("5E-4", 0.0005),
        ("10^-3", 0.001),
        ("-2**2+b", 1),
        ("--a", 3),
        ("2×a·b", 30),
        ("50%", 0.5),
        ("t_zero", 4),
    ],
)
def test_rates_are_ordinary_arithmetic(rate, value):
    assert parse(f"EXP({rate})", VALUES) == Exponential(value)


@pytest.mark.parametrize(
    "text",
    [
        "MIX[(1-p)EXP(λ), p(EXP(λ) + EXP(λ))]",
        "mix((1-p)*exp[λ],p*[Exp(λ)+Exp(λ)])",
        "MIX(1-p EXP(λ), pEXP(λ) + EXP(λ))",
        " MIX( .25exp(λ),\n 75% ((EXP(λ)) + ZERO + EXP(λ)), 0 ZERO ) ",
    ],
)
def test_repicky_notation_is_accepted_as_written(text):
    assert parse(text, VALUES) == parse("MIX(0.25 EXP(0.5), 0.75 (EXP(0.5) + EXP(0.5)))", {})


def test_a_weight_may_touch_zero():
    assert parse("MIX(pZERO, .25EXP(1))", VALUES) == parse("MIX(.75 ZERO, .25 EXP(1))", {})


def test_a_weight_that_rounds_just_below_zero_is_zero():
    assert parse("MIX(.9 EXP(1), .1 EXP(2), (1-.9-.1) EXP(3))", {}).phases == 2


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("", 1, "a life"),
        ("EXP(1) +", 9, "found the end"),
        ("EXP(1", 6, "close the bracket at 4"),
        ("EXP(1]", 6, "close the bracket at 4"),
        ("EXP(1))", 7, "nothing more"),
        ("EXP 1", 5, "opening bracket"),
        ("EXP(1 440)", 7, "440"),
        ("EXP()", 5, "a number or a name"),
        ("EXP(1) + WEIBULL(2)", 10, "WEIBULL"),
        ("EXP(2 lamb)", 7, 'unknown name "lamb".*"lam"'),
        ("EXP(0)", 5, "rate must be positive"),
        ("EXP(1) + EXP(a-b)", 14, "rate is -2"),
        ("EXP(1e40)", 5, "past the limit"),
        ("EXP(1e999)", 5, "too large"),
        ("EXP(1/(a-3))", 6, "divides by zero"),
        ("EXP(9^999)", 6, "no usable value"),
        ("EXP(1\x00)", 6, "U[+]0000"),
        ("ZERO + MIX(.5 EXP(1), .4 ZERO)", 8, "weights of this MIX sum to 0.9"),
        ("MIX(1.5 EXP(1), -.5 ZERO)", 5, "weight is 1.5"),
        ("MIX(EXP(1), ZERO)", 5, "a weight"),
        ("MIX(.5 EXP(1) .5 ZERO)", 15, "a comma"),
        ("REPEAT(2.5, EXP(1))", 8, "whole number"),
        ("KOFN(3, 2, EXP(1))", 6, "k no more than n"),
        ("KOFN(0, 2, EXP(1))", 6, "1 or more"),
        ("KOFN(2e6, 2e6, EXP(1))", 6, "1,000,000"),
        ("REPEAT(5001, EXP(1))", 1, "5,000 phases"),
        ("REPEAT(1e300, REPEAT(5000, EXP(1)))", 1, "5,000 phases"),
        ("REPEAT(5000, EXP(1)) + EXP(1)", 24, "5,000 phases"),
        ("KOFN(1, 1e9, EXP(1))", 1, "5,000 phases"),
        ("SERIES(REPEAT(99, EXP(1)), REPEAT(99, EXP(2)))", 1, "5,000 phases"),
        pytest.param("(" * 50 + "EXP(1)" + ")" * 50, 54, "50 levels", id="deep life"),
        pytest.param("EXP" + "(" * 5000, 54, "50 levels", id="deep rate"),
        pytest.param("EXP(1)+" * 1500, 10_001, "10,000 characters", id="long"),
        ("__import__('os')", 1, "a life"),
    ],
)
def test_a_refusal_names_its_cause_and_its_column(text, column, cause):
    with pytest.raises(InputError, match=f"^column {column}: .*{cause}") as refusal:
        parse(text, VALUES)
    assert refusal.value.column == column


def test_expressions_at_the_limits_are_accepted():
    assert parse("(" * 49 + "EXP(1)" + ")" * 49, {}).phases == 1
    assert parse("EXP(" + "-" * 9994 + "1)", {}).phases == 1
    assert parse("REPEAT(1e300, REPEAT(1e300, ZERO))", {}).phases == 0
    assert parse("REPEAT(5000, EXP(1))", {}).phases == 5000


def test_equal_parts_side_by_side_are_counted_not_multiplied():
    assert parse(f"PARALLEL({','.join(['EXP(1)'] * 40)})", {}) == parse("KOFN(1,40,EXP(1))", {})


def test_syntax_is_judged_before_names_have_values():
    check_syntax("REPEAT(n, KOFN(k, 3, MIX(p EXP(1/(a-b)), .1 ZERO)))")
    with pytest.raises(InputError, match="column 10"):
        check_syntax("EXP(x) + x")


def test_names_are_listed_once_in_order_even_in_unfinished_text():
    names = names_in("MIX(pEXP(2(λ)+Rate), (1-P) repeat(RATE, 1e3", ["rate"])
    assert list(names.items()) == [("p", {"MIX"}), ("λ", {"EXP"}), ("rate", {"EXP", "REPEAT"})]


def test_names_that_differ_in_case_stay_apart_when_both_have_values():
    assert parse("EXP(A-a)", {"a": 1, "A": 3}) == Exponential(2)


PIECES = [*KEYWORDS, *"()[],+-*/^%. ", *VALUES, "0", "1", "2", ".5", "1e308", "x", "EXP(1)"]
NUMBERS = st.sampled_from(["1", "2", "n", "a", "λ", "1e-9", "b-a", "0", "x"])
LIVES = st.recursive(
    st.just("ZERO") | NUMBERS.map("EXP({})".format),
    lambda lives: st.builds(
        str.format,
        st.sampled_from(
            [
                "{0} + {1}",
                "MIX(p {0}, (1-p) {1})",
                "SERIES({0}, {1})",
                "PARALLEL[{0}, {1}]",
                "REPEAT({2}, {0})",
                "KOFN({2}, 3, {0})",
            ]
        ),
        lives,
        lives,
        NUMBERS,
    ),
    max_leaves=5,
)
DAMAGED = st.builds(
    lambda text, place, cut, piece: text[:place] + piece + text[place + cut :],
    LIVES,
    st.integers(0, 40),
    st.integers(0, 2),
    st.sampled_from(PIECES),
)


@settings(max_examples=250)
@given(st.text() | st.lists(st.sampled_from(PIECES)).map("".join) | LIVES | DAMAGED)
def test_any_text_gives_a_result_or_a_located_message(text):
    try:
        life = parse(text, VALUES)
    except InputError as error:
        assert 1 <= error.column <= len(text) + 1
        assert str(error).startswith(f"column {error.column}: ")
        return
    check_syntax(text)
    assert sum(not node.is_junction for node in build_network(life).nodes[1:]) <= life.phases
    result = Lifetime(life).at(1.0)
    assert 0 <= result.reliability <= 1
    assert math.isclose(result.reliability + result.failure_probability, 1)
