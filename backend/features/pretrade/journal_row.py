"""What one row of the journal holds. It is stored as JSON, so a new field needs a default."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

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


class _Row(_Stored):
    """Orders are stored by member, so that one member's can be read alone. Older rows have them ungrouped."""

    members: dict[str, _Stored] = {}


class _Unparsed(Struct):
    """A row whose parts are left as raw JSON, which takes a fraction of the time."""

    members: dict[str, Raw] | None = None
    counts: dict[str, Raw] = {}


_ROW, _UNPARSED, _PART = json.Decoder(_Row), json.Decoder(_Unparsed), json.Decoder(_Stored)
_ORDER, _COUNTS = json.Decoder(_StoredOrder), json.Decoder(Counts | None)
_ENCODER = json.Encoder()


def row_text(changes: Changes) -> str:
    members: dict[str, Changes] = defaultdict(Changes)
    for key in changes.gone:
        members[key[0]].gone.append(key)
    for order in changes.orders:
        members[order.terms.member].orders.append(order)
    for deletion in changes.deleted:
        members[deletion.member].deleted.append(deletion)
    return json.encode({"members": members, "counts": changes.counts}).decode()


def parse_row(text: str) -> Changes:
    row = _ROW.decode(text)
    for part in row.members.values():
        row.gone += part.gone
        row.orders += part.orders
        row.deleted += part.deleted
    return Changes(row.gone, _with_terms(row.orders), row.deleted, row.counts)


def split_row(text: str) -> tuple[dict[str, Raw], dict[str, Raw]]:
    """Each member's part, for `parse_part`, and each limit's counts, for `parse_counts`."""
    row = _UNPARSED.decode(text)
    return split_row(row_text(parse_row(text))) if row.members is None else (row.members, row.counts)


def parse_part(text: Raw) -> Changes:
    part = _PART.decode(text)
    return Changes(part.gone, _with_terms(part.orders), part.deleted)


def parse_counts(text: Raw) -> Counts | None:
    counts: Counts | None = _COUNTS.decode(text)
    return counts


def order_texts(orders: Iterable[Order]) -> list[str]:
    return _ENCODER.encode_lines(orders).decode().split("\n")[:-1]


def parse_orders(texts: Iterable[str]) -> list[Order]:
    return _with_terms(list(map(_ORDER.decode, texts)))


def _with_terms(stored: list[Any]) -> list[Order]:
    for order in stored:
        order.terms = _terms(bytes(order.terms))
    return stored


@lru_cache(maxsize=65_536)
def _terms(text: bytes) -> Terms:
    return shared(json.decode(text, type=Terms))
