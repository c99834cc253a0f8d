"""Walk the tokens of an expression, and work out the arithmetic in it.

sum     = product {("+" | "-") product}
product = signed {["*" | "/"] signed}
signed  = {"+" | "-"} atom ["^" {"+" | "-"} atom]
atom    = number ["%"] | name | "(" sum ")"
"""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches

from csis_tui.engine.errors import InputError
from csis_tui.engine.standby.tokens import KEYWORDS, Token, by_any_case, tokenize

MOST_LEVELS = 50

_CLOSING = {"(": ")", "[": "]"}


def error_at(token: Token, message: str) -> InputError:
    """An error that points at a token."""
    return InputError(f"column {token.column}: {message}", column=token.column)


class Reader:
    """A place in an expression. Without `values` each name reads as NaN, for "not known yet"."""

    def __init__(self, text: str, values: Mapping[str, float] | None) -> None:
        self._tokens = tokenize(text)
        self._values = values
        self._spellings = by_any_case(values or ())
        self._place = 0
        self._level = 0

    @property
    def token(self) -> Token:
        """The next token to be read."""
        return self._tokens[self._place]

    def take(self, *texts: str) -> Token | None:
        """Read the next token if it is one of `texts`."""
        return self._advance() if self.token.text in texts else None

    def at_bracket(self) -> bool:
        """Whether a bracket opens here."""
        return self.token.text in _CLOSING

    def at_life(self, skip: int = 0) -> bool:
        """Whether a life starts `skip` tokens on: a keyword, perhaps inside brackets."""
        place = self._place + skip
        while self._tokens[place].text in _CLOSING:
            place += 1
        return self._tokens[place].kind == "keyword"

    def expected(self, wanted: str) -> InputError:
        """The error for finding the next token where `wanted` should be."""
        found = "the end" if self.token.kind == "end" else _quoted(self.token.text)
        return error_at(self.token, f"found {found} where there should be {wanted}.")

    @contextmanager
    def brackets(self, form: str = "") -> Iterator[None]:
        """Read a pair of brackets around the block. `form` shows how they should be filled."""
        hint = f", as in {form}" if form else ""
        if not self.at_bracket():
            raise self.expected(f"an opening bracket{hint}")
        opening = self._advance()
        self._level += 1
        if self._level > MOST_LEVELS:
            raise error_at(
                opening, f"the limit is {MOST_LEVELS} levels of brackets. Nest them less deeply."
            )
        yield
        closing = _CLOSING[opening.text]
        if not self.take(closing):
            raise self.expected(f'"{closing}" to close the bracket at {opening.column}{hint}')
        self._level -= 1

    def number(self) -> float:
        """Read arithmetic, up to the end of its brackets, a comma or the start of a life."""
        total = self._product()
        while sign := self.take("+", "-"):
            term = self._product()
            total = _finite(total + term if sign.text == "+" else total - term, sign)
        return total

    def _advance(self) -> Token:
        self._place += 1
        return self._tokens[self._place - 1]

    def _product(self) -> float:
        product = self._signed()
        while True:
            token = self.token
            if self.take("/"):
                if (divisor := self._signed()) == 0:
                    raise error_at(token, "this divides by zero. Change the divisor.")
                product = _finite(product / divisor, token)
            elif token.text == "*" and self.at_life(skip=1):
                self._advance()
                return product
            elif self.take("*") or token.kind == "name" or self._at_factor_in_brackets():
                product = _finite(product * self._signed(), token)
            else:
                return product

    def _at_factor_in_brackets(self) -> bool:
        return self.at_bracket() and not self.at_life()

    def _sign(self) -> float:
        sign = 1.0
        while token := self.take("+", "-"):
            sign = -sign if token.text == "-" else sign
        return sign

    def _signed(self) -> float:
        sign, base = self._sign(), self._atom()
        if not (caret := self.take("^")):
            return sign * base
        exponent = self._sign() * self._atom()
        try:
            return sign * math.pow(base, exponent)
        except (OverflowError, ValueError):
            message = f"{base:g} to the power {exponent:g} has no usable value. Change either."
            raise error_at(caret, message) from None

    def _atom(self) -> float:
        token = self.token
        if token.kind == "number":
            value = _finite(float(self._advance().text), token)
            return value / 100 if self.take("%") else value
        if token.kind == "name":
            return self._value_of(self._advance())
        if not self.at_bracket():
            raise self.expected("a number or a name")
        with self.brackets():
            return self.number()

    def _value_of(self, token: Token) -> float:
        if self._values is None:
            return math.nan
        name = token.text if token.text in self._values else None
        if name := name or self._spellings.get(token.text.casefold()):
            value = float(self._values[name])
            if not math.isfinite(value):
                raise error_at(token, f"{_quoted(name)} is not a finite number. Give it one.")
            return value
        known = [*self._values, *KEYWORDS] if self.at_bracket() else list(self._values)
        near = get_close_matches(token.text[:40], known, n=1)
        advice = f', or write "{near[0]}" if you meant that' if near else ""
        raise error_at(
            token, f"unknown name {_quoted(token.text)}. Give it a number under values{advice}."
        )


def _finite(value: float, token: Token) -> float:
    if math.isinf(value):
        raise error_at(token, "this number is too large. Use a smaller one.")
    return value


def _quoted(text: str) -> str:
    if not text.isprintable():
        return f"the character U+{ord(text[0]):04X}"
    return f'"{text}"' if len(text) <= 30 else f'"{text[:27]}..."'
