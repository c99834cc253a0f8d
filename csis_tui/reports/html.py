"""A report as one web page that needs nothing else: no script, no font, no network."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from csis_tui.reports import svg
from csis_tui.reports.model import Chart, Figure, Report, Table
from csis_tui.reports.styles import Cell, Style, interval, show
from csis_tui.reports.svg import safe

# About how many characters of a table fit across a printed page.
_UPRIGHT, _SIDEWAYS = 112, 160
_WRAPPED_TEXT = 28
_MANY_COLUMNS = 10
# Further charts come after the tables, so as not to bury them.
_LEADING_CHARTS = 2
# Colours that stay apart for the colour-blind, each with a dash that stays apart in grey.
_SERIES = (
    ("#0b62a4", "none"),
    ("#d55e00", "7 3"),
    ("#00875f", "2 3"),
    ("#a8487f", "9 3 2 3"),
    ("#b88600", "none"),
    ("#3a9ad0", "7 3"),
    ("#333", "2 3"),
    ("#6f4fc4", "9 3 2 3"),
)
_STYLE = """
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact }
body { font: 15px/1.45 system-ui, "Segoe UI", Arial, sans-serif; color: #1b232b; background: #fff;
  max-width: 64em; margin: 0 auto; padding: 2em 1.5em; overflow-wrap: break-word }
