"""Four eyes: a request is a stored command that waits for a second user."""

import json
import zlib
from base64 import b64decode, b64encode
from datetime import timedelta
from typing import Any

from sqlalchemy import ColumnElement, Row, bindparam, select, true, update

from backend.core.backend import Backend
from backend.core.hooks import periodic_job, reacts_to
from backend.core.pipeline import authorise
from backend.core.session import Session
from backend.core.staging import Run
from backend.core.tokens import find_caller
from backend.core.transaction import Transaction
from backend.db.tables import users
from backend.features.accounts.handlers.confirmation import note_passwords_shown
from backend.features.approvals.second_user import objection_to_approval, objection_to_decision
from backend.features.approvals.staleness import refuse_if_stale
from backend.features.approvals.tables import requests
from domain.admin.pairing import Holder, alert_of_pair
from domain.base import HOUSE
from domain.board import asks_for_stop
from domain.commands import Command, Consequences, Outcome, Request, RequestStatus
from domain.errors import Conflict, Forbidden, NotFound
from domain.events import Event, EventDraft, Severity
from domain.identity import Caller

# A longer command is stored compressed, so that writing it holds the lock only briefly.
LONG_COMMAND = 64 * 1024

_REQUESTS = select(
    *(column for column in requests.c if column.name in Request.model_fields), users.c.password_seen_by
).join(users, users.c.id == requests.c.requested_by)
# Each stop runs these, and building a statement takes longer than running it.
_THIS = requests.c.id == bindparam("request")
_REQUEST, _COMMAND = _REQUESTS.where(_THIS), select(requests.c.command).where(_THIS)
_DECIDE = update(requests).where(_THIS)


def open_request(tx: Transaction, command: Command, stored: str, consequences: Consequences) -> Outcome:
    """`stored` is the command's `stored_form`. Its `consequences` show that it would succeed now."""
    request = Request(
        id=f"R{tx.tick}",
        status="pending",
        organisation=tx.caller.organisation,
        requested_by=tx.caller.user,
        requested_at=tx.now,
        expires_at=tx.now + timedelta(minutes=tx.settings.request_minutes),
        privilege=command.privilege_for(tx.caller),
        command_type=command.type,
        member=None if command.target_member() == HOUSE else command.target_member(),
        summary=command.describe(),
    )
    seq = _record(tx, request, "request_created", f"{request.requested_by} asks")
    row = request.model_dump(include=set(requests.c.keys()))
    tx.execute(requests.insert(), [row | {"seq": seq, "command": stored}])
    return Outcome(
        status="pending",
        request_id=request.id,
        expires_at=request.expires_at,
        needs_second_user=True,
        **vars(consequences),
    )


def as_json(command: Command) -> str:
    return json.dumps(command.as_given(), sort_keys=True)


def stored_form(command_json: str) -> str:
    return (
        command_json
        if len(command_json) <= LONG_COMMAND
        else b64encode(zlib.compress(command_json.encode())).decode()
    )


def stored_command(session: Session, request: Request) -> dict[str, object]:
    stored: str = session.scalar(_COMMAND, request=request.id)
    is_json = stored.startswith("{")
    if not is_json or len(stored) > LONG_COMMAND:
        session.resources.continue_in_worker("imports")
    body: dict[str, object] = json.loads(stored if is_json else zlib.decompress(b64decode(stored)))
    return body


def check_approval(session: Session, request_id: str, approver: Caller) -> Request:
    request = find(session, request_id)
    if objection := objection_to_approval(request, approver):
        raise objection
    _check_pending(request)
    return request


def approve(tx: Transaction, request_id: str, approver: Caller, command: Command, run: Run) -> Outcome:
    request = check_approval(tx, request_id, approver)
    # The answer, with any new password in it, goes to whoever sent the approval.
    sender, tx.caller = tx.caller, requester_of(tx, request)
    authorise(tx, command)
    refuse_if_stale(tx, request_id, command)
    tx.approved_by = approver.user
    _close(tx, request, "approved", approver.user)
    if alert := alert_of_pair(Holder.of(tx.caller), Holder.of(approver)):
        tx.emit(alert.model_copy(update={"audience": (request.organisation,)}))
    run(tx)
    if sender.user != request.requested_by:
        note_passwords_shown(tx, tx.secrets, sender)
    return Outcome(status="done", request_id=request.id, secrets=tx.secrets, **vars(tx.consequences()))


