"""What has been released keeps working: its files open whole, and its names stay.

`samples/format_1/names.json` lists the figures, tables and columns of each analysis of each frozen
sample. Names may be added to the product, and never taken away.
"""

import json
import shutil
import tomllib
from pathlib import Path

import pytest

import csis_tui
from csis_tui.files.exporting import export
from csis_tui.files.places import recovery_folder
from tests.stored import to_stored
from tests.ui.user import User

FROZEN = Path(__file__).parent / "samples" / "format_1"
NAMES = json.loads((FROZEN / "names.json").read_text("utf-8"))


def test_a_format_1_kit_still_holds_the_deck_that_it_came_from():
    exported = export(csis_tui.load(FROZEN / "kit_from_deck.toml"), "dyna-metric")
    assert exported.content == (FROZEN.parent / "B52.DM").read_bytes()


@pytest.mark.parametrize("kind", NAMES)
def test_a_format_1_file_opens_whole(kind):
    path = FROZEN / f"{kind}.toml"
    written = tomllib.loads(path.read_text("utf-8"))
    data = csis_tui.load(path)
    assert {"format": 1, "kind": data.kind, **to_stored(data)} == written
    assert not [problem for problem in csis_tui.check(data) if problem.severity == "error"]


def test_a_format_1_recovery_file_is_restored():
    recovery_folder().mkdir(parents=True)
    shutil.copy(FROZEN / "recovery.toml", recovery_folder())
    assert User().press("r").data["mtbf"] == 1000


@pytest.mark.parametrize(
    ("kind", "analysis"), [(kind, analysis) for kind in NAMES for analysis in NAMES[kind]]
)
def test_released_names_are_still_in_the_json(kind, analysis):
    report = csis_tui.run(csis_tui.load(FROZEN / f"{kind}.toml"), analysis)
    document, promised = json.loads(csis_tui.render(report, "json")), NAMES[kind][analysis]
    assert document["answered"]
    assert set(promised["figures"].split()) <= set(document["figures"])
    for table, columns in promised["tables"].items():
        assert set(columns.split()) <= set(document["tables"][table][0])
