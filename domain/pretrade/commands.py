"""Commands on pre-trade limits, traders, markets and contracts."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from domain.base import Identifier, Input, MemberId, Whole, blank_is_none
from domain.commands import Command
from domain.money import counted
from domain.pretrade.limits import BookLimit, IntervalLimit, LimitType, Scope
from domain.pretrade.orders import ACCOUNT_CLASSES, COUNTERS
from domain.rights import Privilege

MAX_SECONDS = 24 * 60 * 60
MAX_THRESHOLD = 9
MAX_IMPORT = 100_000


def account_class(account: str) -> str:
    if account[0].upper() not in ACCOUNT_CLASSES:
        raise ValueError("must start with A (agent), P (principal) or M (market maker)")
    return account[0].upper()


Account = Annotated[Identifier, AfterValidator(account_class)]
OptionalId = Annotated[Identifier | None, BeforeValidator(blank_is_none)]


class Scoped(Input):
    """With neither `subgroup` nor `trader`, a limit covers the whole member."""

    limit_type: ClassVar[LimitType]

    member: MemberId
    product: Identifier
    account: Account
    subgroup: OptionalId = None
    trader: OptionalId = None

    @model_validator(mode="after")
    def _one_party(self) -> Self:
        if self.subgroup and self.trader:
            raise ValueError("give a subgroup or a trader, not both")
        return self

    @property
    def scope(self) -> Scope:
        return Scope(self.member, self.product, self.account, self.subgroup or "", self.trader or "")

    @property
    def label(self) -> str:
        return f"the {self.limit_type} limit of {self.scope}"


class IntervalDefinition(Scoped):
    limit_type = "interval"

    seconds: Whole
    violation_threshold: Whole
    max_transactions: Whole | None = None
    max_lots: Whole | None = None

    def limit(self) -> IntervalLimit:
        return IntervalLimit(
            self.scope, self.seconds, self.violation_threshold, self.max_transactions, self.max_lots
        )

    @property
    def values(self) -> dict[str, int | None]:
        return self.limit().values

    def problem(self) -> tuple[str, str] | None:
        """The field that breaks a rule, and the rule."""
        if not 1 <= self.seconds <= MAX_SECONDS:
            return "seconds", f"must be from 1 to {MAX_SECONDS:,} (one business day)"
        if not 1 <= self.violation_threshold <= MAX_THRESHOLD:
            return "violation_threshold", f"must be from 1 to {MAX_THRESHOLD}"
        if self.max_transactions is None and self.max_lots is None:
            return "max_transactions", "or max_lots is required"
        return None


class BookDefinition(Scoped):
    limit_type = "book"

    volume: Whole | None = None
    delta_long: Whole | None = None
    delta_short: Whole | None = None
    vega_long: Whole | None = None
    vega_short: Whole | None = None

    @property
    def values(self) -> dict[str, int | None]:
        return {name: getattr(self, name) for name in COUNTERS}

    @property
    def limits_vega(self) -> bool:
        return self.vega_long is not None or self.vega_short is not None

    def limit(self) -> BookLimit:
        return BookLimit(self.scope, list(self.values.values()))

    def problem(self) -> tuple[str, str] | None:
        if all(most is None for most in self.values.values()):
            return "volume", "or another maximum is required"
        return None


Definition = IntervalDefinition | BookDefinition


class LimitCommand(Command):
    """`expected_version` is the limit's, and 0 for one that does not exist yet."""

    privilege = Privilege.LIMITS


class SetIntervalLimit(IntervalDefinition, LimitCommand):
    type: Literal["set_interval_limit"] = "set_interval_limit"

    def describe(self) -> str:
        return f"Set {self.label} to {self.limit()}"


class SetBookLimit(BookDefinition, LimitCommand):
    type: Literal["set_book_limit"] = "set_book_limit"

    def describe(self) -> str:
        return f"Set {self.label} to {self.limit()}"


class DeleteIntervalLimit(Scoped, LimitCommand):
    type: Literal["delete_interval_limit"] = "delete_interval_limit"
    limit_type = "interval"

    def describe(self) -> str:
        return f"Delete {self.label}"


class DeleteBookLimit(Scoped, LimitCommand):
    type: Literal["delete_book_limit"] = "delete_book_limit"
    limit_type = "book"

    def describe(self) -> str:
        return f"Delete {self.label}"


class ImportPretradeLimits(Command):
    """Sets all or none. A limit that already has these values is left alone, with its counts and block."""

    type: Literal["import_pretrade_limits"] = "import_pretrade_limits"
    privilege = Privilege.LIMITS

    interval_limits: Annotated[list[IntervalDefinition], Field(max_length=MAX_IMPORT)] = []
    book_limits: Annotated[list[BookDefinition], Field(max_length=MAX_IMPORT)] = []

    def describe(self) -> str:
        return f"Import {counted(len(self.interval_limits) + len(self.book_limits), 'pre-trade limit')}"
