"""The TSL book: all traders, products and definitions at one moment, and their effective limits."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import chain
from typing import Any

from domain.tsl.edits import Capacity, Definition, Edit, Edits, Layer, Product, Trader, TslType

# Stands for all traders of a client, whose CM sees only the cap on them.
ANY_TRADER = ""


@dataclass(frozen=True, eq=False)
class Participant:
    traders: dict[str, Trader] = field(default_factory=dict)
    unassigned: set[str] = field(default_factory=set)
    # By product group; by user group and product group; by user and product.
    clearer_limits: dict[tuple[str, TslType], int] = field(default_factory=dict)
    group_limits: dict[tuple[str, str, TslType], int] = field(default_factory=dict)
    exceptions: dict[tuple[str, str, TslType], int] = field(default_factory=dict)

    @cached_property
    def groups_in_use(self) -> set[str]:
        return {trader.user_group for trader in self.traders.values() if trader.user_group}

    @cached_property
    def user_groups(self) -> set[str]:
        """A group exists while it has a member or a limit."""
        return self.groups_in_use | {user_group for user_group, _, _ in self.group_limits}

    def quota(self, multiplier: int) -> int:
        return multiplier * sum(bool(trader.enabled) for trader in self.traders.values())

    def copy(self) -> "Participant":
        return Participant(*(getattr(self, each.name).copy() for each in fields(self)))


NOBODY = Participant()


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
    return "", "products", edit.product


@dataclass(frozen=True, eq=False)
class Book:
    """Never changed once made. `edited` gives a new book that shares every untouched participant."""

    products: dict[str, Product] = field(default_factory=dict)
    exchange_limits: dict[tuple[str, TslType], int] = field(default_factory=dict)
    participants: dict[str, Participant] = field(default_factory=dict)

    def participant(self, participant: str | None) -> Participant:
        return self.participants.get(participant or "", NOBODY)

    def trader(self, participant: str, user: str) -> Trader | None:
        return self.participants.get(participant, NOBODY).traders.get(user)

    def limit(self, participant: str, user: str, product: str, tsl_type: TslType) -> int | None:
        """The effective limit of a known trader and product; None is unlimited. Called for every order."""
        own = self.participants[participant]
        if product in own.unassigned:
            return 0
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
        """The effective limit with its deciding layer. On a tie, that is the highest one."""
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
        limit = self.defined(edit)
        return None if limit is None else edit._replace(limit=limit)

    def edited(self, edits: Edits) -> "Book":
        """The edits must have passed `checks`, which also fills in what they leave out."""
        if not edits:
            return self
        products = self.products | {each.product: each for each in edits.products}
        book = Book(
            products if edits.products else self.products, {**self.exchange_limits}, {**self.participants}
        )
        touched: Iterable[Trader | Capacity | Definition] = chain(edits.users, edits.capacity, edits.limits)
        for name in {each.participant for each in touched if each.participant}:
            book.participants[name] = self.participant(name).copy()
        for trader in edits.users:
            book.participants[trader.participant].traders[trader.user] = trader
        for name, product, assigned in edits.capacity:
            unassigned = book.participants[name].unassigned
            (unassigned.discard if assigned else unassigned.add)(product)
        for definition in edits.limits:
            limits, key = book._place(definition, book.participant(definition.participant))
            if definition.limit is None:
                limits.pop(key, None)
            else:
                limits[key] = definition.limit
        return book

    def _place(self, definition: Definition, own: Participant) -> tuple[dict[Any, int], tuple[object, ...]]:
        set_by, _, group, user_group, user, product, tsl_type, _ = definition
        if user:
            return own.exceptions, (user, product, tsl_type)
        if user_group:
            return own.group_limits, (user_group, group, tsl_type)
        return own.clearer_limits if set_by == "clearer" else self.exchange_limits, (group, tsl_type)
