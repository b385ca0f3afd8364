"""Turns a function that builds a command into a verb that sends it."""

import inspect
from collections.abc import Awaitable, Callable
from typing import Any

from cli.shared.options import VersionOption
from cli.shared.output import Format, FormatOption
from cli.shared.remote import (
    KeyOption,
    PreviewOption,
    ProfileOption,
    SecondUserOption,
    UrlOption,
    call,
    submit,
)
from domain.commands import Command

_SHARED = [
    inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)
    for name, annotation, default in [
        ("second_user", SecondUserOption, None),
        ("expected_version", VersionOption, None),
        ("preview", PreviewOption, False),
        ("key", KeyOption, None),
        ("profile", ProfileOption, None),
        ("url", UrlOption, None),
        ("format", FormatOption, Format.TABLE),
    ]
]


def sends(build: Callable[..., Command | Awaitable[Command]]) -> Callable[..., None]:
    """Adds the options that all commands share.

    If `build` must look something up first, make it async with `client` as its first parameter.
    """
    looks_up = inspect.iscoroutinefunction(build)
    own = list(inspect.signature(build).parameters.values())[looks_up:]

    def verb(**arguments: Any) -> None:
        shared = {each.name: arguments.pop(each.name) for each in _SHARED}
        builder: Callable[..., Any] = build
        if looks_up:
            command = call(shared["profile"], shared["url"], lambda client: builder(client, **arguments))
        else:
            command = builder(**arguments)
        if (version := shared.pop("expected_version")) is not None:
            command = command.model_copy(update={"expected_version": version})
        submit(command=command, **shared)

    parameters = [*own, *_SHARED]
    vars(verb)["__signature__"] = inspect.Signature(parameters)
    verb.__annotations__ = {each.name: each.annotation for each in parameters}
    verb.__name__, verb.__doc__ = build.__name__, build.__doc__
    return verb
