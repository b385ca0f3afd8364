"""What a defaulter holds in the FX book, and what closing it out would do."""

from collections.abc import Iterator

from backend.core.hooks import reacts_to
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.default.cases import clients_of
from backend.features.fx import book
from backend.features.fx.book import Listing
from domain.events import Event
from domain.fx.book import Account, CloseOut, close_out
from domain.fx.dmp import Defaulter, Dmp


def defaulter_of(session: Session, member: str) -> Defaulter:
    """An NCM that has moved to another CM is no longer part of it."""
    return Defaulter(frozenset([member, *clients_of(session, member)]))


def holdings(session: Session, defaulter: Defaulter, contract: Listing) -> list[Account]:
    return [each for each in book.open_accounts(session, contract) if each.position and defaulter.holds(each)]


def close_outs(session: Session, case: Dmp) -> Iterator[tuple[Listing, CloseOut]]:
    """What ending the case now would do. The projections come from here too, so the two cannot differ."""
    defaulter = defaulter_of(session, case.defaulter)
    for contract in book.listings(session).values():
        if holdings(session, defaulter, contract):
            yield contract, close_out(book.open_accounts(session, contract), defaulter.holds, None, case.seed)


@reacts_to("clearer_joined")
def forget_projections(tx: Transaction, event: Event) -> None:
    tx.touch(book.TOPIC)
