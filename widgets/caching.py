"""A cache for drawing functions whose arguments seldom change."""

from collections import deque
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_KEPT = 3


def cache_last_calls(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A cache of a few calls, whose arguments need only be equal and not hashable."""
    last: deque[tuple[Any, Result]] = deque(maxlen=_KEPT)

    @wraps(function)
    def call(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        for given, result in last:
            if given == (arguments, options):
                return result
        last.appendleft(((arguments, options), function(*arguments, **options)))
        return last[0][1]

    return call
