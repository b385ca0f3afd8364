"""Commands on the FX book, and on MIP and DMP cases."""

from typing import Annotated, Literal

from pydantic import Field

from domain.base import MAX_BATCH, Identifier, Line, MemberId, Reason, Whole
from domain.days import BusinessDay, Moment
from domain.default.commands import DefaultCommand
from domain.fx.deadlines import due_text
from domain.fx.eligibility import Effort
from domain.fx.market import Contract, DayPrices, Position, Price, Quantity
from domain.lists import AtMost
from domain.money import counted

MAX_POSITIONS = 100_000
MAX_CONTRACTS = 1_000

Efforts = Annotated[list[Effort], AtMost(MAX_BATCH)]
Decision = Annotated[bool, Field(strict=True)]


class ImportFxPositions(DefaultCommand):
    """Replaces the positions at the close of `day` in each contract that it names."""

    type: Literal["import_fx_positions"] = "import_fx_positions"

    day: BusinessDay
    positions: Annotated[list[Position], Field(min_length=1), AtMost(MAX_POSITIONS)]

    def describe(self) -> str:
        return f"Import {counted(len(self.positions), 'FX position')} of {self.day}"


class ImportFxPrices(DefaultCommand):
    """A value that is left out stays as it is."""

    type: Literal["import_fx_prices"] = "import_fx_prices"

    prices: Annotated[list[DayPrices], Field(min_length=1), AtMost(MAX_BATCH)]

    def describe(self) -> str:
        return f"Import {counted(len(self.prices), 'row')} of FX prices"


class SetFxPrice(DefaultCommand):
    """The house's own price, which no import replaces. `expected_version` is the contract's."""

    type: Literal["set_fx_price"] = "set_fx_price"

    contract: Contract
    day: BusinessDay
    settlement: Price | None = None
    reopening: Price | None = None
    reason: Reason

    def describe(self) -> str:
        given = {"settlement": self.settlement, "reopening": self.reopening}
        prices = " and ".join(f"{name} {price:f}" for name, price in given.items() if price)
        return f"Set {self.contract} on {self.day} to {prices or 'no price'}: {self.reason}"


class DelistFxContract(DefaultCommand):
    """At once, or by a notice for `effective_at`, which replaces an earlier notice.

    `expected_version` is the contract's.
    """

    type: Literal["delist_fx_contract"] = "delist_fx_contract"

    contract: Contract
    price: Price
    reason: Reason
    effective_at: Moment | None = None

    def describe(self) -> str:
        when = f" on {due_text(self.effective_at)}" if self.effective_at else ""
        return (
            f"Delist {self.contract}{when} and terminate all its positions at {self.price:f}: {self.reason}"
        )


class RequestMip(DefaultCommand):
    type: Literal["request_mip"] = "request_mip"

    member: MemberId
    account: Identifier
    contract: Contract
    quantity: Quantity
    efforts: Efforts = []

    def describe(self) -> str:
        return f"Request an MIP for {self.quantity:,} {self.contract} of {self.member} {self.account}"


class CaseCommand(DefaultCommand):
    """`expected_version` is the case's."""

    case: Identifier


class ReportMipEfforts(CaseCommand):
    type: Literal["report_mip_efforts"] = "report_mip_efforts"

    efforts: Annotated[Efforts, Field(min_length=1)]

    def describe(self) -> str:
        return f"Report {counted(len(self.efforts), 'effort')} for {self.case}"


class ReviewMip(CaseCommand):
    """The first review. The failed conditions are added to the reasons of a refusal."""

    type: Literal["review_mip"] = "review_mip"

    accept: Decision
    reasons: Line = ""

    def describe(self) -> str:
        return f"{'Accept' if self.accept else 'Refuse'} {self.case} in its first review"


class AnnounceMip(CaseCommand):
    """Without `execution_day`, the execution is on the fifth business day from now."""

    type: Literal["announce_mip"] = "announce_mip"

    execution_day: BusinessDay | None = None

    def describe(self) -> str:
        day = f", for execution on {self.execution_day}" if self.execution_day else ""
        return f"Announce {self.case} to the market{day}"


