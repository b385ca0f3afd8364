"""A request goes stale when something happens that changes what it would mean."""

from sqlalchemy import select

from backend.core import hash_chain
from backend.core.transaction import Transaction
from backend.db.tables import events
from backend.features.approvals.tables import requests
from domain.commands import Command
from domain.errors import Conflict


def refuse_if_stale(tx: Transaction, request_id: str, command: Command) -> None:
    if not command.stale_after:
        return
    asked_at = select(requests.c.seq).where(requests.c.id == request_id).scalar_subquery()
    since = select(events).where(
        events.c.type.in_(command.stale_after), events.c.seq > asked_at, tx.in_view(events.c.member)
    )
    logged = map(hash_chain.from_row, tx.rows(since.order_by(events.c.seq)))
    # Those of other requests that are approved in the same step.
    unlogged = (event for event in tx.events if event.type in command.stale_after)
    for event in (*logged, *unlogged):
        if command.is_concerned_by(event):
            change = f"{event.member}: {event.text}" if event.member else event.text
            raise Conflict("stale_request", f"Request {request_id} is out of date, so ask again. {change}.")
