from contextlib import AsyncExitStack

import pytest

from tests.support.arp import set_limit
from tests.support.console import Console
from tests.support.snapshots import NamedFile, Screenshot

SIZES = [(80, 24), (120, 40)]


@pytest.fixture
async def open_console(make_world):
    """`await open_console(world, "alp1")`. The world comes first, so it outlives its consoles."""
    async with AsyncExitStack() as stack:
        yield lambda *arguments, **options: stack.enter_async_context(Console(*arguments, **options))


@pytest.fixture
async def console(world, open_console):
    return await open_console(world)


@pytest.fixture
def snapshot(snapshot, monkeypatch):
    """`snap_compare` builds on this fixture, and picks its storage class right after it."""
    monkeypatch.setattr("pytest_textual_snapshot.SVGImageExtension", NamedFile)
    return snapshot


@pytest.fixture
def snapshot_screen(snap_compare):
    """Compare the screen at both sizes with tests/snapshots/NAME-WxH.svg."""

    async def compare(console, name, sizes=SIZES):
        before = console.app.size
        for width, height in sizes:
            await console.resize(width, height)
            NamedFile.name = f"{name}-{width}x{height}"
            assert snap_compare(Screenshot(console.svg())), f"{NamedFile.name} differs:\n{console.text}"
        await console.resize(*before)

    return compare


@pytest.fixture
async def troubled(world):
    """NOVLO is halted by a breach, and ORBAM is close to a slowdown."""
    await set_limit(world, amount=40_000_000)
    await set_limit(world, level=3, amount=50_000_000)
    await set_limit(world, member="ORBAM", level=2, amount=10_000_000, delay_ms=500)
    for step in range(8):
        world.clock.advance(seconds=10)
        figures = {"NOVLO": 31_140_000 + 3_000_000 * step, "ORBAM": 7_600_000 + 100_000 * step}
        await world["feed"].post_figures([{"member": id, "total_margin": tmr} for id, tmr in figures.items()])
    return world
