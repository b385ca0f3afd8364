"""The `default` scenario: TORLO has failed. Its loss is declared, and its FX positions wait for a DMP."""

from collections.abc import Iterator
from decimal import Decimal

from backend.core.hooks import gives_notices
from backend.core.session import Session
from backend.demo import cast
from backend.demo.seeding import Seeding
from backend.demo.settlement import TODAY, seed_settlement
from backend.features.default.cases import open_cases
from backend.features.fx.cases import load_cases
from backend.features.fx.notices import due_deadlines
from domain.arp.commands import StopMember
from domain.arp.state import Member
from domain.board import Notice
from domain.calendar import add_business_days, business_day
from domain.closeout.claim import Trade
from domain.closeout.commands import CloseOutMember
from domain.closeout.valuation import Quote, Terms
from domain.default.case_commands import RealiseCollateral, RecordDefault
from domain.default.commands import DeclareDefault, SetDefaultFund
from domain.default.fund import MILLION, Contribution, Group, Rank
from domain.events import EVERYONE, EventDraft, Severity
from domain.fx.dmp import Dmp
from domain.pretrade.positions import ImportPositions, Position

DEFAULTER = "TORLO"
LATE = "GRAWI"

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
# The defaulter's trades by product: quantity, size and agreed price.
_TRADES = {"FESX": (140_000, 10, "5690"), "FDAX": (9_000, 25, "24300"), "FGBL": (-110_000, 1_000, "122.80")}
_HELD = {"FESX": 30_000, "FDAX": -1_200}
_TOUR = (
    "TORLO has defaulted. Press 7 for the waterfall: e, + and - try other losses.",
    "As alp1, type :fx MIP-2 and press a to confirm your way out of EUR/CHF.",
    "As the house (:user ops1), press a on each due MIP. Then :open-dmp TORLO.",
    "As the house, type :default for TORLO's case. Press a to refund, or to close out GRAWI.",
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
    seeding.run(SetDefaultFund(groups=groups, contributions=contributions), user="ops1")
    seeding.run(StopMember(member=DEFAULTER, reason="Margin call missed; default declared"), user="ops1")
    seed_settlement(seeding)
    _seed_cases(seeding)


def _seed_cases(seeding: Seeding) -> None:
    """GRAWI is late, and holds positions to close out. TORLO's case has come as far as the waterfall."""
    today = business_day(seeding.start)
    due = add_business_days(today, -1)
    held = [
        Position(member=LATE, product=product, account="P1", contract="NEAR", net=net)
        for product, net in _HELD.items()
    ]
    trades, terms, quotes = [], [], []
    for product, (lots, size, agreed) in _TRADES.items():
        name = f"{product} NEAR"
        trades.append(Trade(contract=name, quantity=lots, price=Decimal(agreed)))
        terms.append(Terms(contract=name, size=Decimal(size)))
        quotes.append(Quote(contract=name, source="trade", price=Decimal(TODAY[product])))
    for command in (
        ImportPositions(items=held),
        RecordDefault(
            member=LATE, amount=4 * MILLION, due=due, technical=True, reason="Its bank's link is down"
        ),
        RecordDefault(member=DEFAULTER, amount=90 * MILLION, due=due, reason="Margin call missed"),
        CloseOutMember(
            member=DEFAULTER,
            reason="Insolvency has ended its licence",
            trades=trades,
            contracts=terms,
            prices=quotes,
            interest_percent=Decimal(2),
        ),
    ):
        seeding.run(command, user="ops1")
    losses = {group: Decimal(loss) * MILLION for group, loss in _LOSSES.items()}
    collateral = open_cases(seeding.tx)[DEFAULTER].owed_on(today) - sum(losses.values())
    seeding.run(RealiseCollateral(member=DEFAULTER, amount=collateral), user="ops1")
    seeding.run(DeclareDefault(defaulter=DEFAULTER, losses=losses), user="ops1")


@gives_notices
def next_step_notice(session: Session) -> Iterator[Notice]:
    """When no deadline is due, the header names the next step of the demo."""
    if session.head.scenario != "default" or load_cases(session, Dmp) or any(due_deadlines(session)):
        return
    if session.caller.is_house:
        yield Notice(
            text=f"Now open a DMP for {DEFAULTER}", severity=Severity.INFO, command=f"open-dmp {DEFAULTER}"
        )
    else:
        yield Notice(text="Now act as the house", severity=Severity.INFO, command="user ops1")


def seed_tour(seeding: Seeding) -> None:
    for text in _TOUR:
        seeding.tx.emit(EventDraft(type="demo_tour", text=text, audience=(EVERYONE,)))
