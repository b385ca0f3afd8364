"""What one row of the journal holds. It is stored as JSON, so a change here needs a migration."""

from msgspec import Struct, json

from domain.pretrade.orders import Order, shared

Counts = tuple[int, ...]
"""What trading changes in a limit; see `store.counts_of`."""


class Changes(Struct, omit_defaults=True):
    """New values and never differences, so that replaying them needs no rule."""

    gone: list[tuple[str, str]] = []
    """Member and ID. These go before `orders` come, since an ID can be used again at once."""
    orders: list[Order] = []
    counts: dict[str, Counts | None] = {}
    """By `store.counts_key`. A limit without any has counted nothing."""

    def __len__(self) -> int:
        return len(self.gone) + len(self.orders) + len(self.counts)


_DECODER = json.Decoder(Changes)


def to_text(changes: Changes) -> str:
    return json.encode(changes).decode()


def from_text(text: str) -> Changes:
    changes = _DECODER.decode(text)
    for order in changes.orders:
        order.terms = shared(order.terms)
    return changes
