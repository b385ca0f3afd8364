"""What one row of the journal holds. It is stored as JSON, so a new field needs a default."""

from collections.abc import Iterator
from functools import lru_cache

from msgspec import Raw, Struct, json

from domain.pretrade.orders import Ending, Order, Terms, shared

Counts = tuple[int, ...]
"""A limit's running counts; see its `stored_counts`."""


class Deletion(Struct, array_like=True):
    """Names its orders by ID alone, which keeps a stop short."""

    member: str
    ending: Ending
    ids: list[str]


class Changes(Struct, omit_defaults=True):
    """Holds new values rather than differences, so that replaying them needs no business rule."""

    gone: list[tuple[str, str]] = []
    """Member and ID of removed orders. Applied before `orders`, since an ID can be reused at once."""
    orders: list[Order] = []
    deleted: list[Deletion] = []
    counts: dict[str, Counts | None] = {}
    """By `store.key_of`. A limit without any has counted nothing."""

    def __len__(self) -> int:
        deleted = sum(len(each.ids) for each in self.deleted)
        return len(self.gone) + len(self.orders) + deleted + len(self.counts)


class _StoredOrder(Order):
    """Its terms are left as raw JSON at first. Terms repeat, so their parsing is cached."""

    terms: Raw  # type: ignore[assignment]


class _Stored(Changes):
    orders: list[_StoredOrder] = []  # type: ignore[assignment]


class Unparsed(Struct):
    """A row whose orders and counts are left as raw JSON, which takes a fraction of the time."""

    gone: list[tuple[str, str]] = []
    orders: Raw = Raw(b"[]")
    deleted: list[Deletion] = []
    counts: dict[str, Raw] = {}

    def orders_by_member(self) -> Iterator[tuple[str, Raw]]:
        members = [each.terms.member for each in _OWNERS.decode(self.orders)]
        return zip(members, _RAWS.decode(self.orders), strict=True)


class _Owner(Struct, array_like=True, gc=False):
    member: str


class _Owned(Struct, array_like=True, gc=False):
    id: Raw
    terms: _Owner


_OWNERS, _RAWS = json.Decoder(list[_Owned]), json.Decoder(list[Raw])
_STORED, _ORDER, _COUNTS = json.Decoder(_Stored), json.Decoder(_StoredOrder), json.Decoder(Counts | None)


def to_text(value: Changes | Order) -> str:
    return json.encode(value).decode()


def from_text(text: str) -> Changes:
    stored = _STORED.decode(text)
    for order in stored.orders:
        _share_terms(order)
    return stored


def parse_order(text: str | Raw) -> Order:
    return _share_terms(_ORDER.decode(text))


def parse_counts(text: Raw) -> Counts | None:
    counts: Counts | None = _COUNTS.decode(text)
    return counts


def _share_terms(stored: _StoredOrder) -> Order:
    order: Order = stored
    order.terms = _terms(bytes(stored.terms))
    return order


@lru_cache(maxsize=65_536)
def _terms(text: bytes) -> Terms:
    return shared(json.decode(text, type=Terms))