def requester_of(session: Session, request: Request) -> Caller:
    """A request is carried out in the requester's name, with the rights that the requester has by then."""
    requester = find_caller(session, request.requested_by)
    if requester is None:
        raise Forbidden("requester_disabled", f"{request.requested_by}, who asked for this, is disabled.")
    return requester


def reject(tx: Transaction, request_id: str, reason: str | None) -> None:
    request = find(tx, request_id)
    if objection := objection_to_decision(request, tx.caller):
        raise objection
    _check_pending(request)
    _close(tx, request, "rejected", tx.caller.user, reason)


def withdraw(tx: Transaction, request_id: str) -> None:
    request = find(tx, request_id)
    if request.requested_by != tx.caller.user:
        raise Forbidden("not_the_requester", f"Only {request.requested_by} can withdraw this request.")
    _check_pending(request)
    _close(tx, request, "withdrawn", tx.caller.user)


def find(session: Session, request_id: str) -> Request:
    row, caller = session.row(_REQUEST, request=request_id), session.caller
    if row is None or not (caller.is_house or row.organisation == caller.organisation):
        raise NotFound("request_not_found", f"Request {request_id} was not found.")
    return _as_seen(session, row)


def pending(session: Session) -> list[Request]:
    return listed(session, (requests.c.status == "pending") & (requests.c.expires_at > session.now))


def listed(session: Session, condition: ColumnElement[bool], limit: int | None = None) -> list[Request]:
    """Newest first. Only the requesting organisation and the house see a request."""
    caller = session.caller
    in_view = true() if caller.is_house else requests.c.organisation == caller.organisation
    rows = session.rows(_REQUESTS.where(condition, in_view).order_by(requests.c.seq.desc()).limit(limit))
    return [_as_seen(session, row) for row in rows]


def _as_seen(session: Session, row: Row[*tuple[Any, ...]]) -> Request:
    request = Request(**row._asdict())
    if request.status != "pending":
        return request
    if request.expires_at <= session.now:
        return request.model_copy(update={"status": "expired"})
    rights = {
        "may_decide": not objection_to_approval(request, session.caller),
        "may_withdraw": request.requested_by == session.caller.user,
    }
    return request.model_copy(update=rights)


def _check_pending(request: Request) -> None:
    if request.status != "pending":
        by = f" by {request.decided_by}" if request.decided_by else ""
        message = "has expired" if request.status == "expired" else f"was already {request.status}{by}"
        raise Conflict(f"request_{request.status}", f"Request {request.id} {message}.")


def _close(
    tx: Transaction, request: Request, status: RequestStatus, user: str | None, reason: str | None = None
) -> None:
    tx.execute(_DECIDE, [{"request": request.id, "status": status, "decided_by": user, "decided_at": tx.now}])
    did = f"{user} {'withdrew' if status == 'withdrawn' else status}" if user else "Expired"
    _record(tx, request, f"request_{status}", f"{did} ({reason})" if reason else did)


def _record(tx: Transaction, request: Request, type: str, what: str) -> int:
    # Whoever asked for a stop may believe that it has happened.
    missed_stop = asks_for_stop(request) and type in ("request_expired", "request_rejected")
    return tx.emit(
        EventDraft(
            type=type,
            text=f"{'NOT STOPPED. ' * missed_stop}{what}: {request.summary}",
            severity=Severity.CRITICAL if missed_stop else Severity.INFO,
            alert=missed_stop,
            member=request.member,
            detail={"request_id": request.id, "command_type": request.command_type},
            audience=(request.organisation,),
        )
    )


@reacts_to("password_changed", "password_reset")
def _withdraw_requests_of_unconfirmed_user(tx: Transaction, event: Event) -> None:
    """The login may be changing hands. Its last holder must not approve what they asked for with it."""
    if (event.before or {})["password_seen_by"]:
        for request in pending(tx):
            if request.requested_by == event.detail["user"]:
                _close(tx, request, "withdrawn", tx.caller.user, "the password has changed")


@periodic_job
def _record_expiries(backend: Backend) -> None:
    """Records the event for each expired request. Expiry itself does not depend on this job."""

    def overdue(session: Session) -> list[Request]:
        return listed(session, (requests.c.status == "pending") & (requests.c.expires_at <= session.now))

    with backend.reading() as session:
        if not overdue(session):
            return
    with backend.writing(urgent=False) as tx:
        for request in overdue(tx):
            _close(tx, request, "expired", None)
