"""The house's command to close out an insolvent clearing member."""

from decimal import Decimal
from typing import Annotated, Literal

from domain.base import MAX_BATCH, Reason
from domain.closeout.claim import Trade
from domain.closeout.valuation import Quote, Terms
from domain.days import BusinessDay
from domain.default.case_commands import MemberCaseCommand
from domain.default.fund import SignedAmount
from domain.default.late_payment import InterestPercent
from domain.lists import AtMost


class CloseOutMember(MemberCaseCommand):
    """Notifies the difference claims. The server adds the positions, sizes and prices that are left out.

    Sent again, it corrects the claims.
    """

    type: Literal["close_out_member"] = "close_out_member"

    reason: Reason
    # The day on which the licence ended. Without it, the present business day.
    day: BusinessDay | None = None
    trades: Annotated[list[Trade], AtMost(MAX_BATCH)] | None = None
    contracts: Annotated[list[Terms], AtMost(MAX_BATCH)] = []
    prices: Annotated[list[Quote], AtMost(10 * MAX_BATCH)] = []
    # Other payments that the member owes, beside its arrears and their penalty.
    other: SignedAmount = Decimal(0)
    interest_percent: InterestPercent = Decimal(0)

    def describe(self) -> str:
        return f"Close out {self.member} and notify the difference claim: {self.reason}"
