"""Commands on flexible contracts. A member acts for itself, and the house for any member."""

from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from domain.base import MAX_BATCH, Identifier, MemberId, Whole
from domain.commands import Command
from domain.flex.products import Amount, FlexProduct
from domain.flex.series import Series
from domain.lists import AtMost
from domain.money import counted
from domain.rights import Privilege
from domain.tsl.edits import Name

Account = Annotated[str, StringConstraints(to_upper=True, pattern=r"^[APMapm][A-Za-z0-9]{0,15}$")]
Contracts = Annotated[Whole, Field(le=10**12)]


class SetFlexProducts(Command):
    """Adds these products, or replaces their terms. Trades that exist keep theirs."""

    type: Literal["set_flex_products"] = "set_flex_products"
    privilege = Privilege.REFERENCE_DATA

    products: Annotated[list[FlexProduct], AtMost(MAX_BATCH)]

    def describe(self) -> str:
        return f"Set the terms of flexible contracts in {counted(len(self.products), 'product')}"


class ListStandardSeries(Command):
    """Says that a standard series now exists, so that identical flexible trades can move into it."""

    type: Literal["list_standard_series"] = "list_standard_series"
    privilege = Privilege.REFERENCE_DATA

    series: Series

    def describe(self) -> str:
        return f"List the standard series {self.series.name}"


class EnterFlexTrade(Command):
    """`member` is the buyer."""

    type: Literal["enter_flex_trade"] = "enter_flex_trade"
    privilege = Privilege.SHIFT

    member: MemberId
    trader: Name
    account: Account
    seller: MemberId
    series: Series
    quantity: Contracts
    price: Amount | None = None

    def describe(self) -> str:
        contracts = f"{self.quantity:,} {self.series.name}"
        return f"Enter a flexible trade: {self.member} buys {contracts} from {self.seller}"


class PartCommand(Command):
    privilege = Privilege.SHIFT

    part: Identifier


class ConfirmFlexTrade(PartCommand):
    """`part` is the seller's."""

    type: Literal["confirm_flex_trade"] = "confirm_flex_trade"

    trader: Name
    account: Account

    def describe(self) -> str:
        return f"Confirm the flexible trade {self.part}"


class DeleteFlexTrade(PartCommand):
    type: Literal["delete_flex_trade"] = "delete_flex_trade"

    def describe(self) -> str:
        return f"Delete the unconfirmed flexible trade {self.part}"


class SplitFlexPart(PartCommand):
    type: Literal["split_flex_part"] = "split_flex_part"

    quantity: Contracts

    def describe(self) -> str:
        return f"Split {self.quantity:,} off {self.part}"


class ExerciseFlexPart(PartCommand):
    """`price` is the underlying's, for cash settlement. Without a `quantity`, all is exercised."""

    type: Literal["exercise_flex_part"] = "exercise_flex_part"

    quantity: Contracts | None = None
    price: Amount | None = None

    def describe(self) -> str:
        at = "" if self.price is None else f" at {self.price:,f}"
        return f"Exercise {'all' if self.quantity is None else f'{self.quantity:,}'} of {self.part}{at}"


class CloseFlexParts(PartCommand):
    type: Literal["close_flex_parts"] = "close_flex_parts"

    against: Identifier

    def describe(self) -> str:
        return f"Close {self.part} against {self.against}"


class GiveUpFlexPart(PartCommand):
    """Without `to`, a give-up that still waits is withdrawn."""

    type: Literal["give_up_flex_part"] = "give_up_flex_part"

    to: MemberId | None = None

    def describe(self) -> str:
        return f"Give {self.part} up to {self.to}" if self.to else f"Withdraw the give-up of {self.part}"


class TakeUpFlexPart(PartCommand):
    type: Literal["take_up_flex_part"] = "take_up_flex_part"

    account: Account

    def describe(self) -> str:
        return f"Take {self.part} up onto account {self.account}"


class MoveFlexPart(PartCommand):
    """It moves once the holder of an equal part on the trade's other side has asked too."""

    type: Literal["move_flex_part"] = "move_flex_part"

    def describe(self) -> str:
        return f"Agree to move {self.part} into the standard series"
