"""Flexible trades on a server, where each side holds parts of its own."""

from typing import Annotated, Literal

from pydantic import Field

from domain.base import Input, MemberId, Model, Total, Whole
from domain.flex.parts import Part
from domain.flex.products import FlexProduct


class HeldPart(Part):
    side: Literal["buy", "sell"]
    member: str
    counterparty: str
    """The other member of the original trade."""
    trader: str | None = None
    account: str | None = None
    price: Total | None = None
    given_up_to: str | None = None
    """The member that has yet to take it up."""
    asks_to_move: bool = False
    """Its holder has agreed to move it into the standard series, and waits for the other side."""
    version: int = 0


class PartQuery(Input):
    member: MemberId | None = None
    # Without this, only the parts that are open or have changed today.
    all: bool = False
    offset: Whole = 0
    limit: Annotated[int, Field(ge=1, le=1_000)] = 1_000


class PartPage(Model):
    items: list[HeldPart]
    total: int


class ListedProduct(Model):
    terms: FlexProduct
    codes: list[str]
