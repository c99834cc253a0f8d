"""The manual in docs/, set out as lines for the Help screen."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import zip_longest

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from rich.cells import chop_cells

from csis_tui.files.places import MANUAL
from csis_tui.reports.lines import Line, Span, fit, paragraph, text_of, width_of, wrap


@dataclass(frozen=True)
class Heading:
    """`source` is the heading as written, in which an analysis is named between backticks."""

    text: str
    source: str
    line: int


@dataclass(frozen=True)
class Topic:
    """One page of the manual. Its first heading is its title."""

    name: str
    lines: list[Line]
    headings: list[Heading]

    @property
    def title(self) -> str:
        return self.headings[0].text

    def find(self, section: str) -> int:
        """The line of the first section whose heading holds this text, or else the top."""
        wanted = section.casefold()
        found = (
            one.line for one in self.headings[1:] if wanted and wanted in one.source.casefold()
        )
        return next(found, 0)


@dataclass(frozen=True)
class Hit:
    """A line that a search found."""

    topic: Topic
    line: int
    text: str


@cache
def topic_names() -> list[str]:
    """Every page, in the order of the contents page."""
    linked = re.findall(r"\]\(([\w-]+)\.md\)", (MANUAL / "index.md").read_text("utf-8"))
    return list(dict.fromkeys(["index", *linked]))


@lru_cache(maxsize=64)
def topic(name: str, width: int) -> Topic:
    """A page, wrapped to a width."""
    source = (MANUAL / f"{name}.md").read_text("utf-8")
    lines: list[Line] = []
    headings = []
    for node in SyntaxTreeNode(MarkdownIt().enable("table").parse(source)).children:
        if node.type == "heading":
            headings.append(Heading(_text(node), node.children[0].content, len(lines)))
        if block := _block(node, width):
            lines += [*block, []]
    return Topic(name, lines[:-1], headings)


def search(words: str, width: int) -> list[Hit]:
    """The lines of the whole manual that hold the words, headings first."""
    wanted, hits = words.casefold().split(), []
    for name in topic_names():
        page = topic(name, width)
        texts = [" ".join(text_of(line).split()) for line in page.lines]
        for index, text in enumerate(texts):
            # The words may run on into the next line.
            both = " ".join(texts[index : index + 2]).casefold()
            if wanted and wanted[0] in text.casefold() and all(word in both for word in wanted):
                hits.append(Hit(page, index, text))
    return sorted(hits, key=lambda hit: all(one.line != hit.line for one in hit.topic.headings))


def _text(node: SyntaxTreeNode) -> str:
    if node.type in ("text", "code_inline", "html_inline"):
        return node.content
    if node.type == "image":
        return ""
    return " " if node.type == "softbreak" else "".join(map(_text, node.children))


def _block(node: SyntaxTreeNode, width: int) -> list[Line]:
    match node.type:
        case "heading":
            return paragraph(_text(node), width, "title" if node.tag == "h1" else "heading")
        case "fence" | "code_block":
            rows = node.content.splitlines()
            pieces = (piece for row in rows for piece in chop_cells(row, width) or [""])
            return [[Span(piece, "code")] for piece in pieces]
        case "bullet_list" | "ordered_list":
            return list(_list(node, width))
        case "table":
            rows_of = (row for part in node.children for row in part.children)
            return list(_table([[_text(cell) for cell in row.children] for row in rows_of], width))
        case _:
            return paragraph(_text(node), width) if _text(node).strip() else []


def _list(node: SyntaxTreeNode, width: int) -> Iterator[Line]:
    for number, item in enumerate(node.children, int(node.attrs.get("start", 1))):
        bullet = f"{number}. " if node.type == "ordered_list" else "- "
        lines = (line for part in item.children for line in _block(part, width - len(bullet)))
        for index, line in enumerate(lines):
            yield [Span(" " * len(bullet) if index else bullet), *line]


def _table(rows: Sequence[Sequence[str]], width: int) -> Iterator[Line]:
    widths = [max(max(map(width_of, column)), 2) for column in zip(*rows, strict=True)]
    while sum(widths) + 2 * len(widths) - 2 > width and max(widths) > 4:
        widths[widths.index(max(widths))] -= 1
    for index, row in enumerate(rows):
        cells = [wrap(text, room) for text, room in zip(row, widths, strict=True)]
        for words in zip_longest(*cells, fillvalue=""):
            text = "  ".join(fit(word, room) for word, room in zip(words, widths, strict=True))
            yield [Span(text, "" if index else "label")]
        if not index:
            yield [Span("  ".join("─" * room for room in widths), "dim")]
