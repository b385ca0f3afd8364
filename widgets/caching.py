"""A cache for drawing functions whose arguments seldom change."""

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


def cache_last_call(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """A cache of one call, whose arguments need only be equal and not hashable."""
    last: list[Any] = []

    @wraps(function)
    def call(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        if not last or last[0] != (arguments, options):
            last[:] = (arguments, options), function(*arguments, **options)
        result: Result = last[1]
        return result

    return call
