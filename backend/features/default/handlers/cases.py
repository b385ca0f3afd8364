"""A member's case: the missed payment, what comes in later, and the end."""

from decimal import Decimal

from backend.core.hooks import MANY_ITEMS, handles, handles_heavy
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.default.cases import clients_of, open_case, open_or_new_case, save_case
from backend.features.default.checks import require_house, require_not_after
from backend.features.default.store import (
    fund_to_change,
    handles_fund,
    is_heavy_on_fund,
    load_fund,
    save_fund,
)
from domain.calendar import calendar_day
from domain.default.case import Arrears, Case
from domain.default.case_commands import (
    EndDefaultCase,
    ExplainDefault,
    RealiseCollateral,
    RecordDefault,
    RecordLatePayment,
    SetPenaltyRate,
)
from domain.default.late_payment import Payment, daily_penalty
from domain.errors import Conflict, Invalid
from domain.events import EventDraft, Severity
from domain.fx.deadlines import due_text
from domain.money import money

MAX_PAYMENTS = 200


def _tells_many_clients(session: Session, command: RecordDefault | EndDefaultCase) -> bool:
    return len(clients_of(session, command.member)) > MANY_ITEMS


@handles_fund
def set_penalty_rate(tx: Transaction, command: SetPenaltyRate) -> None:
    stored = fund_to_change(tx)
    tx.check_version(stored.version)
    changed = stored.model_copy(update={"penalty_percent": command.percent})
    before, after = (each.model_dump(mode="json", include={"penalty_percent"}) for each in (stored, changed))
    event = EventDraft(type="default_penalty_set", text=command.describe(), before=before, after=after)
    save_fund(tx, tx.emit(event), changed)


@handles_heavy(when=lambda *given: _tells_many_clients(*given) or is_heavy_on_fund(*given))
def record_default(tx: Transaction, command: RecordDefault) -> None:
    require_house(tx, "record a default")
    if command.due > calendar_day(tx.now):
        raise Invalid("future_day", f"What is due on {command.due} is not late yet.", field="due")
    if command.technical and command.close_by:
        raise Invalid(
            "no_deadline", "In a technical default trading goes on, with no deadline.", field="close_by"
        )
    case = open_or_new_case(tx, command.member)
    if case.close_out:
        raise Conflict("closed_out", f"{case.member} has been closed out.")
    earlier = case.arrears
    arrears = Arrears(
        **command.model_dump(include={"missed", "amount", "due"}),
        penalty_percent=earlier.penalty_percent if earlier else load_fund(tx).penalty_percent,
        payments=earlier.payments if earlier else [],
    )
    status = "technical" if command.technical else "default"
    moved = case.model_copy(
        update={"status": status, "reason": command.reason, "close_by": command.close_by, "arrears": arrears}
    )
    if moved.unpaid < 0:
        raise Invalid("below_payments", f"{case.member} has paid more than that already.", field="amount")
    if command.technical:
        consequence = "trading goes on, and a written explanation is owed"
    else:
        consequence = "no new positions" + (
            f", and all to be closed by {due_text(command.close_by)}" if command.close_by else ""
        )
        warn_of_working_orders(tx, moved)
    daily = money(daily_penalty(moved.unpaid, arrears.penalty_percent) if moved.unpaid else 0)
    kind = "Technical default" if command.technical else "In default"
    missed = f"{command.missed.replace('_', ' ')} of {money(command.amount, 'EUR')}"
    event = EventDraft(
        type="default_technical" if command.technical else "default_recorded",
        text=(
            f"{kind} on a {missed}, due {command.due}: {consequence}; "
            f"the penalty is {daily} a day ({command.reason})"
        ),
        severity=Severity.WARNING if command.technical else Severity.CRITICAL,
        alert=True,
        before=earlier.model_dump(mode="json") | {"status": case.status} if earlier else None,
        after=arrears.model_dump(mode="json") | {"status": status},
    )
    save_case(tx, moved, event)


