"""Terminates positions against cash, and keeps what an attribution was drawn from."""

from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from functools import cache

from backend.core.transaction import Transaction
from backend.features.default import packed
from backend.features.fx.book import TOPIC, Listing, reduce_positions
from backend.features.fx.tables import fx_attributions, fx_close_outs
from domain.events import EventDraft, Severity
from domain.fx.book import Account, CloseOut
from domain.fx.market import Side, gain, quote_currency
from domain.money import counted, money

MANY_ALERTS = 100


def warn_if_far(tx: Transaction, contract: Listing, price: Decimal, marked_at: Decimal) -> None:
    if abs(price - marked_at) * 10 > marked_at:
        tx.warn(
            f"{price:f} is over 10 % away from {contract.contract}'s last settlement price, {marked_at:f}."
        )


def terminate(
    tx: Transaction,
    case: str,
    contract: Listing,
    parts: Sequence[Account],
    *,
    price: Decimal,
    marked_at: Decimal,
) -> None:
    """Terminates these parts of positions against cash, with an event for each member."""
    warn_if_far(tx, contract, price, marked_at)
    cash = cache(lambda position: gain(position, marked_at, price))
    by_member = defaultdict(list)
    for part in parts:
        by_member[part.member].append(part.position)
    tx.deferrable.add("fx_terminated")
    alerted = tx.memory.setdefault("fx_alerted", set())
    for member, positions in sorted(by_member.items()):
        settled = sum(map(cash, positions), Decimal(0))
        event = _termination_event(member, case, contract.contract, price, positions, settled)
        # A member that loses hundreds of contracts should not have to acknowledge each.
        if member in alerted and len(tx.events) > MANY_ALERTS:
            event = event.model_copy(update={"alert": False, "severity": Severity.INFO})
        alerted.add(member)
        tx.emit(event)
    reduce_positions(tx, contract, parts)
    ended = [(*each, f"{cash(each.position):f}") for each in sorted(parts)]
    packed.store(
        tx, fx_close_outs, ended, TOPIC, case_id=case, contract=contract.contract, price=price, at=tx.now
    )


def record_draw(tx: Transaction, case: str, contract: str, close_out: CloseOut, seed: int) -> None:
    draw = {"side": close_out.side, "quantity": close_out.quantity, "seed": seed}
    packed.store(tx, fx_attributions, close_out.pool, TOPIC, case_id=case, contract=contract, **draw)
    if close_out.unattributed:
        left = counted(close_out.unattributed, "contract")
        tx.warn(f"{left} of {contract} find no opposite position and stay open.")


def _termination_event(
    member: str, case: str, contract: str, price: Decimal, positions: list[int], cash: Decimal
) -> EventDraft:
    sizes = {
        Side.LONG: sum(each for each in positions if each > 0),
        Side.SHORT: -sum(each for each in positions if each < 0),
    }
    ended = " and ".join(f"{size:,} {side}" for side, size in sizes.items() if size)
    currency = quote_currency(contract)
    settled = f"; {'receives' if cash > 0 else 'pays'} {money(abs(cash), currency)}" if cash else ""
    amounts = {"price": f"{price:f}", "cash": f"{cash:f}", "currency": currency}
    by_side = {side.value: size for side, size in sizes.items()}
    return EventDraft(
        type="fx_terminated",
        text=f"{case}: {ended} {contract} terminated at {price:f}{settled}",
        severity=Severity.WARNING,
        alert=True,
        member=member,
        detail={"case": case, "contract": contract, **amounts, **by_side},
    )
