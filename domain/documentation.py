"""The written documentation that a CM owes on the day on which it stops an NCM."""

from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import StringConstraints

from domain.arp.figures import RiskType
from domain.arp.views import LimitView
from domain.base import LongText, Model, Money, Whole
from domain.calendar import end_of_day, wall_clock
from domain.cancels import CancelCounts
from domain.commands import Command
from domain.money import counted
from domain.pretrade.positions import PositionsLeft
from domain.rights import Privilege

Text = Annotated[LongText, StringConstraints(strip_whitespace=True)]

# What the operator adds, in the order of the form and the page.
STATEMENT_TITLES = {
    "facts": "The facts",
    "obligation": "The obligation that was broken",
    "positions": "Agreed limits and positions",
    "orders": "Orders affected",
}


class DocumentStop(Command):
    """Completes the documentation, or replaces its text. `expected_version` is the documentation's."""

    type: Literal["document_stop"] = "document_stop"
    privilege = Privilege.SHIFT

    # The `seq` of the stop's event.
    stop: Whole
    facts: Text
    obligation: Text
    # The record has the ARP limits, the figures, the positions and the deleted orders. These two add to it.
    positions: Text = ""
    orders: Text = ""

    def describe(self) -> str:
        return f"Document stop {self.stop}"


class Act(Model):
    """Something that was done, when and by whom."""

    at: datetime
    user: str | None
    approved_by: str | None = None
    reason: str = ""

    @property
    def users(self) -> str:
        user = self.user or "the system"
        return f"{user}, confirmed by {self.approved_by}" if self.approved_by else f"{user} alone"


class DocumentationTask(Model):
    stop: int
    member: str
    clearer: str
    stopped: Act
    # The release, or the member's move to another CM. None while the stop stands.
    revoked: Act | None
    due_on: date
    status: Literal["due", "overdue", "done"]
    completed_at: datetime | None
    version: int


class Standing(Model):
    """The member at the moment of the stop."""

    name: str
    currency: str
    limits: list[LimitView]
    values: dict[RiskType, Money]
    figures_at: datetime | None
    was_halted: bool
    # None for a stop from before Riskdesk kept positions.
    positions: PositionsLeft | None = None

    def positions_in_words(self, at_most: int | None = None) -> str:
        return self.positions.in_words(at_most) if self.positions else "Not recorded"


class Statement(Model):
    facts: str
    obligation: str
    positions: str
    orders: str
    written: Act


class Documentation(DocumentationTask):
    standing: Standing
    # The house made the stop for the CM.
    on_behalf: bool
    deleted_orders: list[str]
    deleted_lots: int
    statement: Statement | None
    # As of now. None if no gateway that confirms and no drop copy had any of the deleted orders.
    cancels: CancelCounts | None = None

    @property
    def deletion(self) -> str:
        if self.deleted_orders:
            orders = counted(len(self.deleted_orders), "order or quote", "orders and quotes")
            outcome = f" Outcome: {self.cancels}." if self.cancels else ""
            return f"{orders} deleted for good ({counted(self.deleted_lots, 'lot')}).{outcome}"
        if self.standing.was_halted:
            return "The stop deleted no orders: the member was halted already."
        return "The stop deleted no orders: none were working."

    def summary(self) -> dict[str, str]:
        """Who, when and why, in words."""
        behalf = ", by the house on its behalf" if self.on_behalf else ""
        lines = {
            "Member": f"{self.member} ({self.standing.name})",
            "Stopped by": f"{self.clearer}{behalf}",
            "Stopped": f"{wall_clock(self.stopped.at)} by {self.stopped.users}",
            "Reason": self.stopped.reason,
            "Revoked": "Not yet: the stop still stands",
        }
        if self.revoked:
            lines["Revoked"] = f"{wall_clock(self.revoked.at)} by {self.revoked.users}"
            lines["Reason for revoking"] = self.revoked.reason
        if self.statement and self.completed_at:
            written = self.statement.written
            late = f", late: due on {self.due_on}" if self.completed_at >= end_of_day(self.due_on) else ""
            lines["Documented"] = f"{wall_clock(self.completed_at)}{late}"
            lines["Text last written"] = f"{wall_clock(written.at)} by {written.user}"
        return lines

    def written(self) -> dict[str, str]:
        """The operator's texts by title, without those left empty."""
        texts = {title: getattr(self.statement, field, "") for field, title in STATEMENT_TITLES.items()}
        return {title: text for title, text in texts.items() if text}
