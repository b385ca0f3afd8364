"""Refuses a command that names an unknown product or trader."""

from backend.core.session import Session
from backend.features.tsl.journal import current_book
from domain.errors import Invalid
from domain.tsl.edits import Product


def known_product(session: Session, product: str) -> Product:
    found = current_book(session).products.get(product)
    if found is None:
        raise Invalid("unknown_product", f"There is no product {product}.", field="product")
    return found


def check_trader(session: Session, member: str, trader: str) -> None:
    if current_book(session).trader(member, trader) is None:
        raise Invalid("unknown_trader", f"{member} has no trader {trader}.", field="trader")
