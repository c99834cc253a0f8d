"""CSIS: a planner for spares, kits and maintenance policies. See docs/python.md."""

import importlib
from typing import TYPE_CHECKING, Any

__version__ = "1.0.0"

if TYPE_CHECKING:
    from csis_tui.api import *  # noqa: F403


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that importing the engine or starting a command does not load it all.
    api = importlib.import_module("csis_tui.api")
    if name not in (*api.__all__, "__all__"):
        raise AttributeError(f"module 'csis_tui' has no attribute {name!r}")
    return getattr(api, name)