h1 { font-size: 1.5em; margin: 0 }
h2 { font-size: 1.05em; margin: 1.8em 0 .5em; break-after: avoid }
header p, .note, dt, .legend { color: #4d5a66 }
header p { margin: 0 }
.answer, .warning { margin: .8em 0; padding: .6em .9em; border-left: 4px solid }
.answer { font-size: 1.2em; font-weight: 600; background: #edf4fa; border-color: #0b62a4 }
.warning, .unanswered { background: #fdf4e3; border-color: #b86e00 }
.note { margin: .4em 0 }
dl { display: grid; margin: 1em 0 }
dl div, figure, tr { break-inside: avoid }
dd { margin: 0 }
.figures { grid-template-columns: repeat(auto-fill, minmax(11em, 1fr)); gap: .6em }
.figures div { border: 1px solid #d5dce2; border-radius: 4px; padding: .45em .7em }
.figures dt { font-size: .85em }
.figures dd { font-size: 1.2em; font-weight: 600 }
.inputs { grid-template-columns: repeat(auto-fill, minmax(19em, 1fr)); gap: 0 2.5em; margin: 0 }
.inputs div { display: flex; justify-content: space-between; gap: 1em; padding: .2em 0;
  border-bottom: 1px solid #e4e9ed }
.inputs dd { min-width: 0 }
.inputs .long { grid-column: 1 / -1; justify-content: start }
.charts { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(21em, 100%), 1fr));
  gap: 1.2em 2em; margin-top: 1.6em }
figure { margin: 0; max-width: 40em }
figcaption { font-weight: 600; margin-bottom: .3em }
figure > svg { display: block; width: 100% }
.legend { display: flex; flex-wrap: wrap; gap: 0 1.2em; font-size: .85em }
.legend svg { width: 28px; height: 10px; margin-right: .4em }
text { font-size: 11px; fill: #4d5a66; text-anchor: middle }
.end { text-anchor: end }
.grid { stroke: #e4e9ed }
.axis { stroke: #7b8791 }
.whisker { stroke: #1b232b }
.line { fill: none; stroke: currentColor; stroke-width: 2; stroke-linejoin: round }
.band { fill: currentColor; opacity: .16 }
.target { stroke: #b3261e; stroke-width: 1.3; stroke-dasharray: 4 3 }
rect, circle { fill: currentColor }
.scroll { overflow-x: auto; margin-bottom: 1em }
table { border-collapse: collapse; font-size: .88em; font-variant-numeric: tabular-nums }
th, td { padding: .22em .6em; text-align: right; border-bottom: 1px solid #e4e9ed }
th { vertical-align: bottom; border-bottom: 2px solid #7b8791 }
td { white-space: nowrap; vertical-align: top }
.text, .prose { text-align: left }
td.prose { white-space: normal; min-width: 14em; overflow-wrap: anywhere }
.bar { width: 11em; vertical-align: middle }
.bar i { display: block; height: .75em; background: #6fa6d0 }
@page { margin: 14mm }
@page sideways { size: landscape }
@media print {
  body { font-size: 9.5pt; max-width: none; padding: 0 }
  table { font-size: 7.5pt }
  .scroll { overflow: visible }
  .sideways { page: sideways }
}
""" + "".join(
    f".s{index} {{ color: {colour} }} .s{index} .line {{ stroke-dasharray: {dash} }}\n"
    for index, (colour, dash) in enumerate(_SERIES)
)


@dataclass(frozen=True)
class _Shown:
    """A column as it is printed: about `width` characters wide, in the CSS class `look`."""

    label: str
    cells: list[str]
    look: str
    width: int


def render_html(report: Report) -> str:
    """The answer, figures, charts, tables and inputs, fit to print or to brief from."""
    heading = f"{report.name}: {report.title}" if report.name else report.title
    alone = len(report.tables) == 1 and not (report.charts or report.figures)
    only_wide_table = alone and len(report.tables[0].columns) > _MANY_COLUMNS
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        '<meta http-equiv="Content-Security-Policy"'
        " content=\"default-src 'none'; style-src 'unsafe-inline'\">",
        f"<title>{safe(heading)}</title>\n<style>{_STYLE}</style>\n</head>",
        # With nothing to go above it, a table turned sideways would leave page 1 nearly empty.
        '<body class="sideways">' if only_wide_table else "<body>",
        *_opening(report),
        *_charts(report.charts[:_LEADING_CHARTS]),
        *(line for table in report.tables for line in _table(table)),
        *_charts(report.charts[_LEADING_CHARTS:]),
        *_inputs(report),
        *(line for table in report.input_tables for line in _table(table)),
        "</body>\n</html>\n",
    ]
    return "\n".join(lines)


def _opening(report: Report) -> Iterator[str]:
    subtitle = f"<p>{safe(report.title)}</p>" if report.name else ""
    yield f"<header><h1>{safe(report.name or report.title)}</h1>{subtitle}</header>"
    yield f'<p class="answer{"" if report.answered else " unanswered"}">{safe(report.summary)}</p>'
    yield from (f'<p class="warning"><b>Warning.</b> {safe(one)}</p>' for one in report.warnings)
    if report.figures:
        yield f'<dl class="figures">{"".join(map(_figure, report.figures))}</dl>'
    yield from (f'<p class="note">{safe(note)}</p>' for note in report.notes)


def _figure(figure: Figure) -> str:
    return f"<div><dt>{safe(figure.label)}</dt><dd>{safe(figure.text)}</dd></div>"


def _charts(charts: Sequence[Chart]) -> Iterator[str]:
    if charts:
        yield '<div class="charts">'
        for chart in charts:
            yield f"<figure><figcaption>{safe(chart.title)}</figcaption>{svg.draw(chart)}"
            yield f'<div class="legend">{svg.legend(chart)}</div></figure>'
        yield "</div>"


def _inputs(report: Report) -> Iterator[str]:
    if report.inputs:
        yield '<h2>Inputs</h2>\n<dl class="inputs">'
        for one in report.inputs:
            look = ' class="long"' if len(one.text) > _WRAPPED_TEXT else ""
            yield f"<div{look}><dt>{safe(one.label)}</dt><dd>{safe(one.text)}</dd></div>"
        yield "</dl>"


def _table(table: Table) -> Iterator[str]:
    columns = list(_columns(table))
    sideways = sum(column.width for column in columns) > _UPRIGHT
    yield '<section class="sideways">' if sideways else "<section>"
    yield f"<h2>{safe(table.title)}</h2>"
    for block in _blocks(columns):
        looks = [f' class="{column.look}"' if column.look else "" for column in block]
        labels = "".join(
            f"<th{look}>{one.label}</th>" for one, look in zip(block, looks, strict=True)
        )
        yield f'<div class="scroll"><table>\n<thead><tr>{labels}</tr></thead>\n<tbody>'
        for row in zip(*(column.cells for column in block), strict=True):
            cells = (f"<td{look}>{cell}</td>" for cell, look in zip(row, looks, strict=True))
            yield f"<tr>{''.join(cells)}</tr>"
        yield "</tbody></table></div>"
    yield "</section>" if columns else '<p class="note">None.</p></section>'


def _blocks(columns: list[_Shown]) -> list[list[_Shown]]:
    """Columns too many for paper go on in further blocks, each with those that name the row."""
    ranked = len(columns) > 1 and not columns[0].look and columns[1].look and columns[0].width < 8
    names = columns[: 2 if ranked else 1]
    blocks = [list(names)] if columns else []
    for column in columns[len(names) :]:
        if sum(one.width for one in blocks[-1]) + column.width > _SIDEWAYS:
            blocks.append(list(names))
        blocks[-1].append(column)
    return blocks


def _columns(table: Table) -> Iterator[_Shown]:
    """The columns that hold anything, each simulated one with its interval."""
    names = {column.name for column in table.columns}
    for column in table.columns:
        if column.name.endswith("_ci") and column.name.removesuffix("_ci") in names:
            continue
        values = table.column(column.name)
        texts = [show(value, column.style) for value in values]
        if f"{column.name}_ci" in names:
            spreads = table.column(f"{column.name}_ci")
            texts = [
                f"{text} {interval(spread, column.style)}" if text and _is_size(spread) else text
                for text, spread in zip(texts, spreads, strict=True)
            ]
        if longest := max(map(len, texts), default=0):
            look = "" if column.style is not Style.TEXT else "text"
            look = "prose" if longest > _WRAPPED_TEXT else look
            word = max(map(len, column.label.split()), default=0)
            width = max(min(longest, _WRAPPED_TEXT), word) + 2
            yield _Shown(safe(column.label), list(map(safe, texts)), look, width)
        if longest and column.name == table.bar:
            yield _Shown("", _bars(values), "bar", 20)


def _is_size(value: Cell) -> bool:
    return isinstance(value, int | float) and math.isfinite(value) and value >= 0


def _bars(values: list[float]) -> list[str]:
    sizes = [value if _is_size(value) else 0 for value in values]
    longest = max(sizes) or 1
    return [f'<i style="width:{size / longest:.1%}"></i>' for size in sizes]
