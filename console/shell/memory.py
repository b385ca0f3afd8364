"""What comes back at the next start: the pane, each table's filter and order, and the commands typed."""

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from widgets.table import Query

KEPT_COMMANDS = 100


@dataclass
class Memory:
    pane: int | None = None
    view: str = ""
    # By the pane's number and the view's title, as in `2 Limits`.
    queries: dict[str, Query] = field(default_factory=dict)
    # Oldest first.
    commands: list[str] = field(default_factory=list)

    def add_command(self, text: str) -> None:
        self.commands = [*(one for one in self.commands if one != text), text][-KEPT_COMMANDS:]


class MemoryStore:
    """One file for each server and user. A file that cannot be read or written costs only the convenience."""

    def __init__(self, folder: Path, server: str) -> None:
        self._folder, self._server = folder, server

    def _path(self, user: str) -> Path:
        return self._folder / f"{hashlib.sha256(f'{self._server} {user}'.encode()).hexdigest()[:16]}.json"

    def load(self, user: str) -> Memory:
        try:
            kept = json.loads(self._path(user).read_text("utf-8"))
            queries = {
                name: Query(str(one["filter"]), one["sort"] and str(one["sort"]), bool(one["descending"]))
                for name, one in kept["queries"].items()
            }
            return Memory(int(kept["pane"]), str(kept["view"]), queries, list(map(str, kept["commands"])))
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return Memory()

    def save(self, user: str, memory: Memory) -> None:
        path = self._path(user)
        partial = path.with_suffix(f".{os.getpid()}")
        with suppress(OSError):
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            partial.write_text(json.dumps(asdict(memory)), "utf-8")
            partial.replace(path)
