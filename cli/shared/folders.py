"""For verbs that read a firm's folder."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from cli.shared.output import say
from formats.reading import reading

if TYPE_CHECKING:
    from formats.folder.contents import Contents

# A smaller file is read before anyone starts to wonder.
_LARGE_BYTES = 500_000


@contextmanager
def announce(path: Path, contents: "Contents") -> Iterator[None]:
    """Says what a file is taken for, and how far the reading of a large one has got."""
    say(f"{contents.capitalize() + ':':<18}{path}")
    shown, on_terminal = 0, sys.stderr.isatty()

    def progress(done: int, total: int) -> None:
        nonlocal shown
        percent = 100 * done // total
        if percent >= shown + (1 if on_terminal else 25):
            shown = percent
            print(f"{percent:>21} %", end="\r" if on_terminal else "\n", file=sys.stderr, flush=True)

    try:
        with reading(progress=progress if path.stat().st_size > _LARGE_BYTES else None):
            yield
    finally:
        if shown and on_terminal:
            print(" " * 23, end="\r", file=sys.stderr)
