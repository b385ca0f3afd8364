"""Taking figures from a feed."""

from collections.abc import Sequence

from backend.arp.store import book_of, load_families
from backend.arp.tables import figures
from backend.transaction import Transaction
from domain.arp import limits
from domain.arp.figures import Figures, FiguresTaken
from domain.arp.trend import with_sample
from domain.errors import Forbidden


def take_figures(tx: Transaction, items: Sequence[Figures]) -> FiguresTaken:
    """In order, so a spike that is gone by the end of the batch still breaches."""
    named = dict.fromkeys(item.member for item in items)
    stored = load_families(tx, named)
    with book_of(tx, stored) as book:
        posted = [book.member(id) for id in named]
        if tx.caller.organisation in named:
            raise Forbidden("acting_on_oneself", "A member's own feed cannot post the figures that limit it.")
        breaches = sum(limits.take_figures(book, item) for item in items)
    rows = [
        {
            "member": member.id,
            "amounts": {name: str(amount) for name, amount in member.figures.items()},
            "trend": with_sample(stored[member.id].trend, tx.now, member.values),
            "at": tx.now,
            "tick": tx.tick,
        }
        for member in posted
        if member.figures
    ]
    tx.upsert(figures, rows)
    return FiguresTaken(accepted=len(items), breaches=breaches)
