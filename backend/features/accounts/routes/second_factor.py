from fastapi import APIRouter
from sqlalchemy import select, update

from backend.core.tokens import revoke_all
from backend.db.tables import tokens, users
from backend.features.accounts import totp
from backend.features.accounts.administered import record
from backend.features.accounts.guesses import Attempt
from backend.features.accounts.password_checks import accept, one_at_a_time, verify
from backend.http.authentication import LoggedIn
from domain.admin.second_factor import Enrolment, EnrolmentProof, EnrolmentStart
from domain.commands import Outcome
from domain.errors import Conflict, Forbidden, Invalid
from domain.identity import Caller

router = APIRouter(prefix="/v1/second-factor", tags=["logins"])


@router.post("/start")
async def start_enrolment(start: EnrolmentStart, context: LoggedIn) -> Enrolment:
    """Gives a new key for an authenticator app. Nothing changes until a code from it is sent to `finish`."""
    _check_may_enrol(context.caller)
    attempt = Attempt.in_console(context.caller.user, context.caller)

    def work() -> Enrolment:
        proof = verify(context.backend, attempt, start.password.get_secret_value())
        enrolment = totp.new_enrolment(attempt.user)
        with context.writing(urgent=False) as tx:
            _check_may_enrol(tx.caller)
            accept(tx, proof)
            tx.execute(update(users).where(users.c.id == attempt.user).values(totp_key=enrolment.key))
        return enrolment

    return await one_at_a_time(attempt, work)


@router.post("/finish")
def finish_enrolment(proof: EnrolmentProof, context: LoggedIn) -> Outcome:
    """Ends the user's other logins."""
    with context.writing(urgent=False) as tx:
        _check_may_enrol(tx.caller)
        user = tx.caller.user
        if (key := tx.scalar(select(users.c.totp_key).where(users.c.id == user))) is None:
            raise Conflict("enrolment_not_started", "Start the enrolment first.")
        if (step := totp.step_of(proof.code, key, tx.now)) is None:
            message = "The code is wrong. If the next one is too, check the clock of the app's device."
            raise Invalid("wrong_code", message, field="code")
        text = f"{user} enrolled a second factor"
        version = record(tx, "second_factor_enrolled", user, tx.caller.organisation, text)
        tx.execute(update(users).where(users.c.id == user).values(totp_last_step=step, version=version))
        revoke_all(tx, user, but=context.token)
        tx.execute(update(tokens).where(tokens.c.user_id == user).values(must_enrol=False))
    return Outcome(status="done")


def _check_may_enrol(caller: Caller) -> None:
    if caller.is_feed:
        raise Forbidden("feed_only", "A feed has tokens, not a second factor.")
    if caller.must_change_password:
        raise Forbidden("password_change_required", "Change your first password before anything else.")
    if caller.has_second_factor:
        raise Conflict("already_enrolled", "You have a second factor. To replace it, have it reset first.")
