"""A market integrity process (MIP), from request to execution. Each step returns a new case or refuses."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from enum import StrEnum
from typing import Any, Self

from domain.base import MAX_BATCH, Model
from domain.calendar import business_day, wall_clock
from domain.errors import Conflict, Invalid
from domain.fx import deadlines
from domain.fx.eligibility import Condition, Effort, Evidence, check_eligibility, check_kept_up
from domain.fx.market import DayPrices, Side

Prices = Mapping[date, DayPrices]


class MipStage(StrEnum):
    REQUESTED = "requested"
    ACCEPTED = "accepted"
    ANNOUNCED = "announced"
    CONFIRMED = "confirmed"
    SCHEDULED = "scheduled"
    EXECUTED = "executed"
    REFUSED = "refused"
    WITHDRAWN = "withdrawn"
    LAPSED = "lapsed"
    REJECTED = "rejected"
    ABORTED = "aborted"


UNCONFIRMED = (MipStage.REQUESTED, MipStage.ACCEPTED, MipStage.ANNOUNCED)
RUNNING = (*UNCONFIRMED, MipStage.CONFIRMED, MipStage.SCHEDULED)


class Mip(Model):
    id: str
    version: int = 0
    stage: MipStage = MipStage.REQUESTED
    contract: str
    member: str
    account: str
    # The account's position at the request, and how much of it is to go.
    position: int
    quantity: int
    # The total over all the accounts that the member can ask for. Older cases have none.
    whole_position: int | None = None
    seed: int
    efforts: list[Effort] = []
    # As the last review found them.
    conditions: list[Condition] = []
    reasons: str = ""
    requested_at: datetime
    reviewed_at: datetime | None = None
    announced_at: datetime | None = None
    confirmed_at: datetime | None = None
    confirmed_quantity: int | None = None
    # The second announcement: of quantity and side, or of the rejection.
    decided_at: datetime | None = None
    ended_at: datetime | None = None
    postponed_to: date | None = None
    unattributed: int | None = None

    @property
    def side(self) -> Side:
        return Side.of(self.position)

    @property
    def announcement_day(self) -> date:
        """The day it was announced, or else the last day for that."""
        if self.announced_at:
            return business_day(self.announced_at)
        return deadlines.announcement_day(self.reviewed_at or deadlines.first_review_due(self.requested_at))

    @property
    def execution_day(self) -> date:
        return self.postponed_to or deadlines.earliest_execution(self.announcement_day)

    @property
    def owes_rejection(self) -> bool:
        """The case was announced and has ended, but its end has not been announced yet."""
        ended_quietly = self.stage in (MipStage.WITHDRAWN, MipStage.LAPSED)
        return ended_quietly and self.announced_at is not None and self.decided_at is None

    @property
    def is_running(self) -> bool:
        return self.stage in RUNNING or self.owes_rejection

    def at(self, now: datetime) -> Self:
        """The case at this time. It has lapsed if it was not confirmed by the deadline."""
        due = deadlines.confirmation_due(self.execution_day)
        if self.stage is not MipStage.ANNOUNCED or now <= due:
            return self
        reasons = f"Not confirmed by {wall_clock(due)}."
        return self._moved(stage=MipStage.LAPSED, ended_at=due, reasons=reasons)

    def findings(self, prices: Prices, now: datetime) -> list[Condition]:
        """What the next review would find, or else what the last one found."""
        if self.stage is MipStage.REQUESTED:
            return check_eligibility(self._evidence(prices), self.requested_at)
        if self.announced_at and self.stage in (MipStage.ANNOUNCED, MipStage.CONFIRMED):
            start = deadlines.efforts_resume(self.announced_at)
            end = deadlines.efforts_end(self.execution_day)
            return check_kept_up(self._evidence(prices, self._closed_by_trades(now)), start, end, now)
        return self.conditions

    def confirmable(self, position_now: int, now: datetime) -> int:
        """The requested quantity less what was closed since, as reported or as the position shows it."""
        fallen_by = abs(self.position) - position_now * self.side.sign
        return max(0, self.quantity - max(fallen_by, self._closed_by_trades(now)))

    def report(self, efforts: Sequence[Effort], now: datetime) -> Self:
        """Adds efforts. One that was reported before is not counted again."""
        self._expect("given efforts", *UNCONFIRMED, MipStage.CONFIRMED)
        if future := [each.start for each in efforts if each.start > now]:
            message = f"An effort at {wall_clock(min(future))} lies in the future."
            raise Invalid("future_effort", message, field="efforts")
        merged = list((Counter(self.efforts) | Counter(efforts)).elements())
        if len(merged) > MAX_BATCH:
            message = f"A case holds {MAX_BATCH:,} efforts at most."
            raise Invalid("too_many_efforts", message, field="efforts", limit=MAX_BATCH, actual=len(merged))
        return self._moved(efforts=merged)

    def review(self, accept: bool, reasons: str, prices: Prices, now: datetime) -> Self:
        self._expect("given its first review", MipStage.REQUESTED)
        verdict = self._verdict(accept, reasons, prices, now)
        return self._moved(
            stage=MipStage.ACCEPTED if accept else MipStage.REFUSED, reviewed_at=now, **verdict
        )

    def announce(self, now: datetime, execution_day: date | None = None) -> Self:
        earliest = deadlines.earliest_execution(business_day(now))
        if execution_day and execution_day < earliest:
            message = f"Execution cannot come before {earliest}, the fifth business day from now."
            raise Invalid("not_later", message, field="execution_day", limit=str(earliest))
        self._expect("announced", MipStage.ACCEPTED)
        return self._moved(stage=MipStage.ANNOUNCED, announced_at=now, postponed_to=execution_day)

    def confirm(self, quantity: int, position_now: int, now: datetime) -> Self:
        if quantity > (most := self.confirmable(position_now, now)) and self.stage is MipStage.ANNOUNCED:
            message = f"At most {most:,} can be confirmed: the requested quantity less what was closed since."
            raise Invalid("above_request", message, field="quantity", limit=most, actual=quantity)
        self._expect("confirmed", MipStage.ANNOUNCED)
        return self._moved(stage=MipStage.CONFIRMED, confirmed_at=now, confirmed_quantity=quantity)

    def withdraw(self, reason: str, now: datetime) -> Self:
        self._expect("withdrawn", *UNCONFIRMED)
        return self._moved(stage=MipStage.WITHDRAWN, ended_at=now, reasons=reason)

    def decide(self, accept: bool, reasons: str, prices: Prices, now: datetime) -> Self:
        if accept:
            self._expect("passed in its second review", MipStage.CONFIRMED)
            self._not_before("passed in its second review", deadlines.eve_of(self.execution_day), now)
        else:
            self._expect("rejected in its second review", MipStage.ANNOUNCED, MipStage.CONFIRMED)
        verdict = self._verdict(accept, reasons, prices, now)
        return self._moved(
            stage=MipStage.SCHEDULED if accept else MipStage.REJECTED, decided_at=now, **verdict
        )

    def rejection_announced(self, now: datetime) -> Self:
        return self._moved(decided_at=now)

    def postpone(self, day: date, now: datetime) -> Self:
        self._expect("postponed", MipStage.ANNOUNCED, MipStage.CONFIRMED, MipStage.SCHEDULED)
        if day <= self.execution_day or day < business_day(now):
            message = f"Execution can only move to a day after {self.execution_day} that is not yet past."
            raise Invalid("not_later", message, field="execution_day", limit=str(self.execution_day))
        return self._moved(postponed_to=day)

    def execute(self, now: datetime) -> Self:
        self._expect("executed", MipStage.SCHEDULED)
        self._not_before("executed", self.execution_day, now)
        return self._moved(stage=MipStage.EXECUTED, ended_at=now)

    def abort(self, cause: str, now: datetime) -> Self:
        self._expect("aborted", *RUNNING)
        return self._moved(stage=MipStage.ABORTED, ended_at=now, reasons=cause)

    def _evidence(self, prices: Prices, closed: int = 0) -> Evidence:
        left = max(1, abs(self.whole_position or self.position) - closed)
        return Evidence(self.contract, self.side.sign * left, self.efforts, prices)

    def _closed_by_trades(self, now: datetime) -> int:
        return self._evidence({}).closed_between(self.requested_at, now)

    def _verdict(self, accept: bool, reasons: str, prices: Prices, now: datetime) -> dict[str, Any]:
        conditions = self.findings(prices, now)
        failed = [each for each in conditions if not each.met]
        findings = " ".join(each.finding for each in failed)
        if accept and failed:
            names = [each.name for each in failed]
            raise Conflict("not_eligible", f"{self.id} cannot pass. {findings}", conditions=names)
        if not (accept or failed or reasons):
            raise Invalid("no_reasons", "Every condition is met, so give your reasons.", field="reasons")
        reasons = f"{reasons} {findings}".strip()
        return {"conditions": conditions, "reasons": reasons, "ended_at": None if accept else now}

    def _expect(self, done: str, *stages: MipStage) -> None:
        if self.stage not in stages:
            raise Conflict(
                "wrong_stage", f"{self.id} is {self.stage}, so it cannot be {done}.", stage=self.stage
            )

    def _not_before(self, done: str, day: date, now: datetime) -> None:
        if business_day(now) < day:
            raise Conflict("too_early", f"{self.id} cannot be {done} before {day:%a} {day}.", limit=str(day))

    def _moved(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)
