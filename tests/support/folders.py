"""A firm's folder, and a backend that is opened on it."""

import os
from contextlib import asynccontextmanager

from api_client import Client
from backend.demo.own_files import scenario_from
from backend.features.folders.watching import FolderFeed
from backend.offline import offline_backend
from formats.folder.reader import read_folder
from formats.member_figures import Options


def write(path, *lines):
    """Each version of a file is a second newer than the last, however coarse the file system's clock is."""
    changed = path.stat().st_mtime + 1 if path.exists() else None
    path.write_text("\n".join([*lines, ""]))
    if changed:
        os.utime(path, (changed, changed))


@asynccontextmanager
async def opened(path, firm="ALPFR"):
    """Gives the first administrator's client, and a function that takes the figures that have changed."""
    folder = read_folder(path, Options(), firm)
    async with offline_backend(scenario_from(folder, firm), live=False) as offline:
        client, feed = Client(transport=offline.transport), FolderFeed(folder.watch)
        await client.login("admin1", "demo")
        yield client, lambda: [feed.take_new_files(offline.backend) for _ in range(2)]
