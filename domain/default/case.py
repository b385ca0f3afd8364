"""One clearing member's case, from a missed payment to the refunds after the waterfall."""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from domain.base import Model, Total
from domain.default.late_payment import Payment, interest, penalty
from domain.default.layers import DEFAULTER_LAYERS
from domain.default.refunds import Recovery, Refunds, refund
from domain.default.series import Series, paid_from
from domain.default.shares import from_cents, total_of

Missed = Literal["margin_call", "payment", "delivery"]
Status = Literal["technical", "default", "closed_out"]


class Arrears(Model):
    missed: Missed
    amount: Total
    due: date
    # The house's rate for large amounts, as it stood when the case was opened.
    penalty_percent: Total | None = None
    payments: list[Payment] = []


class CloseOut(Model):
    """The member owes `claim`, which includes the arrears and the penalty up to `day`."""

    day: date
    trades: int
    claim: Total
    due: date
    interest_percent: Total
    # What each NCM owes the member.
    client_claims: dict[str, Total] = {}
    payments: list[Payment] = []
    collateral: list[Payment] = []


class Case(Model):
    id: str
    version: int = 0
    member: str
    status: Status
    reason: str
    opened_at: datetime
    ended_at: datetime | None = None
    # By when the member and its NCMs must have closed or transferred their positions.
    close_by: datetime | None = None
    explanation: str | None = None
    arrears: Arrears | None = None
    close_out: CloseOut | None = None

    @property
    def bars_new_positions(self) -> bool:
        return self.ended_at is None and self.status != "technical"

    @property
    def unpaid(self) -> Decimal:
        """Of the missed payment."""
        return self.arrears.amount - _paid(self.arrears.payments) if self.arrears else from_cents(0)

    def penalty_on(self, today: date) -> Decimal:
        if not (late := self.arrears):
            return from_cents(0)
        until = self.close_out.day if self.close_out else today
        return penalty(late.amount, late.due, until, late.penalty_percent, late.payments)

    def interest_on(self, today: date) -> Decimal:
        if not (claim := self.close_out):
            return from_cents(0)
        return interest(
            claim.claim, claim.due, today, claim.interest_percent, [*claim.payments, *claim.collateral]
        )

    def owed_on(self, today: date) -> Decimal:
        """What the member owes in all. If negative, the house owes it."""
        if not (claim := self.close_out):
            return self.unpaid + self.penalty_on(today)
        return claim.claim + self.interest_on(today) - _paid([*claim.payments, *claim.collateral])


class Declared(Model):
    """A member's loss in the waterfall. `uncovered` is that of its whole round."""

    loss: Total
    own: Total
    uncovered: Total
    # The part of the recoveries that the member paid itself.
    paid_later: Total
    refunds: Refunds


class CaseView(Case):
    penalty: Total
    interest: Total
    owed: Total
    declared: Declared | None = None

    @property
    def left_open(self) -> Decimal:
        """What falls to the waterfall. Unlike `owed`, later payments do not lower it."""
        return self.owed + (self.declared.paid_later if self.declared else 0)


def declared_of(
    series: Series, recoveries: list[Recovery], member: str, *, for_house: bool
) -> Declared | None:
    """Only the house sees what each survivor was refunded."""
    for each, result in zip(series.rounds, series.results, strict=True):
        for default in each.scenario.defaults:
            if default.defaulter == member:
                refunds = refund(series, recoveries, only=member)
                return Declared(
                    loss=default.loss,
                    own=from_cents(paid_from(result, DEFAULTER_LAYERS)[member]),
                    uncovered=result.uncovered,
                    paid_later=total_of(
                        one.amount for one in recoveries if (one.defaulter, one.source) == (member, "payment")
                    ),
                    refunds=refunds if for_house else refunds.model_copy(update={"by_member": {}}),
                )
    return None


def _paid(payments: list[Payment]) -> Decimal:
    return total_of(each.amount for each in payments)
