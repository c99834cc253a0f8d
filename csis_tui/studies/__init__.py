"""The kinds of data set. Each is a module here that exports STUDY."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

from csis_tui.engine.errors import InputError

if TYPE_CHECKING:
    from csis_tui.studies.frame import Study

KINDS = {
    "spares": "How many spares of one part to hold, and when to order",
    "kit": "How many systems stay up on a kit, and what to buy",
    "shelf": "How many spares, when they also fail on the shelf",
    "fleet": "What a maintenance policy and its workshops cost",
    "standby": "Whether a system and its spares last the mission",
}
"""Each kind, with the question that it answers."""


def study_of(kind: str) -> Study:
    """The study of a kind. It is imported here, so the library opens without loading numpy."""
    if kind not in KINDS:
        raise InputError(f'There is no kind "{kind[:40]}". Choose from {", ".join(KINDS)}.')
    study: Study = importlib.import_module(f"{__name__}.{kind}").STUDY
    return study
