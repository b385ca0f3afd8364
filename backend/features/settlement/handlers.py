"""The house lists contracts and sets its own prices. Each day's feed prices are kept once it has ended."""

from sqlalchemy import select

from backend.core.backend import Backend
from backend.core.hooks import handles_heavy, periodic_job
from backend.core.transaction import Transaction
from backend.features.default import packed
from backend.features.default.checks import require_each_once, require_house, require_not_after
from backend.features.prices.feed import KEPT_BUSINESS_DAYS
from backend.features.settlement.queries import CLOSES, TOPIC, closes_of, own_prices
from backend.features.settlement.tables import closes, house_prices, listed
from backend.features.tsl.journal import current_book
from domain.calendar import add_business_days, business_day
from domain.errors import Invalid
from domain.events import EVERYONE, EventDraft
from domain.money import counted
from domain.settlement.commands import SetSettlementContracts, SetSettlementPrices


@handles_heavy()
def set_settlement_contracts(tx: Transaction, command: SetSettlementContracts) -> None:
    require_house(tx, "list contracts for settlement prices")
    require_each_once("contracts", (" ".join(each.key) for each in command.contracts))
    if unknown := sorted({each.product for each in command.contracts} - set(current_book(tx).products)):
        raise Invalid("unknown_product", f"Unknown products: {', '.join(unknown[:20])}.", field="contracts")
    packed.store(tx, listed, [each.model_dump(mode="json") for each in command.contracts], TOPIC, id=1)
    text = f"{counted(len(command.contracts), 'contract')} listed for settlement prices"
    tx.emit(EventDraft(type="settlement_contracts_set", text=text))


@handles_heavy(when=lambda *_: True)
def set_settlement_prices(tx: Transaction, command: SetSettlementPrices) -> None:
    require_house(tx, "set a settlement price")
    require_not_after(business_day(tx.now), command.day)
    given = {(each.product, each.contract): each.price for each in command.prices}
    require_each_once("prices", (f"{each.product} {each.contract}" for each in command.prices))
    if unknown := sorted(given.keys() - {contract.key for contract, _ in closes_of(tx, command.day)}):
        names = ", ".join(map(" ".join, unknown[:20]))
        raise Invalid("unknown_contract", f"Not listed on {command.day}: {names}.", field="prices")
    before = own_prices(tx, command.day)
    kept = [(*key, f"{price:f}") for key, price in (before | given).items() if price is not None]
    packed.store(tx, house_prices, kept, TOPIC, day=command.day)
    event = EventDraft(
        type="settlement_prices_set",
        text=command.describe().replace("Set", "The house set", 1),
        before={" ".join(key): f"{before[key]:f}" for key in given if key in before},
        after={" ".join(key): None if price is None else f"{price:f}" for key, price in given.items()},
        detail={"day": str(command.day)},
        audience=(EVERYONE,),
    )
    tx.emit(event)


@periodic_job
def keep_closes(backend: Backend) -> None:
    """The feed's history goes back only a few days, and the list of contracts can change."""
    with backend.reading() as session:
        if not packed.total_size(session, select(listed)):
            return
        days = {add_business_days(session.head.business_day, -back) for back in range(1, KEPT_BUSINESS_DAYS)}
        days -= {row.day for row in session.rows(select(closes.c.day).where(closes.c.day.in_(days)))}
        rows = [
            packed.row(CLOSES.dump_python(closes_of(session, day), mode="json"), day=day)
            for day in sorted(days)
        ]
    if rows:
        with backend.writing(urgent=False) as tx:
            tx.upsert(closes, rows)
