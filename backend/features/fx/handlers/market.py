"""The house's commands on positions and prices."""

from collections import defaultdict
from datetime import date

from sqlalchemy import select

from backend.core.transaction import Transaction
from backend.features.default.checks import require_each_once, require_house, require_not_after
from backend.features.fx import book
from backend.features.fx.book import BookRow, Listing
from backend.features.fx.cases import handles_fx
from backend.features.fx.tables import fx_prices
from domain.calendar import business_day
from domain.errors import Conflict, Invalid
from domain.events import EVERYONE, EventDraft
from domain.fx.commands import MAX_CONTRACTS, ImportFxPositions, ImportFxPrices, SetFxPrice
from domain.money import counted

_IMPORTED = ("settlement", "reopening", "spot_close", "volume")


@handles_fx
def import_fx_positions(tx: Transaction, command: ImportFxPositions) -> None:
    require_house(tx, "import FX positions")
    day, positions = command.day, command.positions
    require_not_after(business_day(tx.now), day)
    require_each_once("positions", (f"{each.contract} of {each.member} {each.account}" for each in positions))
    if unknown := sorted({each.member for each in positions} - tx.members().keys()):
        raise Invalid("unknown_member", f"Unknown members: {', '.join(unknown[:20])}.", field="positions")
    books = defaultdict(list)
    for each in positions:
        books[each.contract].append(
            BookRow(each.member, each.account, each.tier, each.position, each.position)
        )
    net = {name: sum(row.position for row in rows) for name, rows in books.items()}
    _few_contracts("positions", len(books))
    known = book.listings(tx)
    contracts = [known.get(name, Listing(name)) for name in sorted(net)]
    tx.check_version(max(each.version for each in contracts))
    for contract in contracts:
        _check_no_close_out_is_undone(day, contract)
        if excess := net[contract.contract]:
            tx.warn(
                f"Longs and shorts in {contract.contract} differ by {abs(excess):,}: is the file complete?"
            )

    text = f"{counted(len(positions), 'FX position')} of {day} imported: {', '.join(sorted(net))}"
    version = tx.emit(
        EventDraft(type="fx_positions_imported", text=text, after={"day": str(day), "net": net})
    )
    for name, rows in books.items():
        book.store_book(tx, name, day, rows)
    moved_on = (
        each._replace(book_day=day, changed_on=None) if day >= (each.book_day or day) else each
        for each in contracts
    )
    book.save_listings(tx, moved_on, version)


@handles_fx
def import_fx_prices(tx: Transaction, command: ImportFxPrices) -> None:
    require_house(tx, "import FX prices")
    first, last = min(each.day for each in command.prices), max(each.day for each in command.prices)
    require_not_after(business_day(tx.now), last)
    require_each_once("prices", (f"{each.contract} on {each.day}" for each in command.prices))
    known = book.listings(tx)
    contracts = [
        known.get(name, Listing(name)) for name in sorted({each.contract for each in command.prices})
    ]
    _few_contracts("prices", len(contracts))
    tx.check_version(max(each.version for each in contracts))
    stored = tx.rows(select(fx_prices).where(fx_prices.c.day.between(first, last)))
    earlier = {(row.contract, row.day): row._asdict() for row in stored}
    rows, before, after = [], {}, {}
    for each in command.prices:
        old = earlier.get((each.contract, each.day), {})
        given = each.model_dump(exclude_none=True)
        rows.append({name: old.get(name) for name in _IMPORTED} | given)
        for name in given.keys() & _IMPORTED:
            label = f"{each.contract} {each.day} {name}"
            if old.get(name) not in (None, given[name]):
                before[label], after[label] = str(old[name]), str(given[name])
            if old.get(f"house_{name}") not in (None, given[name]):
                tx.warn(f"{label} stays at the house's own {old[f'house_{name}']:f}.")
    tx.upsert(fx_prices, rows)
    names = ", ".join(each.contract for each in contracts)
    corrected = f"; {counted(len(before), 'value')} corrected" if before else ""
    text = f"FX prices from {first} to {last} imported: {names}{corrected}"
    book.save_listings(
        tx, contracts, tx.emit(EventDraft(type="fx_prices_imported", text=text, before=before, after=after))
    )


@handles_fx
def set_fx_price(tx: Transaction, command: SetFxPrice) -> None:
    contract = book.listing(tx, command.contract)
    require_house(tx, "set an FX price")
    given = command.model_dump(include={"settlement", "reopening"}, exclude_none=True)
    if not given:
        raise Invalid("no_price", "Give a settlement price, a reopening price or both.", field="settlement")
    require_not_after(business_day(tx.now), command.day)
    tx.check_version(contract.version)
    old = book.prices_of(tx, command.contract).get(command.day)
    own = {f"house_{name}": price for name, price in given.items()}
    tx.upsert(fx_prices, [{"contract": command.contract, "day": command.day, **own}])
    prices = ", ".join(f"{name} {price:f}" for name, price in given.items())
    event = EventDraft(
        type="fx_price_set",
        text=f"The house set {command.contract} on {command.day}: {prices} ({command.reason})",
        before=old.model_dump(mode="json", include=set(given)) if old else None,
        after=command.model_dump(mode="json", include=set(given)),
        audience=(EVERYONE,),
    )
    book.save_listings(tx, [contract], tx.emit(event))


def _check_no_close_out_is_undone(day: date, contract: Listing) -> None:
    """A close-out must not be undone by positions from before it."""
    book.expect_listed(contract)
    book_day, changed_on = contract.book_day, contract.changed_on
    if changed_on and book_day and (day == book_day or book_day < day < changed_on):
        message = f"{contract.contract} had a close-out on {changed_on}, which these positions would undo."
        raise Conflict("closed_out_since", f"{message} Import a later close.", field="day")


def _few_contracts(field: str, count: int) -> None:
    if count > MAX_CONTRACTS:
        message = f"One import can name {MAX_CONTRACTS:,} contracts, and this one names {count:,}."
        raise Invalid("too_many_contracts", message, field=field, limit=MAX_CONTRACTS, actual=count)
