"""The real Textual app, driven by keys alone."""

import asyncio

from csis_tui.files.library import Library
from csis_tui.ui.app import CsisApp
from tests.ui.user import keys_of, words_of

EXAMPLE_1 = (
    *("1440", "enter", "80", "enter", "3", "enter", "0.5", "enter", "20", "enter", "down"),
    *("85%", "enter", "30 d", "enter", "100", "enter", "0.02", "enter", "$1,000", "enter"),
)


async def press(pilot, *words):
    """Press keys, wait for the work that they start, and give the words that Textual shows."""
    await pilot.press(*keys_of(words))
    await pilot.pause()
    while pilot.app.shell.jobs or pilot.app.frame_is_due:
        await pilot.pause(0.01)
    view = pilot.app.view
    return words_of("\n".join(view.render_line(y).text for y in range(view.size.height)))


def test_size_a_part_open_each_graph_save_quit_and_reopen(library):
    async def first_visit():
        app = CsisApp(Library(library))
        async with app.run_test(size=(80, 24)) as pilot:
            assert "MTBF is empty" in await press(pilot, "n", "enter")
            screen = await press(pilot, *EXAMPLE_1)
            assert "3 spares" in screen
            assert "order 7" in screen
            assert "Discard 0 ▇▇▇▇▇▆▆▆▅▄▁ 1" in screen
            assert "Parts failed: 4 █ Probability: 0.06080" in await press(
                pilot, "g", "enter", "right"
            )
            assert "or fewer: 0.87658" in await press(pilot, "escape", "g", "down", "enter")
            screen = await press(pilot, "escape", "g", "down", "down", "enter")
            assert "MTBF (h): 1,440 █ Safety factor: 87.7%" in screen
            for field in ("MTTR", "Population", "Discard proportion"):
                assert f"3 spares against {field}" in await press(pilot, "down")
            screen = await press(pilot, "escape", "g", "down", "down", "down", "enter")
            assert "Level needed: 3" in screen
            screen = await press(pilot, "escape", "g", "up", "enter", "lead", "enter", "enter")
            assert "against Lead time" in screen
            assert "Saved to" in await press(pilot, "escape", "s", "[/] pump [mm]", "enter")
            await pilot.press("q")
        assert app.return_code == 0

    async def second_visit():
        async with CsisApp(Library(library)).run_test(size=(80, 24)) as pilot:
            assert "> [/] pump [mm] spares pump_mm.toml" in await press(pilot)
            screen = await press(pilot, "enter")
            assert "[/] pump [mm] (spares)" in screen
            assert "Hold 3 spares" in screen
            await pilot.resize_terminal(200, 60)
            assert "Cumulative distribution" in await press(pilot)

    asyncio.run(first_visit())
    asyncio.run(second_visit())
