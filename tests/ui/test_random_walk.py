"""Seeded walks of random keys over every kind, at sizes from tiny to large. None may crash."""

import os
import random
import shutil
from pathlib import Path

import pytest

import csis_tui
from csis_tui.files.places import recovery_folder
from csis_tui.ui.commands import Pasted
from csis_tui.ui.screens.importing import ImportScreen
from tests.ui.user import NAMED, User

STEPS = int(os.environ.get("CSIS_WALK_STEPS", "350"))
SEEDS = range(int(os.environ.get("CSIS_WALK_SEEDS", "2")))
KEYS = [*sorted(NAMED), *["enter", "down"] * 6, *["escape"] * 4, *"abcdefgiklmnoprstuvwxy?/ 0129"]
VALUES = [
    "0",
    "-1",
    "1",
    "2",
    "7",
    "0.5",
    "1e15",
    "1e-30",
    "99%",
    "nan",
    "[/]",
    "x=1",
    "漢字é\x1b[2J",
]
SIZES = [(80, 24)] * 4 + [(200, 60), (120, 45), (60, 18), (40, 12), (9, 3)]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "example", ["pump", "b52h", "synthetic_deployment", "power_pack", "slwt", "standby_pair"]
)
def test_no_walk_crashes(example, seed, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", "")  # no real printer
    # The walk may list folders, but reads and writes files only in its own.
    monkeypatch.setattr(
        "csis_tui.ui.screens.file_picker.FilePicker._open", lambda picker: picker.close()
    )
    for module in ("saving", "printing"):
        monkeypatch.setattr(
            f"csis_tui.ui.{module}.typed_path", lambda text: Path(text.replace("/", "_"))
        )
    draw = random.Random(f"{example} {seed}")
    data = csis_tui.load(example)
    csis_tui.save(data.with_value("replications", 4) if data.kind == "fleet" else data, "walk.toml")
    user = User("walk.toml")
    for _ in range(STEPS):
        chance = draw.random()
        if user.shell.session is None and chance < 0.3:
            user = User("walk.toml", user.size)
        elif chance < 0.02:
            user.size = draw.choice(SIZES)
        elif chance < 0.1 and (commands := user.shell.top.commands()):
            user.shell.attempt(draw.choice(commands).action)
        elif chance < 0.2:
            user.press(Pasted(draw.choice(VALUES)), "enter", wait=False)
        else:
            user.press(draw.choice(KEYS), wait=False)
        while user.deliver(0.005 if user.shell.jobs else 0):
            pass
        assert all(line.isprintable() for line in user.screen.split("\n"))
    for job in user.shell.jobs:
        job.cancel()


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("example", [None, "b52h"])
def test_no_walk_through_an_import_crashes(example, seed):
    header = "NSN;Noun;MTBF;Repair time;On hand;Population;Price"
    Path("list.csv").write_text(f"Title\n{header}\n12;[/];1.250;2;n/a;5;TBD\n13;B;900;4;1;6;7\n")
    draw, user = random.Random(seed), User()
    for _ in range(STEPS // 2):
        if not any(isinstance(screen, ImportScreen) for screen in user.shell.screens):
            shutil.rmtree(recovery_folder(), ignore_errors=True)
            user = User(example).press("m", "list", "enter", "down")
        user.size = draw.choice(SIZES)
        user.press(draw.choice(["down", "down", "up", "enter", "pagedown", "1", "end"]))
        assert user.screen.strip()
