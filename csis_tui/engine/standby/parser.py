"""Read the reliability shorthand (Repicky 1981), with REPEAT, SERIES, PARALLEL and KOFN added.

life = term {"+" term}
term = EXP(rate) | ZERO | MIX(weight life, ...) | REPEAT(n, life) | KOFN(k, n, life)
     | SERIES(life, ...) | PARALLEL(life, ...) | (life)
"""

import math
from collections.abc import Callable, Mapping

from csis_tui.engine.errors import InputError
from csis_tui.engine.standby.arithmetic import Reader, error_at
from csis_tui.engine.standby.life import (
    MOST_PHASES,
    ZERO,
    Exponential,
    Life,
    copies,
    group,
    mixture,
    succession,
)
from csis_tui.engine.standby.tokens import Token

MOST_CHARACTERS = 10_000

_MAX_COPIES = 1_000_000
_SLOWEST_RATE, _FASTEST_RATE = 1e-30, 1e30
_WEIGHT_TOLERANCE = 1e-9


def parse(text: str, values: Mapping[str, float]) -> Life:
    """The life that `text` describes. Every InputError carries the column of its cause."""
    return _whole(text, values)


def check_syntax(text: str) -> None:
    """Raise the InputError that `text` would give whatever values its names have."""
    _whole(text, None)


def _whole(text: str, values: Mapping[str, float] | None) -> Life:
    if len(text) > MOST_CHARACTERS:
        raise InputError(
            f"column {MOST_CHARACTERS + 1}: the limit is {MOST_CHARACTERS:,} characters. "
            "Shorten it with REPEAT or with names.",
            column=MOST_CHARACTERS + 1,
        )
    reader = Reader(text, values)
    life = _life(reader)
    if reader.token.kind != "end":
        raise reader.expected('"+" and another life, or nothing more')
    return life


def _life(reader: Reader) -> Life:
    parts = [_term(reader)]
    phases = parts[0].phases
    while reader.take("+"):
        start = reader.token
        parts.append(_term(reader))
        phases += parts[-1].phases
        _check_phases(phases, start)
    return succession(parts)


def _term(reader: Reader) -> Life:
    if reader.take("ZERO"):
        return ZERO
    if reader.at_bracket():
        with reader.brackets():
            return _life(reader)
    if not (keyword := reader.take(*_FORMS)):
        raise reader.expected("a life: EXP, MIX, ZERO, REPEAT, SERIES, PARALLEL or KOFN")
    form, read_inside = _FORMS[keyword.text]
    with reader.brackets(form):
        life = read_inside(reader, keyword)
    _check_phases(life.phases, keyword)
    return life


def _check_phases(phases: int, token: Token) -> None:
    if phases > MOST_PHASES:
        raise error_at(
            token,
            f"this passes the limit of {MOST_PHASES:,} phases (states that the system can be in). "
            "Use fewer lives in a row or side by side.",
        )


def _exponential(reader: Reader, keyword: Token) -> Life:
    start = reader.token
    rate = reader.number()
    if rate <= 0:
        raise error_at(
            start, f"the rate is {rate:g}, and a rate must be positive. Make it above 0."
        )
    if rate < _SLOWEST_RATE or rate > _FASTEST_RATE:
        limits = f"{_SLOWEST_RATE:g} to {_FASTEST_RATE:g}"
        raise error_at(start, f"the rate {rate:g} is past the limit. Give a rate from {limits}.")
    # Unknown rates count as equal, which needs the fewest phases.
    return Exponential(1.0 if math.isnan(rate) else rate)


def _mix(reader: Reader, keyword: Token) -> Life:
    weights: list[float] = []
    parts: list[Life] = []
    while not parts or reader.take(","):
        weights.append(_weight(reader))
        parts.append(_life(reader))
    if reader.token.text not in (")", "]"):
        raise reader.expected("a comma or a closing bracket, as in MIX(p X, q Y)")
    total = math.fsum(weights)
    if abs(total - 1) > _WEIGHT_TOLERANCE:
        raise error_at(
            keyword,
            f"the weights of this MIX sum to {total:.10g}. Make them sum to 1, "
            "as 1/3 and 2/3 or p and (1-p) do.",
        )
    return ZERO if math.isnan(total) else mixture(parts, weights)


def _weight(reader: Reader) -> float:
    start = reader.token
    if reader.at_life():
        raise reader.expected("a weight, as in MIX(0.9 EXP(rate), 0.1 ZERO)")
    weight = reader.number()
    if weight < -_WEIGHT_TOLERANCE or weight > 1 + _WEIGHT_TOLERANCE:
        raise error_at(
            start, f"the weight is {weight:.10g}. Weights lie from 0 to 1 and must sum to 1."
        )
    # Rounding can leave 1 - 0.9 - 0.1 just under zero.
    return 0.0 if weight < 0 else weight


def _count(reader: Reader, what: str, least: int) -> int | None:
    """A whole number and the comma after it; None if it rests on a name that has no value yet."""
    start = reader.token
    count = reader.number()
    if not reader.take(","):
        raise reader.expected(f"a comma after {what}")
    if math.isnan(count):
        return None
    if count < least or abs(count - round(count)) > 1e-9:
        raise error_at(start, f"{what} is {count:.10g}. Give a whole number, {least} or more.")
    return round(count)


def _repeat(reader: Reader, keyword: Token) -> Life:
    times = _count(reader, "the count of REPEAT", least=0)
    return succession([_life(reader)], times or 0)


def _k_of_n(reader: Reader, keyword: Token) -> Life:
    start = reader.token
    needed = _count(reader, "k of KOFN", least=1)
    count = _count(reader, "n of KOFN", least=1)
    part = _life(reader)
    if needed is None or count is None:
        return part
    if needed > count:
        raise error_at(start, f"KOFN needs {needed:g} of only {count:g}. Make k no more than n.")
    _check_phases(count - needed + 1, keyword)
    if count > _MAX_COPIES:
        raise error_at(start, f"the limit for n of KOFN is {_MAX_COPIES:,}. Use fewer copies.")
    return copies(part, needed, count)


def _group(reader: Reader, keyword: Token) -> Life:
    parts = [_life(reader)]
    while reader.take(","):
        parts.append(_life(reader))
    return group(parts, needs_all=keyword.text == "SERIES")


_FORMS: dict[str, tuple[str, Callable[[Reader, Token], Life]]] = {
    "EXP": ("EXP(1/1440)", _exponential),
    "MIX": ("MIX(p X, q Y)", _mix),
    "REPEAT": ("REPEAT(n, X)", _repeat),
    "KOFN": ("KOFN(k, n, X)", _k_of_n),
    "SERIES": ("SERIES(X, Y)", _group),
    "PARALLEL": ("PARALLEL(X, Y)", _group),
}
