"""What holds for every file that a verb or a dialog reads, so that no reader has to pass it along.

The settings follow a task and the threads that `asyncio.to_thread` starts for it.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

# Called with the work done and the work in all.
Progress = Callable[[int, int], None]


class Reading(NamedTuple):
    # Is told what a reader left out or doubts, such as a column that it did not use.
    warn: Callable[[str], None] = logging.getLogger("riskdesk.files").warning
    progress: Progress | None = None
    skip_hidden_rows: bool = False


_DEFAULT = Reading()
_current = ContextVar("reading", default=_DEFAULT)


def current() -> Reading:
    return _current.get()


@contextmanager
def reading(**changes: Any) -> Iterator[None]:
    """Changes fields of `Reading` for the block."""
    token = _current.set(current()._replace(**changes))
    try:
        yield
    finally:
        _current.reset(token)


@contextmanager
def collected_warnings(*, pass_on: bool = False) -> Iterator[list[str]]:
    """Gathers the block's warnings in a list. They go nowhere else, unless they are to be passed on."""
    warnings: list[str] = []
    outer = current()

    def collect(text: str) -> None:
        warnings.append(text)
        if pass_on:
            outer.warn(text)

    with reading(warn=collect):
        yield warnings


def warn(file: object, text: str) -> None:
    current().warn(f"{file}: {text}")