class ConfirmMip(CaseCommand):
    type: Literal["confirm_mip"] = "confirm_mip"

    quantity: Quantity

    def describe(self) -> str:
        return f"Confirm {self.case} for {counted(self.quantity, 'contract')}"


class WithdrawMip(CaseCommand):
    type: Literal["withdraw_mip"] = "withdraw_mip"

    reason: Reason

    def describe(self) -> str:
        return f"Withdraw {self.case}: {self.reason}"


class DecideMip(CaseCommand):
    """The second review, which the second announcement follows at once."""

    type: Literal["decide_mip"] = "decide_mip"

    accept: Decision
    reasons: Line = ""

    def describe(self) -> str:
        return f"{'Accept' if self.accept else 'Reject'} {self.case} in its second review, and announce it"


class PostponeMip(CaseCommand):
    type: Literal["postpone_mip"] = "postpone_mip"

    execution_day: BusinessDay

    def describe(self) -> str:
        return f"Postpone {self.case} to {self.execution_day}"


class ExecuteMip(CaseCommand):
    type: Literal["execute_mip"] = "execute_mip"

    def describe(self) -> str:
        return f"Execute {self.case}"


class OpenDmp(DefaultCommand):
    """`member` is the defaulter. Trading stops at `ends_at`, and `end_dmp` then attributes the rest."""

    type: Literal["open_dmp"] = "open_dmp"

    member: MemberId
    notice: Reason
    ends_at: Moment
    seed: Annotated[Whole, Field(lt=2**53)] | None = None

    def describe(self) -> str:
        return f"Open a DMP for the FX positions of {self.member}"


class MoveDmpEnd(CaseCommand):
    """A new notice, with another end of the trading phase."""

    type: Literal["move_dmp_end"] = "move_dmp_end"

    notice: Reason
    ends_at: Moment

    def describe(self) -> str:
        return f"Move the end of {self.case} to {due_text(self.ends_at)}: {self.notice}"


class OfferCommand(CaseCommand):
    """`expected_version` is that of the account's open offer in the contract, and 0 if there is none."""

    member: MemberId
    account: Identifier
    contract: Contract

    @property
    def key(self) -> tuple[str, str, str]:
        return self.member, self.account, self.contract

    @property
    def label(self) -> str:
        return f"{self.contract} for {self.member} {self.account} in {self.case}"


class MakeDmpOffer(OfferCommand):
    type: Literal["make_dmp_offer"] = "make_dmp_offer"

    quantity: Quantity
    price: Price

    def describe(self) -> str:
        return f"Offer to take {self.quantity:,} {self.label} at {self.price:f}"


class AllotDmpOffer(OfferCommand):
    """A quantity of 0 declines the offer."""

    type: Literal["allot_dmp_offer"] = "allot_dmp_offer"

    quantity: Whole

    def describe(self) -> str:
        return f"Allot {self.quantity:,} {self.label}"


class ConfirmDmpOffer(OfferCommand):
    """For the allotted quantity, or less."""

    type: Literal["confirm_dmp_offer"] = "confirm_dmp_offer"

    quantity: Quantity

    def describe(self) -> str:
        return f"Confirm taking {self.quantity:,} {self.label}"


class WithdrawDmpOffer(OfferCommand):
    type: Literal["withdraw_dmp_offer"] = "withdraw_dmp_offer"

    def describe(self) -> str:
        return f"Withdraw the offer of {self.label}"


class EndDmp(CaseCommand):
    """Each contract that is still open needs its termination price."""

    type: Literal["end_dmp"] = "end_dmp"

    prices: Annotated[dict[Contract, Price], Field(max_length=MAX_CONTRACTS)] = {}

    def describe(self) -> str:
        prices = "".join(f", {contract} at {price:f}" for contract, price in self.prices.items())
        return f"End {self.case} and attribute what is open{prices}"


class CancelDmp(CaseCommand):
    """Ends the case with no attribution. Confirmed offers stand, and aborted MIPs stay aborted."""

    type: Literal["cancel_dmp"] = "cancel_dmp"

    reason: Reason

    def describe(self) -> str:
        return f"Cancel {self.case}: {self.reason}"
