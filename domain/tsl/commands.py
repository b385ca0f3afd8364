"""Commands on TSLs, traders and products.

`expected_version` is the `version` of the answer that the user saw. The command is refused if its own
target has changed since that version.
"""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, model_validator

from domain.base import MAX_BATCH, Currency, Identifier, Input, Line, Whole, blank_is_none
from domain.commands import Command
from domain.identity import Caller
from domain.lists import AtMost
from domain.money import counted
from domain.rights import Level, Privilege
from domain.tsl.access import PRIVILEGES
from domain.tsl.book import Book
from domain.tsl.checker import unknown
from domain.tsl.edits import (
    MAX_LIMIT,
    Capacity,
    Definition,
    Edits,
    Multiplier,
    Name,
    Party,
    Product,
    ProductKind,
    Trader,
    TslType,
    UserGroup,
)
from domain.tsl.wording import definition_words

OptionalName = Annotated[Name | None, BeforeValidator(blank_is_none)]
OptionalLimit = Annotated[Annotated[Whole, Field(le=MAX_LIMIT)] | None, BeforeValidator(blank_is_none)]
Names = Annotated[list[Name], AtMost(MAX_BATCH)]


class EditCommand(Command):
    def edits(self, book: Book) -> Edits:
        raise NotImplementedError


class SetTsl(EditCommand):
    """A row with a `user` is an exception. Without a `limit`, the definition is removed."""

    type: Literal["set_tsl"] = "set_tsl"
    privilege = Privilege.OWN_TSL

    set_by: Party
    participant: OptionalName = None
    product_group: OptionalName = None
    user_group: OptionalName = None
    user: OptionalName = None
    product: OptionalName = None
    tsl_type: TslType
    limit: OptionalLimit = None

    @property
    def definition(self) -> Definition:
        return Definition(*(getattr(self, field) for field in Definition._fields))

    def privilege_for(self, caller: Caller) -> Privilege:
        return PRIVILEGES[self.set_by]

    def edits(self, book: Book) -> Edits:
        return Edits(limits=[self.definition])

    def describe(self) -> str:
        name = definition_words(self.definition)
        return f"Remove {name}" if self.limit is None else f"Set {name} to {self.limit:,}"


class SetTrader(EditCommand):
    type: Literal["set_trader"] = "set_trader"
    privilege = Privilege.OWN_TSL

    participant: Name
    user: Name
    user_group: OptionalName = None
    subgroup: OptionalName = None
    enabled: bool = True

    def edits(self, book: Book) -> Edits:
        return Edits.of(
            Trader(self.participant, self.user, self.user_group, self.subgroup or "", self.enabled)
        )

    def describe(self) -> str:
        groups = f"user group {self.user_group or 'none'}, subgroup {self.subgroup or 'none'}"
        return (
            f"Set trader {self.user} of {self.participant}: {groups}, {'en' if self.enabled else 'dis'}abled"
        )


class EnableTrader(EditCommand):
    type: Literal["enable_trader"] = "enable_trader"
    privilege = Privilege.OWN_TSL

    participant: Name
    user: Name
    enabled: bool = True

    def edits(self, book: Book) -> Edits:
        return Edits.of(_known(book, self.participant, self.user)._replace(enabled=self.enabled))

    def describe(self) -> str:
        return f"{'Enable' if self.enabled else 'Disable'} trader {self.user} of {self.participant}"


class SetUserGroup(EditCommand):
    """`users` become its members, leaving any other group. Its other members are left in none.

    A new name makes a new group, also without `users`.
    """

    type: Literal["set_user_group"] = "set_user_group"
    privilege = Privilege.OWN_TSL

    participant: Name
    user_group: Name
    users: Names

    def edits(self, book: Book) -> Edits:
        members = [
            each
            for each in book.participant(self.participant).traders.values()
            if each.user_group == self.user_group
        ]
        leaving = [each._replace(user_group=None) for each in members]
        joining = [
            _known(book, self.participant, user)._replace(user_group=self.user_group) for user in self.users
        ]
        empty = [] if members or joining else [UserGroup(self.participant, self.user_group)]
        return Edits(users=leaving + joining, user_groups=empty)

    def describe(self) -> str:
        members = ", ".join(self.users) if 0 < len(self.users) <= 5 else counted(len(self.users), "trader")
        return f"Make user group {self.user_group} of {self.participant} hold {members}"


