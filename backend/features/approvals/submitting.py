"""Applies a command or opens a request for it, once per idempotency key, and records refusals."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from backend.core.idempotency import once
from backend.core.pipeline import apply, authorise
from backend.core.transaction import Transaction
from backend.features.approvals.requests import open_request, stored_form
from backend.http.authentication import RequestContext
from domain.commands import Command, Outcome
from domain.errors import Refusal, Throttled, Unauthenticated, Unavailable
from domain.events import EventDraft
from domain.rights import Level

MAX_RECORDED_TEXT = 500


def preview(context: RequestContext, command: Command) -> Outcome:
    with context.backend.previewing(context.caller) as tx:
        alone = authorise(tx, command) == Level.ALONE
        apply(tx, command)
        return Outcome(status="done", preview=True, needs_second_user=not alone, **vars(tx.consequences()))


def submit(tx: Transaction, command: Command, key: str | None) -> Outcome:
    def act() -> Outcome:
        if authorise(tx, command) < Level.ALONE:
            return open_request(tx, command)
        apply(tx, command)
        return Outcome(status="done", secrets=tx.secrets, **vars(tx.consequences()))

    return outcome_once(tx, key, stored_form(command) if key else "", act)


def outcome_once(tx: Transaction, key: str | None, request: str, act: Callable[[], Outcome]) -> Outcome:
    """Secrets are not stored with the outcome, so only the first answer contains them."""
    if key is None:
        return act()
    answer = once(tx, key, request, lambda: act().model_dump_json(exclude={"secrets"}))
    return Outcome.model_validate_json(answer).model_copy(update={"secrets": tx.secrets})


@contextmanager
def refusals_recorded(context: RequestContext, what: str) -> Iterator[None]:
    """Use this outside the transaction, so that the refusal is recorded after the rollback."""
    try:
        yield
    except (Unavailable, Unauthenticated, Throttled):
        raise
    except Refusal as refusal:
        event = EventDraft(
            type="command_refused",
            text=f"Refused: {what[:MAX_RECORDED_TEXT]}. {refusal.message[:MAX_RECORDED_TEXT]}",
            detail={"code": refusal.code},
            audience=(context.caller.organisation,),
        )
        # The caller must learn of the refusal even if it cannot be written down.
        with suppress(Unavailable), context.backend.writing(context.caller, urgent=False) as tx:
            tx.emit(event)
        raise
