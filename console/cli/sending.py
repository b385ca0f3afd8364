"""Makes a verb of a function that builds a command."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any

from console.cli.output import Format, FormatOption
from console.cli.remote import KeyOption, PreviewOption, ProfileOption, UrlOption, submit
from domain.commands import Command

_OPTIONS = [
    inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, default=default)
    for name, annotation, default in (
        ("preview", PreviewOption, False),
        ("key", KeyOption, None),
        ("format", FormatOption, Format.TABLE),
        ("profile", ProfileOption, None),
        ("url", UrlOption, None),
    )
]


def sends(build: Callable[..., Command]) -> Callable[..., None]:
    """Adds the options that every such verb has, and submits what `build` returns."""

    @wraps(build)
    def verb(
        *, preview: bool, key: str | None, format: Format, profile: str | None, url: str | None, **own: Any
    ) -> None:
        submit(profile, url, build(**own), format, preview=preview, key=key)

    own = inspect.signature(build).parameters.values()
    verb.__dict__["__signature__"] = inspect.Signature([*own, *_OPTIONS])
    verb.__annotations__ = {each.name: each.annotation for each in (*own, *_OPTIONS)}
    return verb
