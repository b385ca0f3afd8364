"""Turns gateways' reports, and their silence, into events."""

from datetime import timedelta
from typing import Any

from sqlalchemy import ColumnElement, and_, delete, func, or_, select, update

from backend.core.backend import Backend
from backend.core.hooks import handles, periodic_job, reacts_to
from backend.core.transaction import Transaction
from backend.features.gateways.queries import CANNOT_CANCEL
from backend.features.gateways.tables import gateways
from domain.errors import Conflict, NotFound
from domain.events import Event, EventDraft, Severity
from domain.gateways import SILENT_AFTER_SECONDS, ForgetGateway, GatewayStatus, Trouble

MAX_GATEWAYS = 100
SILENCE = timedelta(seconds=SILENT_AFTER_SECONDS)
UNBOOKED_ALERT_EVERY = timedelta(minutes=1)
_WITHOUT_IT = {
    "inline": "a stop cancels nothing at the venue until it is back",
    "drop_copy": "orders and fills are not booked until it is back",
}


def take_status(tx: Transaction, status: GatewayStatus) -> None:
    organisation = tx.caller.organisation
    last = tx.row(select(gateways).where(_is(organisation, status.name)))
    own = select(func.count()).where(gateways.c.organisation == organisation)
    if last is None and tx.scalar(own) >= MAX_GATEWAYS:
        raise Conflict(
            "too_many_gateways", f"{organisation} has {MAX_GATEWAYS} gateways. Forget those that are retired."
        )
    if status.trouble and status.trouble != (last and last.trouble):
        _announce_trouble(tx, organisation, status, status.trouble)
    elif not status.trouble and (last is None or last.trouble):
        _emit(tx, organisation, status.name, "gateway_up", f"is up, with the venue {status.venue.comp_id}")

    alerted_at, alerted = (last.unbooked_alert_at, last.unbooked_alerted) if last else (None, 0)
    # The count starts again with the gateway.
    alerted = alerted if status.unbooked >= alerted else 0
    if status.unbooked > alerted and (not alerted_at or tx.now - alerted_at >= UNBOOKED_ALERT_EVERY):
        text = f"could not book all that the venue reported, so the book may be wrong: {status.last_unbooked}"
        _emit(tx, organisation, status.name, "gateway_unbooked", text, severity=Severity.WARNING, alert=True)
        alerted_at, alerted = tx.now, status.unbooked

    # Naming a member outside its view must not let a gateway show itself to that member.
    in_view = tx.members(status.members)
    status = status.model_copy(update={"members": [each for each in status.members if each in in_view]})
    row: dict[str, Any] = {
        "organisation": organisation,
        "name": status.name,
        "mode": status.mode,
        "trouble": status.trouble,
    }
    row |= {"reported_at": tx.now, "status": status.model_dump_json()}
    tx.upsert(gateways, [row | {"unbooked_alert_at": alerted_at, "unbooked_alerted": alerted}])


@periodic_job
def notice_silence(backend: Backend) -> None:
    """Gateways get time to report to a server that has just started."""
    now = backend.clock()
    if now - backend.memory.setdefault(notice_silence, now) < SILENCE:
        return
    reporting = or_(gateways.c.trouble.is_(None), gateways.c.trouble == "venue_down")
    overdue = and_(reporting, gateways.c.reported_at <= now - SILENCE)
    with backend.reading() as session:
        if not session.row(select(gateways.c.name).where(overdue)):
            return
    with backend.writing(urgent=False) as tx:
        for row in tx.rows(select(gateways).where(overdue).order_by(*gateways.primary_key)):
            _announce_trouble(tx, row.organisation, GatewayStatus.model_validate_json(row.status), "silent")
        tx.execute(update(gateways).where(overdue).values(trouble="silent"))


@reacts_to("member_halted", "trader_stopped")
def warn_if_nothing_is_cancelled(tx: Transaction, event: Event) -> None:
    """The warning shows in the stop's preview, and the event stays in the log."""
    for row in tx.rows(CANNOT_CANCEL):
        if event.member in GatewayStatus.model_validate_json(row.status).members:
            text = (
                f"Gateway {row.name} only listens to a drop copy. It cancels nothing at the venue, "
                "and refuses no order: ask the venue to do so."
                if row.mode == "drop_copy"
                else f"Gateway {row.name} is down. Its orders stay at the venue until it is back."
            )
            tx.warn(text)
            detail = {"gateway": row.name, "mode": row.mode}
            tx.emit(
                EventDraft(
                    type="gateway_cannot_cancel",
                    text=text,
                    severity=Severity.WARNING,
                    member=event.member,
                    detail=detail,
                    audience=event.audience,
                )
            )


@handles
def forget_gateway(tx: Transaction, command: ForgetGateway) -> None:
    organisation = tx.caller.organisation
    row = tx.row(select(gateways).where(_is(organisation, command.name)))
    if row is None:
        raise NotFound("gateway_not_found", f"{organisation} has no gateway {command.name}.", field="name")
    if row.trouble not in ("silent", "stopped"):
        raise Conflict("gateway_running", f"Gateway {command.name} is running. Shut it down first.")
    tx.execute(delete(gateways).where(_is(organisation, command.name)))
    _emit(tx, organisation, command.name, "gateway_forgotten", f"is forgotten: {command.reason}")


def _announce_trouble(tx: Transaction, organisation: str, status: GatewayStatus, trouble: Trouble) -> None:
    venue = status.venue
    why = venue.problem or venue.state.replace("_", " ")
    what = {
        "silent": f"has been silent for {SILENT_AFTER_SECONDS} seconds",
        "stopped": "was shut down",
        "venue_down": f"has no session with {venue.comp_id} ({why})",
    }[trouble]
    text = f"{what}: {_WITHOUT_IT[status.mode]}"
    _emit(tx, organisation, status.name, f"gateway_{trouble}", text, severity=Severity.CRITICAL, alert=True)


def _emit(tx: Transaction, organisation: str, name: str, type: str, text: str, **more: Any) -> None:
    """For the organisation that runs the gateway, and its clearer."""
    member = organisation if tx.find_member(organisation) else None
    tx.emit(
        EventDraft(type=type, text=f"Gateway {name} {text}", member=member, detail={"gateway": name}, **more)
    )


def _is(organisation: str, name: str) -> ColumnElement[bool]:
    return and_(gateways.c.organisation == organisation, gateways.c.name == name)
