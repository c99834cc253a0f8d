"""Cut the text of an expression into numbers, names, keywords and signs."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

KEYWORDS = ("EXP", "MIX", "ZERO", "REPEAT", "SERIES", "PARALLEL", "KOFN")

_PIECE = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    # A Greek letter after a Latin one starts a new name: pλ is p times λ.
    r"|(?P<name>[^\W\d](?:(?!(?<=[A-Za-z])[α-ωΑ-Ωµ])\w)*)"
    r"|(?P<sign>\*\*|\S)"
)
_OPENING = re.compile(r"\s*[(\[]")
_SPELLINGS = {"**": "^", "×": "*", "·": "*", "÷": "/", "−": "-", "–": "-"}


@dataclass(frozen=True)
class Token:
    """A piece of the text and its column, from 1. Keywords are in capitals."""

    kind: Literal["number", "name", "keyword", "sign", "end"]
    text: str
    column: int


def tokenize(text: str) -> list[Token]:
    """Every piece of `text`, then an end mark. Any text can be cut; the parser judges it."""
    tokens: list[Token] = []
    for match in _PIECE.finditer(text):
        piece, column = match.group(), match.start() + 1
        if match.lastgroup == "number":
            tokens.append(Token("number", piece.replace("−", "-"), column))
        elif match.lastgroup == "name":
            tokens.extend(_words(piece, column, bool(_OPENING.match(text, match.end()))))
        else:
            tokens.append(Token("sign", _SPELLINGS.get(piece, piece), column))
    return [*tokens, Token("end", "", len(text.rstrip()) + 1)]


def _words(word: str, column: int, before_bracket: bool) -> Iterator[Token]:
    """A name, a keyword, or a weight written hard against its keyword, as in pEXP(λ) or qZERO."""
    for keyword in KEYWORDS:
        weight, ending = word[: -len(keyword)], word[-len(keyword) :]
        if ending.upper() != keyword or weight.endswith("_"):
            continue
        joined = (ending == keyword or len(weight) == 1) if keyword == "ZERO" else before_bracket
        if weight and joined:
            yield Token("name", weight, column)
        if joined or not weight:
            yield Token("keyword", keyword, column + len(weight))
            return
    yield Token("name", word, column)


def by_any_case(names: Collection[str]) -> dict[str, str]:
    """Names by their case-folded form. Of two that differ only in case, the first is kept."""
    return {name.casefold(): name for name in reversed(list(names))}


def names_in(text: str, known: Collection[str] = ()) -> dict[str, set[str]]:
    """The names that `text` uses, in order, each with the keywords that it stands directly inside.

    A name is spelt as in `known` if it is there. The text need not be a finished expression.
    """
    spellings = by_any_case(known)
    uses: dict[str, set[str]] = {}
    inside = [""]
    for before, token in pairwise([Token("end", "", 0), *tokenize(text)]):
        if token.text in ("(", "["):
            inside.append(before.text if before.kind == "keyword" else inside[-1])
        elif token.text in (")", "]") and len(inside) > 1:
            inside.pop()
        elif token.kind == "name":
            usual = spellings.setdefault(token.text.casefold(), token.text)
            uses.setdefault(token.text if token.text in known else usual, set()).add(inside[-1])
    return uses
