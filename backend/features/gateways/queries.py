"""The gateways in a caller's view, and what the console's header says of them."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from sqlalchemy import Executable, or_, select

from backend.core.hooks import gives_notices
from backend.core.session import Session
from backend.features.gateways.tables import gateways
from domain.board import Notice
from domain.events import Severity
from domain.gateways import TROUBLE_WORDS, GatewayStatus, GatewayView, SessionStatus, SessionView

_ALL = select(gateways).order_by(*gateways.primary_key)
CANNOT_CANCEL = _ALL.where(or_(gateways.c.trouble.is_not(None), gateways.c.mode == "drop_copy"))


def gateway_views(session: Session, which: Executable = _ALL) -> Iterator[GatewayView]:
    """Those of the organisations in view, and those that serve a member in view."""
    rows = session.rows(which)
    in_view = session.members() if rows else {}
    for row in rows:
        status = GatewayStatus.model_validate_json(row.status)
        members = [member for member in status.members if member in in_view]
        whole = session.caller.is_house or row.organisation in in_view
        if whole or members:
            venue = (
                status.venue
                if whole
                else SessionStatus(comp_id=status.venue.comp_id, state=status.venue.state)
            )
            counts = {"open_orders", "cancels_unconfirmed", "unbooked", "last_unbooked"} if whole else set()
            yield GatewayView(
                **status.model_dump(include={"name", "mode", "version", *counts}),
                organisation=row.organisation,
                reported_at=row.reported_at,
                trouble=row.trouble,
                members=members,
                venue=_session_view(venue, row.reported_at),
                clients=[
                    _session_view(each, row.reported_at) for each in status.clients if each.member in members
                ],
            )


def _session_view(status: SessionStatus, at: datetime) -> SessionView:
    last = None if status.quiet_seconds is None else at - timedelta(seconds=status.quiet_seconds)
    return SessionView(**status.model_dump(), last_message_at=last)


@gives_notices
def gateway_notices(session: Session) -> Iterator[Notice]:
    found = list(gateway_views(session, CANNOT_CANCEL))
    troubles = [f"gateway {each.name} {TROUBLE_WORDS[each.trouble]}" for each in found if each.trouble]
    if troubles:
        text = troubles[0] if len(troubles) == 1 else f"{len(troubles)} gateways are down"
        yield Notice(text=text, severity=Severity.CRITICAL, command="gateways")
    copied = {member for each in found if each.mode == "drop_copy" for member in each.members}
    if copied and (
        halted := [id for id, each in session.members().items() if id in copied and each.status == "HALT"]
    ):
        who = halted[0] if len(halted) == 1 else f"{len(halted)} members"
        yield Notice(
            text=f"drop copy: nothing cancelled for {who}", severity=Severity.CRITICAL, command="gateways"
        )