class DeleteUserGroup(EditCommand):
    """The group must have no trader and no limit."""

    type: Literal["delete_user_group"] = "delete_user_group"
    privilege = Privilege.OWN_TSL

    participant: Name
    user_group: Name

    def edits(self, book: Book) -> Edits:
        if self.user_group not in book.participant(self.participant).user_groups:
            raise unknown("user_group", self.user_group, self.participant)
        return Edits.of(UserGroup(self.participant, self.user_group, exists=False))

    def describe(self) -> str:
        return f"Delete user group {self.user_group} of {self.participant}"


class SetProduct(EditCommand):
    """Adds a product or changes it. `multiplier` is the money for one point and one lot."""

    type: Literal["set_product"] = "set_product"
    privilege = Privilege.REFERENCE_DATA

    product: Name
    product_group: Name
    kind: ProductKind | None = None
    multiplier: Annotated[Multiplier | None, BeforeValidator(blank_is_none)] = None
    currency: Annotated[Currency | None, BeforeValidator(blank_is_none)] = None

    def edits(self, book: Book) -> Edits:
        return Edits.of(Product(self.product, self.product_group, self.kind, self.multiplier, self.currency))

    def describe(self) -> str:
        given = {"multiplier": self.multiplier, "currency": self.currency}
        more = "".join(f", {name} {value}" for name, value in given.items() if value)
        return f"Put {self.kind or 'product'} {self.product} in product group {self.product_group}{more}"


class SetCapacity(EditCommand):
    type: Literal["set_capacity"] = "set_capacity"
    privilege = Privilege.CLIENT_TSL

    participant: Name
    product: Name
    assigned: bool

    def edits(self, book: Book) -> Edits:
        return Edits.of(Capacity(self.participant, self.product, self.assigned))

    def describe(self) -> str:
        verb = "Assign" if self.assigned else "De-assign"
        return f"{verb} the capacity of {self.participant} for {self.product}"


class ApplyTslDraft(Command):
    """Applies whole or not at all. A draft never changes, so the second user sees what was submitted."""

    type: Literal["apply_tsl_draft"] = "apply_tsl_draft"
    privilege = Privilege.OWN_TSL

    draft: Identifier
    even_if_outdated: bool = False

    def privilege_for(self, caller: Caller) -> Privilege:
        """A draft may use any TSL privilege, so the caller's weakest decides on the second user."""
        held = [each for each in reversed([*PRIVILEGES.values()]) if caller.level(each) > Level.NONE]
        return min(held, key=caller.level, default=self.privilege)

    def describe(self) -> str:
        return f"Apply TSL draft {self.draft}" + (", even if it is outdated" if self.even_if_outdated else "")


class DraftPart(Input):
    """Makes a draft of these edits, or a new one that `extends` another with them."""

    name: Line = ""
    extends: Identifier | None = None
    # Base the draft on the current data, so that it is no longer outdated.
    refresh: bool = False
    # More parts follow. Until they have come, the draft is not listed and cannot be applied.
    partial: bool = False
    edits: Edits = Field(default_factory=Edits)
    # Where the edits came from, for messages: a file, and each edit's row in it.
    file: Line | None = None
    rows: Annotated[list[Annotated[int, Field(ge=1, le=10**9)]], AtMost(MAX_BATCH)] = []

    @model_validator(mode="after")
    def _bounded(self) -> "DraftPart":
        if len(self.edits) > MAX_BATCH:
            raise ValueError(f"edits must number {MAX_BATCH:,} at most: extend the draft with the rest")
        if self.rows and len(self.rows) != len(self.edits):
            raise ValueError("rows must have one number for each edit")
        return self


def _known(book: Book, participant: str, user: str) -> Trader:
    if trader := book.trader(participant, user):
        return trader
    raise unknown("user", user, participant)
