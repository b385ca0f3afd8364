"""Positions, and the command that imports them."""

from typing import Annotated, Literal

from pydantic import AfterValidator, AliasChoices, Field, Strict

from domain.base import Identifier, Input, MemberId, Model
from domain.commands import Command
from domain.lists import AtMost
from domain.money import counted
from domain.pretrade.actions import MAX_QUANTITY
from domain.pretrade.commands import MAX_IMPORT, OptionalId, account_class
from domain.rights import Privilege


def _in_a_class(account: str) -> str:
    account_class(account)
    return account


class Position(Input):
    """Long is positive."""

    member: MemberId
    product: Identifier
    account: Annotated[Identifier, AfterValidator(_in_a_class)]
    net: Annotated[int, Strict(), Field(ge=-MAX_QUANTITY, le=MAX_QUANTITY)]
    contract: OptionalId = None

    @property
    def label(self) -> str:
        return (
            f"the position of {self.member} in {self.product} {self.contract or ''}".strip()
            + f", account {self.account}"
        )


class PositionView(Model):
    member: str
    product: str
    account: str
    net: int


class PositionsLeft(Model):
    """What a member holds when it is stopped: its largest positions, and how many others there are."""

    member: str
    largest: list[PositionView]
    others: int = 0

    def in_words(self, at_most: int | None = None) -> str:
        shown = self.largest[:at_most]
        parts = [
            f"{each.product} {each.account} {'long' if each.net > 0 else 'short'} {abs(each.net):,}"
            for each in shown
        ]
        more = len(self.largest) - len(shown) + self.others
        return (", ".join(parts) or "No position is known") + (f", and {more:,} more" if more else "")


class ImportPositions(Command):
    """Sets all or none. The rows for one member, product and account replace its position; others stay."""

    type: Literal["import_positions"] = "import_positions"
    privilege = Privilege.LIMITS

    items: Annotated[
        list[Position], AtMost(MAX_IMPORT), Field(validation_alias=AliasChoices("items", "positions"))
    ]

    def describe(self) -> str:
        return f"Import {counted(len(self.items), 'position')}"
