"""Each console asks for the board once a second, and building a statement takes longer than running it."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from backend.core.session import Session

Built = TypeVar("Built")


def built_once(build: Callable[[Session], Built]) -> Callable[[Session], Built]:
    """For statements that depend only on whom the caller stands for."""
    kept: dict[frozenset[str], Built] = {}

    @wraps(build)
    def statement(session: Session) -> Built:
        key = frozenset(session.caller.stands_for)
        if key not in kept:
            kept[key] = build(session)
        return kept[key]

    return statement
