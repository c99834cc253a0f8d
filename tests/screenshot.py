"""Write docs/screenshot.svg from the running app: python -m tests.screenshot"""

import asyncio
import os
import re
import tempfile
from pathlib import Path

from csis_tui.files.library import Library
from csis_tui.files.places import EXAMPLES, MANUAL
from csis_tui.files.toml_file import open_file
from csis_tui.ui.app import CsisApp


async def main(folder):
    os.environ["CSIS_STATE"] = folder
    app = CsisApp(Library(Path(folder)), open_file(EXAMPLES / "pump.toml"))
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.press(*["down"] * 6)
        await pilot.pause(1)
        picture = app.export_screenshot(title="csis pump")
    # The picture would otherwise fetch its font from the web.
    picture = re.sub(r"@font-face \{.*?\}", "", picture, flags=re.DOTALL)
    picture = picture.replace("Fira Code,", "DejaVu Sans Mono, Menlo, Consolas,")
    (MANUAL / "screenshot.svg").write_text(picture, "utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        asyncio.run(main(name))
