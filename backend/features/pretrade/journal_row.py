"""What one row of the journal holds. It is stored as JSON, so a change of its shape needs a migration."""

from functools import lru_cache

from msgspec import Raw, Struct, json

from domain.pretrade.orders import Order, Terms, shared

Counts = tuple[int, ...]
"""A limit's running counts; see `store.counts_of`."""


class Changes(Struct, omit_defaults=True):
    """Holds new values rather than differences, so that replaying them needs no business rule."""

    gone: list[tuple[str, str]] = []
    """Member and ID of removed orders. Applied before `orders`, since an ID can be reused at once."""
    orders: list[Order] = []
    counts: dict[str, Counts | None] = {}
    """By `store.key_of`. A limit without any has counted nothing."""

    def __len__(self) -> int:
        return len(self.gone) + len(self.orders) + len(self.counts)


class _Stored(Struct):
    """`Changes` with each order's terms left as raw JSON. Terms repeat, so their parsing is cached."""

    gone: list[tuple[str, str]] = []
    orders: list[tuple[str, Raw, int, int]] = []
    counts: dict[str, Counts | None] = {}


def to_text(changes: Changes) -> str:
    return json.encode(changes).decode()


def from_text(text: str) -> Changes:
    stored = json.decode(text, type=_Stored)
    orders = [
        Order(id, _terms(bytes(terms)), lots, entered_ms) for id, terms, lots, entered_ms in stored.orders
    ]
    return Changes(stored.gone, orders, stored.counts)


@lru_cache(maxsize=65_536)
def _terms(text: bytes) -> Terms:
    return shared(json.decode(text, type=Terms))
