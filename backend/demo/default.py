"""The `default` scenario: TORLO has failed. Its loss is declared, and its FX positions wait for a DMP."""

from collections.abc import Iterator
from decimal import Decimal

from backend.core.hooks import gives_notices
from backend.core.session import Session
from backend.demo import cast
from backend.demo.seeding import Seeding
from backend.features.fx.cases import load_cases
from backend.features.fx.notices import due_deadlines
from domain.arp.commands import StopMember
from domain.arp.state import Member
from domain.board import Notice
from domain.default.commands import DeclareDefault, SetDefaultFund
from domain.default.fund import MILLION, Contribution, Group, Rank
from domain.events import EVERYONE, EventDraft, Severity
from domain.fx.dmp import Dmp

DEFAULTER = "TORLO"

_NEWCOMERS = [
    (DEFAULTER, "Torrowick Securities", None, "EUR"),
    ("FJOOS", "Fjordmark Bank", None, "EUR"),
    ("GRAWI", "Graudorn Kredit", None, "EUR"),
]
# Millions of euros. The contributions are in the order of the groups.
_MARGINS = {"EQUITY": 21_000, "FIXED_INCOME": 14_000, "COMMODITY": 3_000, "FX": 2_000}
_LOSSES = {"EQUITY": 610, "FIXED_INCOME": 240, "FX": 35}
_CONTRIBUTIONS = {
    "ALPFR": (96, 54, 9, 12),
    "BERZH": (71, 118, 14, 17),
    "CASZH": (23, 19, 0, 4),
    "DUNLO": (132, 61, 26, 11),
    "ELVPA": (58, 83, 7, 6),
    "FJOOS": (31, 27, 16, 0),
    "GRAWI": (44, 39, 0, 3),
    DEFAULTER: (67, 42, 5, 8),
}
_RANKS = {
    ("CASZH", "EQUITY"): Rank.JUNIORISED,
    ("FJOOS", "EQUITY"): Rank.JUNIORISED,
    ("BERZH", "FIXED_INCOME"): Rank.SENIORISED,
    ("ELVPA", "FIXED_INCOME"): Rank.SENIORISED,
}
_TOUR = (
    "TORLO has defaulted. Press 7 for the waterfall: e, + and - try other losses.",
    "As alp1, type :fx MIP-2 and press a to confirm your way out of EUR/CHF.",
    "As the house (:user ops1), press a on each due MIP. Then :open-dmp TORLO.",
)


def seed_default(seeding: Seeding) -> None:
    cast.admit(seeding.tx, [Member(*firm) for firm in _NEWCOMERS])
    groups = [Group(group=name, margin=margin * MILLION) for name, margin in _MARGINS.items()]
    contributions = [
        Contribution(
            member=member,
            group=group,
            amount=amount * MILLION,
            rank=_RANKS.get((member, group), Rank.STANDARD),
        )
        for member, amounts in _CONTRIBUTIONS.items()
        for group, amount in zip(_MARGINS, amounts, strict=True)
        if amount
    ]
    losses = {group: Decimal(loss) * MILLION for group, loss in _LOSSES.items()}
    seeding.run(SetDefaultFund(groups=groups, contributions=contributions), user="ops1")
    seeding.run(StopMember(member=DEFAULTER, reason="Margin call missed; default declared"), user="ops1")
    seeding.run(DeclareDefault(defaulter=DEFAULTER, losses=losses), user="ops1")


@gives_notices
def next_step_notice(session: Session) -> Iterator[Notice]:
    """When no deadline is due, the header names the next step of the demo."""
    if session.head.scenario != "default" or load_cases(session, Dmp) or any(due_deadlines(session)):
        return
    if session.caller.is_house:
        yield Notice(
            text=f"Now close out {DEFAULTER}", severity=Severity.INFO, command=f"open-dmp {DEFAULTER}"
        )
    else:
        yield Notice(text="Now act as the house", severity=Severity.INFO, command="user ops1")


def seed_tour(seeding: Seeding) -> None:
    for text in _TOUR:
        seeding.tx.emit(EventDraft(type="demo_tour", text=text, audience=(EVERYONE,)))
