"""Commands that stop a trader, reset a market or deactivate a contract."""

from typing import Literal

from domain.base import Identifier, MemberId, Reason, Whole
from domain.commands import Command
from domain.identity import Caller
from domain.pretrade.commands import OptionalId
from domain.rights import Privilege


class TraderCommand(Command):
    """The member, its CM and the house each make and lift a stop of their own.

    Only the house gives `on_behalf_of`, naming the member or its CM. `expected_version` is the trader's.
    """

    privilege = Privilege.STOP_RELEASE

    member: MemberId
    trader: Identifier
    reason: Reason
    on_behalf_of: MemberId | None = None

    def privilege_for(self, caller: Caller) -> Privilege:
        # A member may stop its own trader alone. Stopping another firm's trader needs the stop privilege.
        return Privilege.LIMITS if caller.organisation == self.member else self.privilege

    def _described(self, verb: str) -> str:
        behalf = f" on behalf of {self.on_behalf_of}" if self.on_behalf_of else ""
        return f"{verb} {self.member} trader {self.trader}{behalf}: {self.reason}"


class StopTrader(TraderCommand):
    type: Literal["stop_trader"] = "stop_trader"

    def describe(self) -> str:
        return self._described("Stop")


class ReleaseTrader(TraderCommand):
    type: Literal["release_trader"] = "release_trader"

    def describe(self) -> str:
        return self._described("Release")


class ResetMarket(Command):
    """Deletes a product's quotes and non-persistent orders, of every member. The house only."""

    type: Literal["reset_market"] = "reset_market"
    privilege = Privilege.REFERENCE_DATA

    product: Identifier
    reason: Reason

    def describe(self) -> str:
        return f"Reset the market in {self.product}: {self.reason}"


class ContractCommand(Command):
    """Without `contract`, all of the product's contracts. The house only."""

    privilege = Privilege.REFERENCE_DATA

    product: Identifier
    contract: OptionalId = None

    @property
    def label(self) -> str:
        return f"{self.product} {self.contract or ''}".strip()


class DeactivateContract(ContractCommand):
    """The house states the open interest, since Riskdesk may not know every position."""

    type: Literal["deactivate_contract"] = "deactivate_contract"

    open_interest: Whole

    def describe(self) -> str:
        return f"Deactivate {self.label}"


class ReactivateContract(ContractCommand):
    type: Literal["reactivate_contract"] = "reactivate_contract"

    def describe(self) -> str:
        return f"Reactivate {self.label}"
