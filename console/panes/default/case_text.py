"""MIP and DMP cases in words."""

from collections.abc import Sequence
from datetime import datetime

from console.wording import NOTHING, when
from domain.fx.deadlines import due_text, falls_due
from domain.fx.dmp import DmpStage, Offer, OfferStatus
from domain.fx.eligibility import Condition
from domain.fx.market import Side
from domain.fx.mip import MipStage
from domain.fx.mip_views import Deadline, MipView, announcement
from domain.fx.views import DmpView
from widgets.details import Block, Grid, Heading, Pair
from widgets.text import Span, Text, joined

_TONES = {
    "trading": "bad strong",
    "requested": "accent",
    "accepted": "accent",
    "announced": "warn",
    "confirmed": "warn",
    "scheduled": "slow",
    "executed": "good",
    "ended": "good",
}
_OFFER_TONES = {OfferStatus.OFFERED: "accent", OfferStatus.ALLOTTED: "warn", OfferStatus.CONFIRMED: "good"}


def stage_word(stage: MipStage | DmpStage) -> Span:
    return Span(stage.value, _TONES.get(stage.value, "muted"))


def offer_status(offer: Offer) -> Span:
    return Span(offer.status.value, _OFFER_TONES.get(offer.status, "muted"))


def deal(offer: Offer) -> str:
    return "buy" if offer.side is Side.LONG else "sell"


def sized(position: int) -> Text:
    return (
        [f"{abs(position):,}", Span(f" {Side.of(position):5}", "muted")]
        if position
        else Span("flat ", "faint")
    )


def due(moment: datetime | None, now: datetime) -> Text:
    if moment is None:
        return NOTHING
    if now > moment:
        return Span(f"LATE {due_text(moment, now)}", "bad strong")
    return Span(due_text(moment, now), "warn" if falls_due(moment, now) else "")


def conditions(found: Sequence[Condition]) -> list[Block]:
    ordered = sorted(found, key=lambda each: each.met)
    return [
        Pair(Span("met", "good"), Span(each.finding, "muted"))
        if each.met
        else Pair(Span("FAILS", "bad strong"), each.finding)
        for each in ordered
    ]


def mip_details(case: MipView, now: datetime) -> list[Block]:
    if case.member is None:
        return [announcement(case), Span("That is all that has been announced.", "muted")]
    asked = f"{case.quantity:,} {case.side} {case.contract} in {case.member} {case.account}"
    confirmed = f"; {case.confirmed_quantity:,} confirmed" if case.confirmed_quantity else ""
    blocks: list[Block] = [Pair("Asks", asked + confirmed)]
    if case.next:
        who = "the house" if case.next.who == "house" else case.member
        blocks.append(Pair("Next", [f"{case.next.what} by {who}: ", due(case.next.due, now)]))
    # A refusal's reasons end with the failed conditions, which are listed below anyway.
    failed = " ".join(each.finding for each in case.conditions if not each.met)
    if why := case.reasons.removesuffix(failed):
        blocks.append(Pair("Why", why))
    if case.seed is not None:
        left = f"; {case.unattributed:,} unattributed" if case.unattributed else ""
        blocks.append(Pair("Seed", f"{case.seed}{left}"))
    blocks += conditions(case.conditions)
    blocks += (
        [Heading("Deadlines"), Grid([_deadline(each, now) for each in case.deadlines])]
        if case.deadlines
        else []
    )
    if case.efforts_from and case.efforts_until:
        span = f"from {due_text(case.efforts_from)} to {due_text(case.efforts_until)}"
        blocks.append(Span(f"Efforts go on {span}.", "muted"))
    return blocks


def _deadline(step: Deadline, now: datetime) -> list[Text]:
    if step.done_at is None:
        return [step.what, due(step.due, now), ""]
    late = step.done_at > step.due
    return [
        step.what,
        Span(due_text(step.due), "muted"),
        Span(f"done{' late,' * late} {when(step.done_at, now)}", "warn" if late else "good"),
    ]


def dmp_details(case: DmpView, now: datetime) -> list[Block]:
    blocks: list[Block] = [Pair("Notice", case.notice)]
    if case.ended_at:
        seed = f", seed {case.seed}" if case.stage is DmpStage.ENDED else ""
        blocks.append(Pair(case.stage.value.capitalize(), f"{when(case.ended_at, now)}{seed}"))
    for contract in sorted(case.positions.keys() | case.open.keys()):
        first, left = case.positions.get(contract, 0), case.open.get(contract, 0)
        rest = "" if case.stage is DmpStage.CANCELLED else f", {abs(left):,} still open"
        held = f"{abs(first):,} {Side.of(first)}" if first else "flat"
        blocks.append(Pair(contract, f"{case.defaulter} was {held}{rest}"))
    if case.stage is DmpStage.TRADING:
        losses: list[Block] = [
            Pair(
                member,
                joined(
                    (f"{abs(size):,} {Side.of(size)} {contract}" for contract, size in lost.items()), ", "
                ),
            )
            for member, lost in case.projected.items()
        ]
        blocks += [Heading("Terminated if nobody trades"), *(losses or [Span("None of yours.", "good")])]
    if case.offers:
        rows = [
            [
                each.member,
                f"{deal(each)} {each.allotted or each.quantity:,} {each.contract}",
                f"{each.price:f}",
                offer_status(each),
            ]
            for each in case.offers
        ]
        blocks += [Heading("Offers"), Grid(rows)]
    return blocks
