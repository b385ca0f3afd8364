"""Applies a command or opens a request for it, once per idempotency key, and records refusals."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from backend.core.idempotency import Fingerprint, is_used, once
from backend.core.pipeline import apply, authorise, parse_command, preview_within
from backend.core.session import Session
from backend.core.staging import Run, is_heavy, run_staged
from backend.core.transaction import Transaction
from backend.features.approvals import requests
from backend.features.approvals.requests import as_json, open_request, stored_form
from backend.http.authentication import RequestContext
from domain.commands import Command, Consequences, Outcome
from domain.errors import Refusal, Throttled, Unauthenticated, Unavailable
from domain.events import EventDraft
from domain.identity import Caller
from domain.rights import Level, Privilege

MAX_RECORDED_TEXT = 500
# Of a heavy command's events, so many are kept for a repeat under its idempotency key.
MAX_KEPT_EVENTS = 100


def is_urgent(privilege: Privilege | None) -> bool:
    """Stops and releases, and their approvals, go ahead of every other write."""
    return privilege == Privilege.STOP_RELEASE


def preview(context: RequestContext, command: Command) -> Outcome:
    with context.backend.previewing(context.caller) as tx:
        alone = authorise(tx, command) == Level.ALONE
        consequences = consequences_of(tx, command)
    return Outcome(status="done", preview=True, needs_second_user=not alone, **vars(consequences))


def consequences_of(tx: Transaction, command: Command) -> Consequences:
    if is_heavy(tx, command):
        tx.resources.continue_in_worker("imports")
    apply(tx, command)
    return tx.consequences()


def submit(context: RequestContext, command: Command, key: str | None) -> Outcome:
    heavy_level = _level_if_heavy(context, command, key)
    command_json = as_json(command)
    fingerprint, stored = Fingerprint.of(command_json), stored_form(command_json)
    previewed = preview(context, command) if heavy_level not in (None, Level.ALONE) else None

    def act(run: Run, tx: Transaction) -> Outcome:
        def first_time() -> Outcome:
            if authorise(tx, command) < Level.ALONE:
                consequences = _shortened(previewed) if previewed else preview_within(tx, command)
                return open_request(tx, command, stored, consequences)
            run(tx)
            return Outcome(status="done", secrets=tx.secrets, **vars(tx.consequences()))

        return outcome_once(tx, key, fingerprint, first_time)

    if heavy_level == Level.ALONE:
        return run_staged(
            context.backend, command, context.caller, None, partial(context.writing, urgent=False), act
        )
    with context.writing(urgent=is_urgent(command.privilege_for(context.caller))) as tx:
        outcome = act(lambda tx: apply(tx, command), tx)
    return outcome.model_copy(update={"events": previewed.events}) if previewed else outcome


def _level_if_heavy(context: RequestContext, command: Command, key: str | None) -> Level | None:
    """The caller's level for a heavy command. None for a light one, and for a repeated key."""
    if context.backend.registry.commands[command.type].is_heavy is None:
        return None
    with context.reading() as session:
        if is_used(session, key):
            return None
        level = authorise(session, command)
        if not is_heavy(session, command):
            return None
    context.backend.continue_in_worker("imports")
    return level


def _shortened(outcome: Outcome) -> Consequences:
    return Consequences(
        events=outcome.events[:MAX_KEPT_EVENTS], warnings=outcome.warnings, result=outcome.result
    )


def approve(
    context: RequestContext, request_id: str, key: str | None, approver_in: Callable[[Session], Caller]
) -> Outcome:
    """`approver_in` finds the second user. For a heavy command it is also asked before the lock is taken."""
    staged_for: tuple[Caller, str] | None = None
    with context.reading() as session:
        request = requests.find(session, request_id)
        command = parse_command(context.backend.registry, requests.stored_command(session, request))
        if request.status == "pending" and is_heavy(session, command):
            context.backend.continue_in_worker("imports")
            approver = approver_in(session)
            requests.check_approval(session, request_id, approver)
            staged_for = requests.requester_of(session, request), approver.user

    def act(run: Run, tx: Transaction) -> Outcome:
        approver = approver_in(tx)
        return outcome_once(
            tx, key, f"approve {request_id}", lambda: requests.approve(tx, request_id, approver, command, run)
        )

    if staged_for:
        return run_staged(context.backend, command, *staged_for, partial(context.writing, urgent=False), act)
    with context.writing(urgent=is_urgent(request.privilege)) as tx:
        return act(lambda tx: apply(tx, command), tx)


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