@handles
def explain_default(tx: Transaction, command: ExplainDefault) -> None:
    case = open_case(tx, command.member)
    event = EventDraft(
        type="default_explained",
        text=f"Explanation of the late payment: {command.explanation[:200]}",
        before={"explanation": case.explanation},
        after={"explanation": command.explanation},
    )
    save_case(tx, case.model_copy(update={"explanation": command.explanation}), event)


@handles_fund
def record_late_payment(tx: Transaction, command: RecordLatePayment) -> None:
    require_house(tx, "record a payment")
    today = calendar_day(tx.now)
    payment = Payment(day=command.day or today, amount=command.amount)
    require_not_after(today, payment.day)
    case = open_case(tx, command.member)
    if case.member in load_fund(tx).series.defaulters:
        raise Conflict("loss_declared", "Its loss is in the waterfall, so record this as a recovery.")
    most = max(Decimal(0), case.owed_on(payment.day) if case.close_out else case.unpaid)
    if command.amount > most:
        message = f"Only {money(most, 'EUR')} are outstanding."
        raise Invalid(
            "above_outstanding", message, field="amount", limit=str(most), actual=str(command.amount)
        )
    moved = _with(case, "payments", payment)
    text = f"Paid {money(command.amount, 'EUR')} on {payment.day}; {_balance(tx, moved)}"
    save_case(tx, moved, EventDraft(type="default_paid", text=text, after=payment.model_dump(mode="json")))


@handles_fund
def realise_collateral(tx: Transaction, command: RealiseCollateral) -> None:
    require_house(tx, "realise collateral")
    case = open_case(tx, command.member)
    if case.close_out is None:
        raise Conflict("not_closed_out", f"{case.member} has not been closed out, so there is no claim yet.")
    if case.member in load_fund(tx).series.defaulters:
        tx.warn("Its loss is in the waterfall already. Declare it again, less this amount.")
    payment = Payment(day=calendar_day(tx.now), amount=command.amount)
    moved = _with(case, "collateral", payment)
    text = f"{money(command.amount, 'EUR')} taken from collateral; {_balance(tx, moved)}"
    save_case(
        tx, moved, EventDraft(type="default_collateral", text=text, after=payment.model_dump(mode="json"))
    )


@handles_heavy(when=_tells_many_clients)
def end_default_case(tx: Transaction, command: EndDefaultCase) -> None:
    require_house(tx, "end a case")
    case = open_case(tx, command.member)
    if case.status == "technical" and not case.explanation:
        tx.warn(f"{case.member} still owes its written explanation.")
    if case.bars_new_positions and tx.member(case.member).status != "HALT":
        tx.warn(f"{case.member} and its NCMs may open positions again.")
    text = f"{case.id} ended, and {_balance(tx, case)}: {command.reason}"
    save_case(tx, case.model_copy(update={"ended_at": tx.now}), EventDraft(type="default_ended", text=text))


def warn_of_working_orders(tx: Transaction, case: Case) -> None:
    if tx.member(case.member).status != "HALT":
        tx.warn(f"Orders that are working stay. Stop {case.member} to delete them.")


def _with(case: Case, kind: str, payment: Payment) -> Case:
    """Money counts against the claim, or before a close-out against the arrears."""
    stage = "close_out" if case.close_out else "arrears"
    debt = getattr(case, stage)
    if len(getattr(debt, kind)) >= MAX_PAYMENTS:
        raise Conflict("too_many_payments", f"A case holds {MAX_PAYMENTS} payments at most.")
    return case.model_copy(update={stage: debt.model_copy(update={kind: [*getattr(debt, kind), payment]})})


def _balance(tx: Transaction, case: Case) -> str:
    owed = case.owed_on(calendar_day(tx.now))
    if not case.close_out and not case.unpaid:
        return f"the penalty comes to {money(owed, 'EUR')}"
    return f"{'the house' if owed < 0 else case.member} owes {money(abs(owed), 'EUR')}"
