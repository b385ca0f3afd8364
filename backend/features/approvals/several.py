"""Approving several requests in one step. They take effect together or not at all."""

from functools import partial

from fastapi import APIRouter

from backend.core.pipeline import apply, parse_command
from backend.core.staging import is_heavy
from backend.core.transaction import Transaction
from backend.features.approvals import requests
from backend.features.approvals.submitting import is_urgent, outcome_once, refusals_recorded
from backend.http.authentication import Operator, RequestContext
from backend.http.exact_json import ExactRoute
from backend.http.idempotency_key import IdempotencyKey
from backend.http.threads import in_reserved_thread
from domain.approvals import Approvals
from domain.commands import Command, Outcome
from domain.errors import Conflict, Refusal

router = APIRouter(prefix="/v1", tags=["commands"], route_class=ExactRoute)


@router.post("/requests/approve")
async def approve_several(
    context: Operator, approvals: Approvals, idempotency_key: IdempotencyKey = None
) -> Outcome:
    """From the approver's own console. They are carried out in the order given."""
    ids = list(dict.fromkeys(approvals.ids))
    return await in_reserved_thread("approvals", partial(_approve, context, ids, idempotency_key))


def _approve(context: RequestContext, ids: list[str], key: str | None) -> Outcome:
    with refusals_recorded(context, f"Approve {', '.join(ids)}"):
        commands: dict[str, Command] = {}
        with context.reading() as session:
            found = [requests.find(session, id) for id in ids]
            for request in found:
                body = requests.stored_command(session, request)
                command = commands[request.id] = parse_command(context.backend.registry, body)
                if request.status == "pending" and is_heavy(session, command):
                    raise Conflict(
                        "approve_alone", f"Request {request.id} is a large one. Approve it by itself."
                    )
        with context.writing(urgent=all(is_urgent(request.privilege) for request in found)) as tx:
            return outcome_once(tx, key, f"approve {' '.join(ids)}", partial(_carry_out, tx, commands))


def _carry_out(tx: Transaction, commands: dict[str, Command]) -> Outcome:
    approver = tx.caller
    for id, command in commands.items():
        try:
            requests.approve(tx, id, approver, command, partial(apply, command=command))
        except Refusal as refusal:
            message = f"None is approved, because of {id} ({command.describe()}). {refusal.message}"
            raise type(refusal)(refusal.code, message, **refusal.facts) from None
        tx.caller, tx.approved_by = approver, None
    return Outcome(status="done", secrets=tx.secrets, **vars(tx.consequences()))
