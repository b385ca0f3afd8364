from datetime import timedelta

from fastapi import APIRouter, Request
from sqlalchemy import delete, update

from backend.core.tokens import digest, issue_token, revoke_all
from backend.core.transaction import Transaction
from backend.db.tables import tokens, users
from backend.features.accounts import passwords
from backend.features.accounts.administered import record
from backend.features.accounts.guesses import Attempt
from backend.features.accounts.handlers.second_factor import must_enrol
from backend.features.accounts.password_checks import accept, one_at_a_time, verify, verify_code
from backend.http.authentication import LoggedIn, backend_of
from domain.commands import Outcome
from domain.errors import Forbidden
from domain.events import EventDraft
from domain.identity import Caller, Credentials, Login, PasswordChange

router = APIRouter(prefix="/v1", tags=["logins"])


@router.post("/login")
async def login(credentials: Credentials, request: Request) -> Login:
    backend = backend_of(request)
    attempt = Attempt(credentials.user.lower(), request.client.host if request.client else "this host")

    def work() -> Login:
        proof = verify(backend, attempt, credentials.password.get_secret_value())
        proof, user = verify_code(backend, proof, credentials.code), proof.user
        with backend.writing() as tx:
            accept(tx, proof)
            life, enrol_first = timedelta(hours=tx.settings.login_hours), must_enrol(tx, user)
            token, _ = issue_token(tx, user.id, life, must_enrol=enrol_first)
            _record(tx, "logged_in", user.id, user.organisation, f"logged in from {attempt.source}")
        return Login(token=token, must_change_password=user.must_change_password, must_enrol=enrol_first)

    return await one_at_a_time(attempt, work)


@router.post("/logout")
def logout(context: LoggedIn) -> Outcome:
    with context.writing() as tx:
        tx.execute(delete(tokens).where(tokens.c.hash == digest(context.token)))
        _record(tx, "logged_out", tx.caller.user, tx.caller.organisation, "logged out")
    return Outcome(status="done")


@router.get("/me")
def me(context: LoggedIn) -> Caller:
    return context.caller


@router.post("/password")
async def change_password(change: PasswordChange, context: LoggedIn) -> Outcome:
    """Ends the user's other logins."""
    user = context.caller.user
    attempt = Attempt.in_console(user, context.caller)
    old, new = change.password.get_secret_value(), change.new_password.get_secret_value()
    if context.caller.is_feed:
        raise Forbidden("feed_only", "A feed has tokens, not a password of its own.")

    def work() -> Outcome:
        passwords.check_new(new, user=user, old=old)
        proof, new_hash = verify(context.backend, attempt, old), passwords.hash_chosen(new)
        with context.writing() as tx:
            accept(tx, proof)
            chosen = {"password_hash": new_hash, "must_change_password": False, "password_lapses_at": None}
            tx.execute(update(users).where(users.c.id == user).values(chosen))
            revoke_all(tx, user, but=context.token)
            before = {"password_seen_by": tx.caller.password_seen_by}
            record(
                tx,
                "password_changed",
                user,
                tx.caller.organisation,
                f"{user} changed their password",
                before=before,
            )
        return Outcome(status="done")

    return await one_at_a_time(attempt, work)


def _record(tx: Transaction, type: str, user: str, organisation: str, did: str) -> None:
    tx.emit(EventDraft(type=type, text=f"{user} {did}", detail={"user": user}, audience=(organisation,)))
