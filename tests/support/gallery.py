"""Pictures of the real console on the demo's market, with a fixed clock and seed. See scripts/pictures."""

import asyncio
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from console.shell.settings import Settings
from tests.docs import tutorial
from tests.support import key_table
from tests.support.console import Console
from tests.support.process import ROOT
from tests.support.world import SqliteFiles, World
from themes.theme import BUILT_IN

PICTURES = ROOT / "docs" / "pictures"
# Name: scenario, user, size, keys.
SCENES = {
    "overview": ("shift", "alp1", (132, 36), ""),
    "limits": ("shift", "alp1", (100, 28), "2e60m"),
    "todo": ("shift", "alp1", (100, 24), "T"),
    "chart": ("shift", "alp1", (110, 32), "C+"),
    "raise": ("shift", "alp1", (100, 28), "+\n\nCollateral received\n"),
    "events": ("shift", "alp1", (100, 28), "3k"),
    "stop": ("shift", "alp1", (100, 28), "jSMargin call not met\nalp2\ndemo\n"),
    "approvals": ("shift", "alp2", (100, 24), "4"),
    "tsl": ("shift", "nov1", (110, 32), "5"),
    "pretrade": ("shift", "alp1", (110, 32), "6"),
    "waterfall": ("default", "ops1", (110, 32), "7"),
}


async def draw_manual(worlds):
    PICTURES.mkdir(exist_ok=True)
    for name, (scenario, user, size, keys) in SCENES.items():
        if name == "approvals":
            await worlds[scenario]["alp1"].do("stop_member", member="ORBAM", reason="Margin call not met")
        async with Console(worlds[scenario], user, size) as console:
            await console.type(keys)
            (PICTURES / f"{name}.svg").write_text(console.svg(), "utf-8")
    key_table.PAGE.write_text(key_table.page_of_keys(), "utf-8")


async def draw_tutorial(world):
    async with Console(world, "alp1", tutorial.SIZE) as console:
        async for picture in tutorial.play(console):
            picture.write_text(console.svg(), "utf-8")


async def draw_everything(worlds, folder):
    for look in (*BUILT_IN, "ascii"):
        settings = Settings(ascii=True) if look == "ascii" else Settings(theme=look)
        for scenario, panes in (("shift", "1234568"), ("default", "7")):
            async with Console(worlds[scenario], "ops1", (80, 24), settings=settings) as console:
                for pane in panes:
                    await console.press(pane)
                    for tab in range(len(console.shell.views_of(console.shell.pane))):
                        (folder / f"{look}-{pane}-{tab + 1}.svg").write_text(console.svg(), "utf-8")
                        await console.press("tab")


async def main():
    with TemporaryDirectory() as scratch:
        files = SqliteFiles(Path(scratch))
        with (
            closing(World(files.fresh("shift"), "shift")) as shift,
            closing(World(files.fresh("default"), "default")) as default,
        ):
            await shift.run_market(40)
            worlds = {"shift": shift, "default": default}
            await (draw_everything(worlds, Path(sys.argv[1])) if sys.argv[1:] else draw_manual(worlds))
        if not sys.argv[1:]:
            with closing(World(files.fresh("shift"), "shift")) as untouched:
                await draw_tutorial(untouched)


if __name__ == "__main__":
    asyncio.run(main())
