"""What the features have registered with the decorators of `hooks.py`."""

from collections import defaultdict
from collections.abc import Awaitable, Callable, Iterable
from dataclasses import dataclass, field
from types import ModuleType
from typing import NamedTuple

from fastapi import APIRouter

from domain.board import Notice
from domain.commands import Command


class Handling(NamedTuple):
    command: type[Command]
    handler: Callable[..., None]
    # Tells whether a command is to be staged. None if it never is.
    is_heavy: Callable[..., bool] | None = None


@dataclass
class Registry:
    commands: dict[str, Handling] = field(default_factory=dict)
    reactions: dict[str, list[Callable[..., None]]] = field(default_factory=dict)
    notice_sources: list[Callable[..., Iterable[Notice]]] = field(default_factory=list)
    day_ends: list[Callable[..., None]] = field(default_factory=list)
    periodic_jobs: list[Callable[..., None]] = field(default_factory=list)
    preloads: dict[str, list[Callable[..., None]]] = field(default_factory=dict)
    services: list[Callable[..., Awaitable[None]]] = field(default_factory=list)
    routers: list[APIRouter] = field(default_factory=list)

    def add(self, module: ModuleType) -> None:
        """Take in the module's decorated functions, and its `router` if it has one."""
        for register in DECLARED[module.__name__]:
            register(self)
        if hasattr(module, "router"):
            self.routers.append(module.router)


# By module. Importing a module only declares its hooks, so the order of imports decides nothing.
DECLARED: dict[str, list[Callable[[Registry], None]]] = defaultdict(list)
