"""The decorators with which a feature plugs in. They run in the order of `backend/wiring.py`."""

from collections.abc import Awaitable, Callable, Iterable
from datetime import date
from typing import Any, TypeVar

from backend.core.backend import Backend
from backend.core.registry import DECLARED, Handling, Registry
from backend.core.resources import Worker
from backend.core.session import Session
from backend.core.transaction import Transaction
from domain.board import Notice
from domain.commands import Command
from domain.events import Event

Reaction = Callable[[Transaction, Event], None]
NoticeSource = Callable[[Session], Iterable[Notice]]
DayEnd = Callable[[Transaction, date], None]
PeriodicJob = Callable[[Backend], None]
Service = Callable[[Backend], Awaitable[None]]

# Up to this many items, a command is quick enough to run under the write lock.
MANY_ITEMS = 25

F = TypeVar("F", bound=Callable[..., Any])
H = TypeVar("H", bound=Callable[[Transaction, Any], None])


def _declare(function: F, register: Callable[[Registry], None]) -> F:
    DECLARED[function.__module__].append(register)
    return function


def handles(handler: H) -> H:
    """Handle the command class with which the parameter `command` is annotated."""
    return _declare_handler(handler, None)


def has_many_items(session: Session, command: Command) -> bool:
    return sum(len(value) for value in vars(command).values() if isinstance(value, list)) > MANY_ITEMS


def handles_heavy(when: Callable[[Session, Any], bool] = has_many_items) -> Callable[[H], H]:
    """Like `handles`. When `when` holds, the command is staged in a worker process: see `staging.py`."""
    return lambda handler: _declare_handler(handler, when)


def _declare_handler(handler: H, is_heavy: Callable[[Session, Any], bool] | None) -> H:
    command: type[Command] = handler.__annotations__["command"]
    name = command.model_fields["type"].default

    def register(registry: Registry) -> None:
        if name in registry.commands:
            raise ValueError(f"{name} has two handlers")
        registry.commands[name] = Handling(command, handler, is_heavy)

    return _declare(handler, register)


def reacts_to(*event_types: str) -> Callable[[Reaction], Reaction]:
    """Run in the transaction that emitted the event, after its handler has written its state."""

    def declare(reaction: Reaction) -> Reaction:
        def register(registry: Registry) -> None:
            for event_type in event_types:
                registry.reactions.setdefault(event_type, []).append(reaction)

        return _declare(reaction, register)

    return declare


def gives_notices(source: NoticeSource) -> NoticeSource:
    """Add to the console's header. Each console asks once a second, so it must be cheap."""
    return _declare(source, lambda registry: registry.notice_sources.append(source))


def at_end_of_day(step: DayEnd) -> DayEnd:
    """Run once for each business day that has ended, on whichever server notices first."""
    return _declare(step, lambda registry: registry.day_ends.append(step))


def periodic_job(job: PeriodicJob) -> PeriodicJob:
    """Run every few seconds on every server, in a thread. Read first, and write only if something is due."""
    return _declare(job, lambda registry: registry.periodic_jobs.append(job))


def preloads(worker: Worker) -> Callable[[PeriodicJob], PeriodicJob]:
    """Run when that worker process starts, before its first request."""
    return lambda job: _declare(job, lambda registry: registry.preloads.setdefault(worker, []).append(job))


def service(work: Service) -> Service:
    """Run as a task for as long as the server does. If it fails, it is started again."""
    return _declare(work, lambda registry: registry.services.append(work))
