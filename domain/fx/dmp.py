"""A default management process (DMP): the defaulter's positions go to volunteers, then to attribution."""

from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple, Self

from domain.base import Model, Money
from domain.errors import Conflict, Invalid, NotFound
from domain.fx.book import Account
from domain.fx.deadlines import due_text
from domain.fx.market import Side, Tier

# Each offer rewrites its whole case. A member's share is small, so that a few cannot shut the others out.
MAX_OFFERS, MAX_OFFERS_OF_MEMBER = 5_000, 200


class DmpStage(StrEnum):
    TRADING = "trading"
    ENDED = "ended"
    CANCELLED = "cancelled"


class OfferStatus(StrEnum):
    OFFERED = "offered"
    ALLOTTED = "allotted"
    CONFIRMED = "confirmed"
    DECLINED = "declined"
    WITHDRAWN = "withdrawn"
    LAPSED = "lapsed"


# Member, account and contract. An offer has no number, which would tell how many rivals offered.
OfferKey = tuple[str, str, str]


class Offer(Model):
    """To take over up to `quantity` of the defaulter's position, which is on `side`."""

    member: str
    account: str
    contract: str
    side: Side
    quantity: int
    price: Money
    status: OfferStatus = OfferStatus.OFFERED
    allotted: int = 0
    version: int = 0

    @property
    def key(self) -> OfferKey:
        return self.member, self.account, self.contract

    @property
    def is_live(self) -> bool:
        return self.status in (OfferStatus.OFFERED, OfferStatus.ALLOTTED)

    def moved(self, status: OfferStatus, **changes: Any) -> Self:
        return self.model_copy(update={"status": status, **changes})


class Defaulter(NamedTuple):
    """The defaulting member and, for a CM, the NCMs that it clears for now."""

    members: frozenset[str]

    def holds(self, account: Account) -> bool:
        """Positions being ported stay with their clients, and are attributed last."""
        return account.member in self.members and account.tier is not Tier.PORTING


class Dmp(Model):
    id: str
    # Changes only with public changes, so it does not reveal offers.
    version: int = 0
    stage: DmpStage = DmpStage.TRADING
    defaulter: str
    notice: str
    seed: int
    opened_at: datetime
    ends_at: datetime
    ended_at: datetime | None = None
    # The defaulter's net positions by contract: at the opening, and what nobody could take in the end.
    positions: dict[str, int]
    unattributed: dict[str, int] = {}
    offers: list[Offer] = []

    @property
    def is_running(self) -> bool:
        return self.stage is DmpStage.TRADING

    def live_offer(self, key: OfferKey) -> Offer | None:
        return next((each for each in self.offers if each.key == key and each.is_live), None)

    def offer(self, key: OfferKey, quantity: int, price: Money, still_open: int) -> Offer:
        member, account, contract = key
        self.expect_trading()
        _at_most(quantity, abs(still_open), f"are open in {contract}")
        kept = self._others(key)
        for most, whose, count in (
            (MAX_OFFERS_OF_MEMBER, f" of {member}", sum(each.member == member for each in kept)),
            (MAX_OFFERS, "", len(kept)),
        ):
            if count >= most:
                raise Conflict(
                    "too_many_offers", f"{self.id} holds {most:,} offers{whose} at most.", limit=most
                )
        side = Side.of(still_open)
        return Offer(
            member=member, account=account, contract=contract, side=side, quantity=quantity, price=price
        )

    def allot(self, key: OfferKey, quantity: int, still_open: int) -> Offer:
        """Allots a quantity to an offer. A quantity of 0 declines the offer."""
        offer = self._live(key)
        rivals = (each for each in self.offers if each.is_live and each.key != key)
        promised = sum(each.allotted for each in rivals if each.contract == offer.contract)
        _at_most(quantity, offer.quantity, "were offered")
        _at_most(quantity, max(0, still_open * offer.side.sign - promised), "are open and not allotted")
        return offer.moved(OfferStatus.ALLOTTED if quantity else OfferStatus.DECLINED, allotted=quantity)

    def confirm(self, key: OfferKey, quantity: int, still_open: int) -> Offer:
        """The volunteer binds itself to the allotted quantity or less. The rest is free for others."""
        offer = self._live(key)
        if offer.status is not OfferStatus.ALLOTTED:
            raise Conflict("not_allotted", "The house has not yet allotted a quantity to this offer.")
        if quantity > offer.allotted:
            message = f"The allotted quantity is {offer.allotted:,}, not {quantity:,}."
            raise Conflict("other_quantity", message, field="quantity", limit=offer.allotted, actual=quantity)
        _at_most(quantity, max(0, still_open * offer.side.sign), f"are still open in {offer.contract}")
        return offer.moved(OfferStatus.CONFIRMED, allotted=quantity)

    def withdraw(self, key: OfferKey) -> Offer:
        return self._live(key).moved(OfferStatus.WITHDRAWN, allotted=0)

    def with_offer(self, offer: Offer) -> Self:
        """Replaces the account's last offer in that contract, unless that one was confirmed."""
        return self.model_copy(update={"offers": [*self._others(offer.key), offer]})

    def finish(self, stage: DmpStage, now: datetime, unattributed: dict[str, int]) -> Self:
        """Ends the case. Offers that were not confirmed lapse, and an early end moves the announced one."""
        offers = [
            each.moved(OfferStatus.LAPSED, allotted=0) if each.is_live else each for each in self.offers
        ]
        changes = {"stage": stage, "ended_at": now, "offers": offers, "unattributed": unattributed}
        return self.model_copy(update=changes | {"ends_at": min(now, self.ends_at)})

    def expect_trading(self) -> None:
        if not self.is_running:
            raise Conflict("wrong_stage", f"{self.id} is {self.stage}.", stage=self.stage)

    def expect_before_end(self, now: datetime) -> None:
        self.expect_trading()
        if now > self.ends_at:
            message = f"Trading in {self.id} ended on {due_text(self.ends_at)}."
            raise Conflict("trading_ended", message, limit=self.ends_at.isoformat())

    def _others(self, key: OfferKey) -> list[Offer]:
        return [each for each in self.offers if each.key != key or each.status is OfferStatus.CONFIRMED]

    def _live(self, key: OfferKey) -> Offer:
        self.expect_trading()
        if offer := self.live_offer(key):
            return offer
        raise NotFound("offer_not_found", f"{key[0]} has no open offer for account {key[1]} in {key[2]}.")


def _at_most(quantity: int, most: int, because: str) -> None:
    if quantity > most:
        message = f"{quantity:,} contracts are too many: {most:,} {because}."
        raise Invalid("quantity_too_large", message, field="quantity", limit=most, actual=quantity)
