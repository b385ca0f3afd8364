"""The TSL book: all traders, products and definitions at one moment, and their effective limits."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any

from domain.tsl.edits import (
    Capacity,
    Definition,
    Edit,
    Edits,
    Layer,
    OldLimit,
    Phase,
    Product,
    Trader,
    TslType,
    UserGroup,
)
from domain.tsl.participant import NOBODY, Participant

# Stands for all traders of a client, whose CM sees only the cap on them.
ANY_TRADER = ""


def place_of(edit: Edit) -> tuple[str, str, Any]:
    """Where a book keeps an edit: the participant (empty for the exchange), the section and the key."""
    if isinstance(edit, Definition):
        set_by, participant, group, user_group, user, product, tsl_type, _ = edit
        if user:
            return participant or "", "exceptions", (user, product, tsl_type)
        if user_group:
            return participant or "", "group_limits", (user_group, group, tsl_type)
        return participant or "", f"{set_by}_limits", (group, tsl_type)
    if isinstance(edit, Trader):
        return edit.participant, "traders", edit.user
    if isinstance(edit, Capacity):
        return edit.participant, "unassigned", edit.product
    if isinstance(edit, OldLimit):
        key = edit.user or "", edit.assignment_group or "", edit.product or "", edit.tsl_type
        return edit.participant, "old_limits", key
    if isinstance(edit, UserGroup):
        return edit.participant, "kept_groups", edit.user_group
    return ("", "migrating", "") if isinstance(edit, Phase) else ("", "products", edit.product)


@dataclass(frozen=True, eq=False)
class Book:
    """Never changed once made. `edited` gives a new book that shares every untouched participant."""

    products: dict[str, Product] = field(default_factory=dict)
    exchange_limits: dict[tuple[str, TslType], int] = field(default_factory=dict)
    participants: dict[str, Participant] = field(default_factory=dict)
    migrating: bool = False

    def participant(self, participant: str | None) -> Participant:
        return self.participants.get(participant or "", NOBODY)

    def trader(self, participant: str, user: str) -> Trader | None:
        return self.participants.get(participant, NOBODY).traders.get(user)

    def limit(self, participant: str, user: str, product: str, tsl_type: TslType) -> int | None:
        """The limit that a known trader's order must meet, in the regime in force. None is unlimited."""
        own = self.participants[participant]
        if product in own.unassigned:
            return 0
        if self.migrating:
            return min(own.old_limit(each, self.products[product], tsl_type) for each in (ANY_TRADER, user))
        group = self.products[product].product_group
        lowest = own.exceptions.get((user, product, tsl_type))
        if lowest is None and (user_group := own.traders[user].user_group):
            lowest = own.group_limits.get((user_group, group, tsl_type))
        key = group, tsl_type
        cap = own.clearer_limits.get(key)
        if cap is not None and (lowest is None or cap < lowest):
            lowest = cap
        cap = self.exchange_limits.get(key)
        return cap if cap is not None and (lowest is None or cap < lowest) else lowest

    def cap(self, participant: str, product: str, tsl_type: TslType) -> int | None:
        """Like `limit`, but from what others have set for the participant, which its CM may see."""
        own = self.participant(participant)
        if self.migrating and product not in own.unassigned:
            return own.old_limit(ANY_TRADER, self.products[product], tsl_type)
        return self.decide(participant, ANY_TRADER, product, tsl_type)[0]

    def layers(self, participant: str, user: str, product: str, tsl_type: TslType) -> dict[Layer, int | None]:
        own, group = self.participant(participant), self.products[product].product_group
        user_group = own.traders[user].user_group if user in own.traders else None
        return {
            "exchange": self.exchange_limits.get((group, tsl_type)),
            "clearer": own.clearer_limits.get((group, tsl_type)),
            "user_group": own.group_limits.get((user_group or "", group, tsl_type)),
            "exception": own.exceptions.get((user, product, tsl_type)),
        }

    def decide(
        self, participant: str, user: str, product: str, tsl_type: TslType
    ) -> tuple[int | None, Layer]:
        """The effective TSL with its deciding layer. On a tie, that is the highest one."""
        if product in self.participant(participant).unassigned:
            return 0, "capacity"
        layers = self.layers(participant, user, product, tsl_type)
        if layers["exception"] is not None:
            del layers["user_group"]
        counting = [(limit, layer) for layer, limit in layers.items() if limit is not None]
        return min(counting, key=lambda each: each[0]) if counting else (None, "none")

    @cached_property
    def product_groups(self) -> dict[str, list[str]]:
        """The products of each group. A group exists while it has a product or a limit."""
        named = {group for group, _ in self.exchange_limits}
        for own in self.participants.values():
            named.update([key[0] for key in own.clearer_limits], [key[1] for key in own.group_limits])
        groups: dict[str, list[str]] = {group: [] for group in named}
        for product, group, *_ in self.products.values():
            groups.setdefault(group, []).append(product)
        return groups

    @cached_property
    def assignment_groups(self) -> dict[str, str]:
        """Each product's group in the older regime."""
        return {name: each.assignment_group or each.product_group for name, each in self.products.items()}

    def definitions(self) -> Iterator[Definition]:
        for (group, tsl_type), limit in sorted(self.exchange_limits.items()):
            yield Definition("exchange", None, group, None, None, None, tsl_type, limit)
        for name in sorted(self.participants):
            yield from self.definitions_of(name)

    def definitions_of(self, name: str) -> Iterator[Definition]:
        own = self.participant(name)
        for (group, tsl_type), limit in sorted(own.clearer_limits.items()):
            yield Definition("clearer", name, group, None, None, None, tsl_type, limit)
        for (user_group, group, tsl_type), limit in sorted(own.group_limits.items()):
            yield Definition("participant", name, group, user_group, None, None, tsl_type, limit)
        for (user, product, tsl_type), limit in sorted(own.exceptions.items()):
            yield Definition("participant", name, None, None, user, product, tsl_type, limit)

    def defined(self, definition: Definition) -> int | None:
        """The limit that this book has under the definition's key, if any."""
        limits, key = self._place(definition, self.participant(definition.participant))
        return limits.get(key)

    def present(self, edit: Edit) -> Edit | None:
        """The current value that an edit would replace."""
        if isinstance(edit, Product):
            return self.products.get(edit.product)
        if isinstance(edit, Trader):
            return self.trader(edit.participant, edit.user)
        if isinstance(edit, Capacity):
            return edit._replace(assigned=edit.product not in self.participant(edit.participant).unassigned)
        if isinstance(edit, UserGroup):
            return edit._replace(exists=edit.user_group in self.participant(edit.participant).user_groups)
        if isinstance(edit, OldLimit):
            return self.participant(edit.participant).old_limits.get(place_of(edit)[2])
        if isinstance(edit, Phase):
            return Phase(self.migrating)
        limit = self.defined(edit)
        return None if limit is None else edit._replace(limit=limit)

    def edited(self, edits: Edits) -> "Book":
        """The edits must have passed `checks`, which also fills in what they leave out."""
        if not edits:
            return self
        products = self.products
        if edits.products:
            products = products | {each.product: each for each in edits.products}
        migrating = edits.phase[-1].migrating if edits.phase else self.migrating
        book = Book(products, {**self.exchange_limits}, {**self.participants}, migrating)
        touched: Iterable[Any] = chain(
            edits.users, edits.capacity, edits.user_groups, edits.limits, edits.old_limits
        )
        for name in {each.participant for each in touched if each.participant}:
            book.participants[name] = self.participant(name).copy()
        for trader in edits.users:
            book.participants[trader.participant].traders[trader.user] = trader
        for name, product, assigned in edits.capacity:
            unassigned = book.participants[name].unassigned
            (unassigned.discard if assigned else unassigned.add)(product)
        for definition in edits.limits:
            limits, key = book._place(definition, book.participant(definition.participant))
            _put(limits, key, definition.limit)
        for group in edits.user_groups:
            kept = book.participants[group.participant].kept_groups
            _put(kept, group.user_group, group if group.exists else None)
        for old in edits.old_limits:
            _put(
                book.participants[old.participant].old_limits, place_of(old)[2], None if old.removed else old
            )
        return book

    def _place(self, definition: Definition, own: Participant) -> tuple[dict[Any, int], tuple[object, ...]]:
        set_by, _, group, user_group, user, product, tsl_type, _ = definition
        if user:
            return own.exceptions, (user, product, tsl_type)
        if user_group:
            return own.group_limits, (user_group, group, tsl_type)
        return own.clearer_limits if set_by == "clearer" else self.exchange_limits, (group, tsl_type)


def _put(section: dict[Any, Any], key: object, value: object) -> None:
    if value is None:
        section.pop(key, None)
    else:
        section[key] = value
