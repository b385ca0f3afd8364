"""What one row of the journal holds. It is stored as JSON, so a change here needs a migration."""

from msgspec import Struct, json

from domain.pretrade.orders import Terms

Counts = tuple[int, ...]
"""What trading changes in a limit; see `store.counts_of`."""


class WorkingOrder(Struct, array_like=True, gc=False):
    """An `Order` as it is stored. Threads share it, so a change makes a new one."""

    id: str
    quantity: int
    entered_ms: int
    terms: Terms


class Changes(Struct, omit_defaults=True):
    """New values and never differences, so that replaying them needs no rule."""

    gone: list[tuple[str, str]] = []
    """Member and ID. These go before `orders` come, since an ID can be used again at once."""
    orders: list[WorkingOrder] = []
    counts: dict[str, Counts | None] = {}
    """By `store.counts_key`. A limit without any has counted nothing."""

    def __len__(self) -> int:
        return len(self.gone) + len(self.orders) + len(self.counts)


_DECODER = json.Decoder(Changes)


def to_text(changes: Changes) -> str:
    return json.encode(changes).decode()


def from_text(text: str) -> Changes:
    return _DECODER.decode(text)
