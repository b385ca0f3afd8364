"""Turns violations and lifted blocks into events and legal messages."""

from collections.abc import Iterable

from backend.core.transaction import Transaction
from domain.calendar import wall_clock
from domain.legal import legal_message
from domain.pretrade import events
from domain.pretrade.limits import RESUME_PERCENT, Scope
from domain.pretrade.notices import Lifted, Violation

BACK_IN_RANGE = f"back at or below {RESUME_PERCENT} %"


def announce(tx: Transaction, notices: Iterable[Violation | Lifted]) -> None:
    for notice in notices:
        if isinstance(notice, Lifted):
            tx.emit(events.lifted(notice.limit, BACK_IN_RANGE))
            continue
        tx.emit(events.violated(notice))
        if notice.blocked:
            send_block_messages(tx, notice.limit.scope)


def send_block_messages(tx: Transaction, scope: Scope) -> None:
    member = tx.member(scope.member)
    for recipient in filter(None, (member.id, member.clearer)):
        message = legal_message(
            tx.resources.legal_texts,
            "pretrade_block",
            recipient=recipient,
            tid=member.id,
            clearer=member.clearer,
            time=wall_clock(tx.now),
            product=scope.product,
            account=f"{scope.account} ({scope.part})" if scope.part else scope.account,
        )
        tx.emit(message)
