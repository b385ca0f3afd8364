from collections.abc import AsyncIterator
from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Query, Response
from fastapi import Request as HttpRequest
from fastapi.concurrency import run_in_threadpool
from sqlalchemy import true

from backend.core.pipeline import authorise, parse_command, require_privilege
from backend.features.accounts.guesses import Attempt
from backend.features.accounts.password_checks import one_at_a_time
from backend.features.approvals import requests, submitting
from backend.features.approvals.in_dialog import approve_in_dialog
from backend.features.approvals.staleness import refuse_if_stale
from backend.features.approvals.submitting import outcome_once, refusals_recorded
from backend.http.authentication import Operator, RequestContext, backend_of
from backend.http.exact_json import ExactRoute
from backend.http.idempotency_key import IdempotencyKey
from backend.http.threads import in_reserved_thread
from domain.admin.pairing import Holder, objection_to_pair
from domain.base import Items
from domain.commands import Approval, Command, Outcome, Rejection, Request, RequestDetails
from domain.errors import Refusal, Unavailable
from domain.rights import Privilege

router = APIRouter(prefix="/v1", tags=["commands"], route_class=ExactRoute)

RECENT_REQUESTS = 200
LONG_LIST = 200


async def _expect_urgent_write(request: HttpRequest) -> AsyncIterator[None]:
    """Pauses background work before the token is checked, since a long list would slow even that check."""
    with backend_of(request).database.write_lock.expecting_urgent():
        yield


_URGENT = [Depends(_expect_urgent_write)]


@router.post(
    "/commands",
    dependencies=_URGENT,
    responses={202: {"model": Outcome, "description": "Waits for a second user."}},
)
async def post_command(
    context: Operator,
    body: Annotated[dict[str, Any], Body()],
    response: Response,
    preview: bool = False,
    idempotency_key: IdempotencyKey = None,
) -> Outcome:
    registry = context.backend.registry

    def parsed() -> Command:
        _check_right_before_items(context, body)
        return parse_command(registry, body)

    def run() -> Outcome:
        if preview:
            return submitting.preview(context, parsed())
        with refusals_recorded(context, "A malformed command"):
            command = parsed()
        with refusals_recorded(context, command.describe()):
            return submitting.submit(context, command, idempotency_key)

    is_stop = not preview and submitting.is_urgent(_usual_privilege(context, body))
    outcome = await (in_reserved_thread("stops", run) if is_stop else run_in_threadpool(run))
    if outcome.status == "pending":
        response.status_code = 202
    return outcome


def _usual_privilege(context: RequestContext, body: dict[str, Any]) -> Privilege | None:
    """The privilege that the type of command needs, unless its fields decide that."""
    handling = context.backend.registry.commands.get(str(body.get("type")))
    return getattr(handling and handling.command, "privilege", None)


def _check_right_before_items(context: RequestContext, body: dict[str, Any]) -> None:
    """A long list is not validated for a caller who would be refused anyway."""
    is_long = any(isinstance(value, list) and len(value) > LONG_LIST for value in body.values())
    if is_long and (privilege := _usual_privilege(context, body)):
        require_privilege(context.caller, privilege)


@router.get("/requests")
def list_requests(
    context: Operator, include_decided: Annotated[bool, Query(alias="all")] = False
) -> Items[Request]:
    """Those that wait, newest first. With `all`, the latest of the others follow them."""
    with context.reading() as session:
        waiting = requests.pending(session)
        recent = requests.listed(session, true(), RECENT_REQUESTS) if include_decided else []
    return Items(items=waiting + [request for request in recent if request.status != "pending"])


@router.get("/requests/{id}")
def show_request(context: Operator, id: str) -> RequestDetails:
    with context.reading() as session:
        request = requests.find(session, id)
        details = RequestDetails(**vars(request), command=requests.stored_command(session, request))
    if request.status != "pending":
        return details
    try:
        with context.backend.previewing() as tx:
            tx.caller = requests.requester_of(tx, request)
            if objection := objection_to_pair(Holder.of(tx.caller), Holder.of(context.caller)):
                raise objection
            command = parse_command(context.backend.registry, details.command)
            authorise(tx, command)
            refuse_if_stale(tx, id, command)
            return details.model_copy(update={"consequences": submitting.consequences_of(tx, command)})
    except Unavailable:
        raise
    except Refusal as refusal:
        return details.model_copy(update={"obstacle": refusal.message})


@router.post("/requests/{id}/approve", dependencies=_URGENT)
async def approve(
    context: Operator, id: str, approval: Approval | None = None, idempotency_key: IdempotencyKey = None
) -> Outcome:
    """By the approver with `{}`, or by the requester with the approver's `user`, `password` and `code`."""
    if approval is None or approval.user is None or approval.password is None:

        def from_own_console() -> Outcome:
            with refusals_recorded(context, f"Approve {id}"):
                return submitting.approve(context, id, idempotency_key, lambda session: session.caller)

        return await in_reserved_thread("approvals", from_own_console)

    attempt = Attempt.in_console(approval.user.lower(), context.caller)
    password, code = approval.password.get_secret_value(), approval.code

    def in_the_dialog() -> Outcome:
        with refusals_recorded(context, f"Approve {id}"):
            return approve_in_dialog(context, id, idempotency_key, attempt, password, code)

    return await one_at_a_time(attempt, in_the_dialog)


@router.post("/requests/{id}/reject")
def reject(
    context: Operator, id: str, rejection: Rejection | None = None, idempotency_key: IdempotencyKey = None
) -> Outcome:
    def act() -> Outcome:
        requests.reject(tx, id, rejection.reason if rejection else None)
        return Outcome(status="done", request_id=id)

    with refusals_recorded(context, f"Reject {id}"), context.writing() as tx:
        return outcome_once(tx, idempotency_key, f"reject {id}", act)


@router.post("/requests/{id}/withdraw")
def withdraw(context: Operator, id: str, idempotency_key: IdempotencyKey = None) -> Outcome:
    def act() -> Outcome:
        requests.withdraw(tx, id)
        return Outcome(status="done", request_id=id)

    with refusals_recorded(context, f"Withdraw {id}"), context.writing() as tx:
        return outcome_once(tx, idempotency_key, f"withdraw {id}", act)
