"""The forms that a report can be written in."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass

from csis_tui.reports.model import Report


@dataclass(frozen=True)
class Format:
    """`module` holds `render_<name>`. It is imported on use, to keep commands quick to start."""

    suffix: str
    description: str
    module: str


FORMATS = {
    "text": Format(".txt", "Text file", "text"),
    "html": Format(".html", "Web page with charts", "html"),
    "xlsx": Format(".xlsx", "Excel workbook", "xlsx"),
    "csv": Format(".csv", "CSV file", "data"),
    "json": Format(".json", "JSON file", "data"),
}


def format_of(file_name: str, otherwise: str = "text") -> str:
    """The format that a file's name asks for, if it does."""
    endings = {entry.suffix: name for name, entry in FORMATS.items()} | {".htm": "html"}
    return next(
        (name for end, name in endings.items() if file_name.lower().endswith(end)), otherwise
    )


def render(report: Report, format: str = "text") -> bytes:
    """The report as the bytes of a file in one of FORMATS."""
    module = importlib.import_module(f"csis_tui.reports.{FORMATS[format].module}")
    renderer: Callable[[Report], str | bytes] = getattr(module, f"render_{format}")
    content = renderer(report)
    return content if isinstance(content, bytes) else content.encode("utf-8", "replace")
