"""The result of every reader of figures, and the summing of members' figures for their clearer."""

from collections.abc import Container, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from decimal import ROUND_HALF_UP, Context, Decimal
from enum import StrEnum

from pydantic import ValidationError

from domain.arp.figures import COMPONENTS, RiskType, risk_values
from domain.base import problems_in_words
from domain.errors import Invalid
from domain.money import CENT
from domain.snapshots import Snapshot, SnapshotFigures

PAYMENTS = COMPONENTS[RiskType.CASH]

_WIDE = Context(prec=80, rounding=ROUND_HALF_UP)

# None stands for an amount that could not be converted.
Amounts = dict[str, Decimal | None]


class LossSign(StrEnum):
    """The sign that a file gives to variation margin and option premium that the member must pay."""

    POSITIVE = "positive"
    NEGATIVE = "negative"


@dataclass(frozen=True)
class Options:
    """Facts that the files do not state."""

    # None is the format's default.
    loss_sign: LossSign | None = None
    # By (from, to). Used only where the files hold no rate.
    rates: Mapping[tuple[str, str], Decimal] = field(default_factory=dict)
    # The clearing currency, for formats that do not state it.
    currency: str | None = None

    def as_owed(self, figure: str, amount: Decimal, default: LossSign) -> Decimal:
        turned = figure in PAYMENTS and (self.loss_sign or default) == LossSign.NEGATIVE
        return -amount if turned else amount


@dataclass
class MemberFigures:
    member: str
    # None for a clearer, and where the file does not say.
    clearer: str | None
    currency: str | None
    amounts: Amounts = field(default_factory=dict)
    # A clearer's figures that the files do not state, but that were added up from its members'.
    summed: bool = False
    # Of figures that were added up, the time of the newest part.
    taken_at: datetime | None = None

    def date(self, moment: datetime | None) -> None:
        self.taken_at = max(filter(None, (self.taken_at, moment)), default=None)

    def add(self, figure: str, amount: Decimal | None) -> None:
        so_far = self.amounts.get(figure, Decimal(0))
        self.amounts[figure] = None if so_far is None or amount is None else _WIDE.add(so_far, amount)

    def known(self) -> dict[str, Decimal]:
        """To the cent. Adding 0 turns -0.00 into 0.00."""
        return {
            figure: _WIDE.add(_WIDE.quantize(amount, CENT), 0)
            for figure, amount in self.amounts.items()
            if amount is not None
        }

    def values(self) -> dict[RiskType, Decimal | None]:
        """A value is None if a part of it could not be converted, or if the files hold no part of it."""
        known = self.known()
        unknown = self.amounts.keys() - known.keys()
        return {
            risk_type: value if known.keys() & names and not unknown & set(names) else None
            for risk_type, value in risk_values(known).items()
            for names in [COMPONENTS[risk_type]]
        }

    def as_item(self) -> SnapshotFigures:
        unknown = [figure for figure, amount in self.amounts.items() if amount is None]
        about = {
            "member": self.member,
            "currency": self.currency,
            "taken_at": self.taken_at,
            "unknown": unknown,
        }
        return SnapshotFigures.model_validate(about | self.known())


@dataclass
class Book:
    """One snapshot. Of two, the one with the greater `(taken_at, number)` is the newer."""

    members: list[MemberFigures]
    # That of the member with the newest figures.
    taken_at: datetime | None = None
    number: int = 0
    warnings: list[str] = field(default_factory=list)
    # Whether the format always holds all that a clearer clears. If not, its sum may be too low.
    complete: bool = False

    def snapshot(
        self, *, sums: bool, skip_unknown: bool = False, no_sums_of: Container[str] = ()
    ) -> Snapshot:
        sent = [each for each in self.members if not each.summed or (sums and each.member not in no_sums_of)]
        try:
            items = [each.as_item() for each in sent]
            return Snapshot(
                items=items, taken_at=self.taken_at, number=self.number, skip_unknown=skip_unknown
            )
        except ValidationError as error:
            raise Invalid("bad_file", problems_in_words(error)) from None


class Ledger:
    """Adds each amount to its member and to the member's clearer."""

    def __init__(self) -> None:
        self._members: dict[str, MemberFigures] = {}
        self._gaps: dict[tuple[str, str, str], set[str]] = {}

    def enter(self, member: str, clearer: str, currency: str, taken_at: datetime | None) -> None:
        """Raises ValueError if this contradicts what was entered before."""
        for party, above in {member: clearer, clearer: None}.items():
            known = self._members.setdefault(party, MemberFigures(party, above, currency, summed=not above))
            if known.clearer != above:
                raise ValueError(f"{party} is {_role(above)} here, but {_role(known.clearer)} before")
            if known.currency != currency:
                raise ValueError(f"{party} clears in {currency} here, but in {known.currency} before")
            known.date(taken_at)

    def add(self, member: str, figure: str, amount: Decimal | None) -> None:
        figures = self._members[member]
        figures.add(figure, amount)
        if figures.clearer:
            self._members[figures.clearer].add(figure, amount)

    def add_unconverted(self, member: str, figure: str, source: str, target: str) -> None:
        self.add(member, figure, None)
        self._gaps.setdefault((member, source, target), set()).add(figure)

    def book(self, number: int = 0) -> Book:
        members = sorted(self._members.values(), key=lambda each: each.member)
        return Book(members, newest(members), number, [self._explain(*gap) for gap in sorted(self._gaps)])

    def _explain(self, member: str, source: str, target: str) -> str:
        figures = self._gaps[member, source, target]
        lost = ", ".join(risk_type for risk_type, names in COMPONENTS.items() if figures & set(names))
        clearer = self._members[member].clearer
        whose = f"{member} and its clearer {clearer}" if clearer else member
        return (
            f"no exchange rate from {source} to {target}, so no {lost} for {whose}; "
            f"give one with --rate {source}/{target}=…"
        )


def newest(members: list[MemberFigures]) -> datetime | None:
    return max((each.taken_at for each in members if each.taken_at), default=None)


def _role(clearer: str | None) -> str:
    return f"cleared by {clearer}" if clearer else "a clearer"


def in_main_unit(currency: str, amount: Decimal) -> tuple[str, Decimal]:
    """GBX is pence."""
    return ("GBP", amount / 100) if currency == "GBX" else (currency, amount)
