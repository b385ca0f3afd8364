"""Sends an organisation's open alerts to its addresses, and again to others if they stay open."""

import asyncio
import logging
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from anyio import CapacityLimiter, to_thread
from sqlalchemy import ColumnElement, case, func, select

from backend.core import hash_chain
from backend.core.alert_routes import Receiver, receivers_of
from backend.core.backend import Backend
from backend.core.hooks import gives_notices, service
from backend.core.session import Session
from backend.db.tables import events, open_alerts, users
from backend.features.notifications import delivery, messages
from domain.base import HOUSE
from domain.board import Notice
from domain.errors import Unavailable
from domain.events import EVERYONE, Severity
from domain.rights import Role

log = logging.getLogger("riskdesk.alerts")

LOOK_AGAIN_SECONDS = 1
LISTED = 20

_WORST_FIRST = case({each.value: -rank for rank, each in enumerate(Severity)}, value=events.c.severity)


class Due(NamedTuple):
    message: messages.Message
    last_seq: int


@service
async def send_alerts(backend: Backend) -> None:
    started = backend.clock()
    async with asyncio.TaskGroup() as tasks:
        for receiver in receivers_of(backend.settings.alerts):
            tasks.create_task(_serve(backend, receiver, started))


async def _serve(backend: Backend, receiver: Receiver, started: datetime) -> None:
    # A thread of its own, so that a service which hangs holds up neither requests nor other receivers.
    in_thread = partial(to_thread.run_sync, limiter=CapacityLimiter(1), abandon_on_cancel=True)
    is_open = False
    while True:
        with suppress(Unavailable):
            if not is_open:
                await in_thread(delivery.open_queue, backend, receiver.name, started)
                is_open = True
            await in_thread(send_due, backend, receiver)
        await asyncio.sleep(LOOK_AGAIN_SECONDS)


def send_due(backend: Backend, receiver: Receiver) -> None:
    lease = delivery.take_lease(backend, receiver.name, partial(_due, receiver))
    if lease is None:
        return
    if error := messages.send(receiver, lease.due.message):
        log.warning("alerts were not sent, and are tried again", extra={"to": receiver.name, "cause": error})
    delivered = None if error else lease.due.last_seq
    delivery.release_lease(backend, lease, delivered, error, receiver.route.fold_seconds)


def _due(receiver: Receiver, session: Session, delivered: int) -> Due | None:
    if delivered >= session.head.seq:
        return None
    route = receiver.route
    wanted = [
        events.c.seq == open_alerts.c.seq,
        open_alerts.c.seq > delivered,
        _open_for(session, route.organisation),
        events.c.severity.in_(route.severity.and_worse()),
    ]
    if receiver.is_escalation:
        wanted.append(events.c.at <= session.now - timedelta(minutes=route.escalate_minutes))
    summary = select(events.c.severity, func.count(), func.max(events.c.seq)).group_by(events.c.severity)
    if not (rows := session.rows(summary.where(*wanted))):
        return None
    worst = session.rows(select(events).where(*wanted).order_by(_WORST_FIRST, events.c.seq).limit(LISTED))
    counts = {Severity(severity): count for severity, count, _ in rows}
    message = messages.fold(receiver, list(map(hash_chain.from_row, worst)), counts)
    return Due(message, max(last for *_, last in rows))


def _open_for(session: Session, organisation: str) -> ColumnElement[bool]:
    own = open_alerts.c.organisation == organisation
    # Fetched whole: a half-read result would hold SQLite's connection on this snapshot until it is freed.
    roles = session.connection.scalars(select(users.c.roles).filter_by(organisation=organisation)).all()
    if organisation == HOUSE or not any(Role.HOUSE_ADMINISTRATOR in each for each in roles):
        return own
    # The firm of a one-firm installation stands for the house, so it gets what only the house would.
    readers = (func.coalesce(each, "") for each in (events.c.reader, events.c.second_reader))
    first, second = (each.not_in([organisation, EVERYONE]) for each in readers)
    return own | ((open_alerts.c.organisation == HOUSE) & first & second)


@gives_notices
def alerts_fail(session: Session) -> Iterator[Notice]:
    """The cause stays in the server's log, because it may name a host."""
    caller, notices = session.caller, []
    for receiver in receivers_of(session.settings.alerts):
        organisation = receiver.route.organisation
        if caller.is_house and organisation != HOUSE and not session.find_member(organisation):
            notices.append(f"alerts are set for {organisation}, which is no member")
        elif (caller.is_house or caller.organisation == organisation) and delivery.lasting_failure(
            session, receiver.name
        ):
            notices.append(f"alerts to {organisation} are not getting through")
    return (Notice(text=text) for text in dict.fromkeys(notices))
