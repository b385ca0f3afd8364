"""Loads and saves members' cases, and says whom they bar from opening positions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from sqlalchemy import func, select

from backend.core.hooks import gives_notices
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.db.tables import members
from backend.features.default.tables import default_cases
from domain.board import Notice
from domain.default.case import Case
from domain.errors import Conflict, Invalid
from domain.events import EventDraft, Severity
from domain.fx.deadlines import due_text

TOPIC = "default_cases"


def open_cases(session: Session) -> dict[str, Case]:
    """By member, including those that the caller may not see."""
    return session.cached(TOPIC, _open_cases)


def open_case(tx: Transaction, member: str) -> Case:
    case = open_cases(tx).get(member)
    tx.check_version(case.version if case else 0)
    if case is None:
        raise Conflict("no_case", f"{member} has no open case.")
    return case


def open_or_new_case(tx: Transaction, member: str) -> Case:
    if tx.member(member).clearer:
        raise Invalid(
            "not_a_clearer", f"{member} is an NCM. Only a CM can default on the house.", field="member"
        )
    case = open_cases(tx).get(member)
    tx.check_version(case.version if case else 0)
    number = (tx.scalar(select(func.max(default_cases.c.number))) or 0) + 1
    return case or Case(id=f"DEF-{number}", member=member, status="technical", reason="", opened_at=tx.now)


def save_case(tx: Transaction, case: Case, event: EventDraft) -> None:
    """Tells the member's NCMs too, if this bars them from opening positions or frees them."""
    before = open_cases(tx).get(case.member)
    tx.result["case"] = case.id
    version = tx.emit(
        event.model_copy(update={"member": case.member, "detail": event.detail | {"case": case.id}})
    )
    state = case.model_dump(mode="json") | {"version": version}
    row = {
        "number": int(case.id.removeprefix("DEF-")),
        "member": case.member,
        "is_open": case.ended_at is None,
    }
    tx.upsert(default_cases, [row | {"state": state}])
    tx.touch(TOPIC)
    if _restriction(case) != _restriction(before):
        tx.deferrable.add("default_restriction")
        for client in clients_of(tx, case.member):
            text = _restriction(case) or "May open positions again"
            tx.emit(
                EventDraft(
                    type="default_restriction",
                    text=text,
                    severity=Severity.CRITICAL if case.bars_new_positions else Severity.INFO,
                    alert=case.bars_new_positions,
                    member=client,
                )
            )


def clients_of(session: Session, member: str) -> Sequence[str]:
    """Whatever the caller may see."""
    return session.cached("roster", _clients_by_clearer).get(member, ())


def closing_only(session: Session) -> dict[str, str]:
    """The CMs in default and the NCMs that they clear for now, each with why. Every batch of orders asks."""
    barred = session.cached(TOPIC, _barred)
    return {each: text for member, text in barred.items() for each in (member, *clients_of(session, member))}


@gives_notices
def case_notices(session: Session) -> Iterator[Notice]:
    for member, case in open_cases(session).items():
        command = f"default {member}"
        if member == session.caller.organisation and case.status == "technical" and not case.explanation:
            yield Notice(text="Explain your late payment", command=command)
        elif (
            session.caller.is_house
            and case.status == "default"
            and case.close_by
            and session.now > case.close_by
        ):
            yield Notice(text=f"{member} deadline PASSED", severity=Severity.CRITICAL, command=command)


def _restriction(case: Case | None) -> str:
    if case is None or not case.bars_new_positions:
        return ""
    if case.status == "closed_out":
        return f"No new positions: {case.member} is insolvent and closed out"
    deadline = f"; close or transfer all by {due_text(case.close_by)}" if case.close_by else ""
    return f"No new positions: {case.member} is in default{deadline}"


def _open_cases(session: Session) -> dict[str, Case]:
    rows = session.rows(select(default_cases).where(default_cases.c.is_open))
    return {row.member: Case.model_validate(row.state) for row in rows}


def _barred(session: Session) -> dict[str, str]:
    return {member: text for member, case in open_cases(session).items() if (text := _restriction(case))}


def _clients_by_clearer(session: Session) -> dict[str, list[str]]:
    clients = defaultdict(list)
    for row in session.rows(select(*members.c["id", "clearer"]).order_by(members.c.id)):
        clients[row.clearer].append(row.id)
    return clients
