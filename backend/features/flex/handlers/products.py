"""The house's reference data."""

from sqlalchemy import select

from backend.core.hooks import handles, handles_heavy
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.flex.checks import require_acts_for
from backend.features.flex.tables import products, standard_series
from backend.features.tsl.journal import current_book
from domain.base import HOUSE
from domain.errors import Invalid
from domain.events import EVERYONE, EventDraft
from domain.flex.commands import ListStandardSeries, SetFlexProducts
from domain.flex.products import FlexProduct, codes_of
from domain.flex.series import check_standard
from domain.money import counted


def find_product(session: Session, product: str) -> tuple[FlexProduct, dict[str, str]]:
    """Its terms and its codes."""
    row = session.row(select(products).where(products.c.product == product))
    if row is None:
        raise Invalid("unknown_product", f"There are no flexible contracts in {product}.", field="product")
    return FlexProduct.model_validate(row.terms), row.codes


@handles_heavy(when=lambda session, command: True)
def set_flex_products(tx: Transaction, command: SetFlexProducts) -> None:
    """Even one product is heavy, because its codes depend on all the others."""
    require_acts_for(tx, HOUSE, "Only the house sets the terms of flexible contracts.")
    listed, given = current_book(tx).products, dict[str, FlexProduct]()
    for each in command.products:
        if (standard := listed.get(each.product)) is None or standard.kind != each.kind:
            raise Invalid("unknown_product", f"There is no {each.kind} {each.product}.", field="products")
        if given.setdefault(each.product, each) != each:
            raise Invalid("contradiction", f"{each.product} is given twice, differently.", field="products")
    stored = tx.rows(select(products).order_by(products.c.place))
    everything = {row.product: FlexProduct.model_validate(row.terms) for row in stored} | given
    codes = codes_of(list(everything.values()))
    rows = [
        {"product": name, "place": place, "terms": each.model_dump(mode="json"), "codes": codes[name]}
        for place, (name, each) in enumerate(everything.items())
    ]
    tx.upsert(products, rows)
    text = f"The terms of flexible contracts were set in {counted(len(given), 'product')}"
    detail = {"products": list(given)}
    tx.emit(EventDraft(type="flex_products_set", text=text, detail=detail, audience=(EVERYONE,)))


@handles
def list_standard_series(tx: Transaction, command: ListStandardSeries) -> None:
    require_acts_for(tx, HOUSE, "Only the house lists a series.")
    series = command.series
    check_standard(find_product(tx, series.product)[0], series)
    tx.upsert(standard_series, [{"series": series.name}])
    text = f"The standard series {series.name} is listed, and identical flexible trades can move into it"
    after = series.model_dump(mode="json")
    tx.emit(EventDraft(type="flex_series_listed", text=text, after=after, audience=(EVERYONE,)))
