"""Where features plug in. Every module in a package of `backend` is imported, so adding one adds files."""

import importlib
import pkgutil
from collections.abc import Awaitable, Callable, Iterable
from datetime import date
from functools import cache
from types import ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import backend
from domain.board import Notice
from domain.commands import Command
from domain.events import Event

if TYPE_CHECKING:
    from backend.desk import Desk
    from backend.session import Session
    from backend.transaction import Transaction

Handler = Callable[["Transaction", Any], None]
Reaction = Callable[["Transaction", Event], None]
NoticeSource = Callable[["Session"], Iterable[Notice]]
DayEnd = Callable[["Transaction", date], None]
Chore = Callable[["Desk"], None]
Service = Callable[["Desk"], Awaitable[None]]

H = TypeVar("H", bound=Handler)


class Handling(NamedTuple):
    command: type[Command]
    handler: Handler


COMMANDS: dict[str, Handling] = {}
REACTIONS: dict[str, list[Reaction]] = {}
NOTICE_SOURCES: list[NoticeSource] = []
DAY_ENDS: list[DayEnd] = []
CHORES: list[Chore] = []
SERVICES: list[Service] = []


def handles(handler: H) -> H:
    """Handle the command class with which the parameter `command` is annotated."""
    command: type[Command] = handler.__annotations__["command"]
    name = command.model_fields["type"].default
    if name in COMMANDS:
        raise ValueError(f"{name} has two handlers")
    COMMANDS[name] = Handling(command, handler)
    return handler


def reacts_to(*event_types: str) -> Callable[[Reaction], Reaction]:
    """Run in the transaction that emitted the event, after its handler has written its state."""

    def register(reaction: Reaction) -> Reaction:
        for event_type in event_types:
            REACTIONS.setdefault(event_type, []).append(reaction)
        return reaction

    return register


def gives_notices(source: NoticeSource) -> NoticeSource:
    """Add to the console's header. Each console asks once a second, so it must be cheap."""
    NOTICE_SOURCES.append(source)
    return source


def at_end_of_day(step: DayEnd) -> DayEnd:
    """Run once for each business day that has ended, which it is given, on whichever server is first."""
    DAY_ENDS.append(step)
    return step


def chore(work: Chore) -> Chore:
    """Run every few seconds on every server, in a thread. Read first, and write only if something is due."""
    CHORES.append(work)
    return work


def service(work: Service) -> Service:
    """Run as a task for as long as the server does. If it fails, it is started again."""
    SERVICES.append(work)
    return work


@cache
def feature_modules() -> list[ModuleType]:
    """Imports them, which registers all of the above. A module's `router` is served."""
    packages = [each.name for each in pkgutil.iter_modules(backend.__path__, "backend.") if each.ispkg]
    return [
        importlib.import_module(module.name)
        for package in packages
        if package != "backend.migrations"
        for module in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
    ]
