"""What a price feed posts, and what is shown of it."""

from datetime import datetime
from typing import Annotated, Self

from pydantic import BeforeValidator, model_validator

from domain.base import MAX_BATCH, Input, Instant, Model, Money, Total, Whole, blank_is_none
from domain.lists import AtMost
from domain.tsl.edits import Name

OptionalName = Annotated[Name | None, BeforeValidator(blank_is_none)]


class PriceUpdate(Input):
    """Without `contract`, the price stands for every contract of the product that has none of its own."""

    product: Name
    contract: OptionalName = None
    price: Money
    # When it was traded or quoted. Without it, when it arrives.
    at: Instant | None = None


class PriceBatch(Input):
    """A feed that numbers its batches gives `group` and `seq`. A snapshot has every price of its group."""

    items: Annotated[list[PriceUpdate], AtMost(MAX_BATCH)]
    group: Name | None = None
    seq: Whole | None = None
    snapshot: bool = False

    @model_validator(mode="after")
    def _numbered_within_a_group(self) -> Self:
        if self.seq is not None and self.group is None:
            raise ValueError("seq numbers the batches of a group, so it needs group")
        return self


class PricesTaken(Model):
    taken: int
    # Items that were older than the price already known, or in a batch that is a repeat.
    ignored: int = 0
    repeat: bool = False
    # The group's prices are stale until the feed sends a snapshot.
    stale: bool = False


class PriceView(Model):
    product: str
    contract: str | None
    price: Total
    at: datetime
    age_seconds: int
    # Why it is stale, or None if it is not.
    stale: str | None
    group: str | None
    # The organisation whose feed posted it.
    source: str
    deactivated: bool = False
