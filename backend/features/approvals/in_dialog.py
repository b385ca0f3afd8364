"""An approval for which the second user types their password, and their code, in the requester's console."""

from contextlib import suppress

from backend.core.idempotency import is_used
from backend.core.session import Session
from backend.core.tokens import find_caller
from backend.core.transaction import Transaction
from backend.features.accounts.guesses import Attempt
from backend.features.accounts.handlers.second_factor import must_enrol
from backend.features.accounts.password_checks import accept, use_up_code, verify, verify_code
from backend.features.approvals import requests, submitting
from backend.http.authentication import RequestContext
from domain.commands import Outcome
from domain.errors import Conflict, Forbidden, Refusal, Unavailable, not_logged_in
from domain.identity import Caller


def approve_in_dialog(
    context: RequestContext,
    request_id: str,
    key: str | None,
    attempt: Attempt,
    password: str,
    code: str | None,
) -> Outcome:
    with context.reading() as session:
        if requests.find(session, request_id).requested_by != context.caller.user:
            raise Forbidden("not_the_requester", "A password is typed in the requester's console only.")
        is_repeat = is_used(session, key)
    proof = verify(context.backend, attempt, password)
    # A repeat only gets the first answer again, and its code has been used up.
    if not is_repeat:
        proof = verify_code(context.backend, proof, code)

    def approver_in(session: Session) -> Caller:
        if isinstance(session, Transaction):
            if is_repeat and not is_used(session, key):
                raise Conflict("idempotency_key_expired", "This Idempotency-Key has expired. Use a new one.")
            accept(session, proof)
        if must_enrol(session, proof.user):
            raise Forbidden("second_user_not_ready", f"{attempt.user} must first enrol a second factor.")
        approver = find_caller(session, attempt.user)
        if approver is None:
            raise not_logged_in()
        return approver

    try:
        return submitting.approve(context, request_id, key, approver_in)
    except Unavailable:
        raise
    except Refusal:
        # The requester has seen the code, and must not be able to use it for something else.
        if proof.step is not None:
            with suppress(Unavailable), context.backend.writing(urgent=False) as tx:
                use_up_code(tx, proof)
        raise
