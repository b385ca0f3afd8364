"""Commands on pre-trade limits."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from domain.base import Identifier, Input, MemberId, Money, Whole, blank_is_none
from domain.commands import Command
from domain.lists import AtMost
from domain.money import counted
from domain.pretrade.limits import BookLimit, IntervalLimit, LimitType, Scope
from domain.pretrade.order_limits import OrderLimit
from domain.pretrade.orders import ACCOUNT_CLASSES, COUNTERS
from domain.rights import Privilege

MAX_SECONDS = 24 * 60 * 60
MAX_THRESHOLD = 9
MAX_COLLAR_PERCENT = 10_000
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
    account: Account | None
    subgroup: OptionalId = None
    trader: OptionalId = None

    @model_validator(mode="after")
    def _one_party(self) -> Self:
        if self.subgroup and self.trader:
            raise ValueError("give a subgroup or a trader, not both")
        return self

    @property
    def scope(self) -> Scope:
        return Scope(self.member, self.product, self.account or "", self.subgroup or "", self.trader or "")

    @property
    def label(self) -> str:
        return f"the {self.limit_type} limit of {self.scope}"


class InAccount(Scoped):
    account: Account


class InAnyAccount(Scoped):
    """Without `account`, the limit covers all accounts together."""

    limit_type = "order"

    account: Annotated[Account | None, BeforeValidator(blank_is_none)] = None


class IntervalDefinition(InAccount):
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


class BookDefinition(InAccount):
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


class OrderDefinition(InAnyAccount):
    collar_percent: Money | None = None
    # In the product's currency.
    max_value: Money | None = None
    max_long: Whole | None = None
    max_short: Whole | None = None

    @property
    def values(self) -> dict[str, str | int | None]:
        return self.limit().values

    def limit(self) -> OrderLimit:
        return OrderLimit(self.scope, self.collar_percent, self.max_value, (self.max_long, self.max_short))

    def problem(self) -> tuple[str, str] | None:
        if self.collar_percent is not None and not 0 <= self.collar_percent <= MAX_COLLAR_PERCENT:
            return "collar_percent", f"must be from 0 to {MAX_COLLAR_PERCENT:,}"
        if self.max_value is not None and self.max_value < 0:
            return "max_value", "must be 0 or more"
        if all(each is None for each in self.values.values()):
            return "collar_percent", "or max_value, max_long or max_short is required"
        return None


Definition = IntervalDefinition | BookDefinition | OrderDefinition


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


class SetOrderLimit(OrderDefinition, LimitCommand):
    type: Literal["set_order_limit"] = "set_order_limit"

    def describe(self) -> str:
        return f"Set {self.label} to {self.limit()}"


class DeleteOrderLimit(InAnyAccount, LimitCommand):
    type: Literal["delete_order_limit"] = "delete_order_limit"

    def describe(self) -> str:
        return f"Delete {self.label}"


class DeleteIntervalLimit(InAccount, LimitCommand):
    type: Literal["delete_interval_limit"] = "delete_interval_limit"
    limit_type = "interval"

    def describe(self) -> str:
        return f"Delete {self.label}"


class DeleteBookLimit(InAccount, LimitCommand):
    type: Literal["delete_book_limit"] = "delete_book_limit"
    limit_type = "book"

    def describe(self) -> str:
        return f"Delete {self.label}"


class ImportPretradeLimits(Command):
    """Sets all or none. A limit that already has these values is left alone, with its counts and block."""

    type: Literal["import_pretrade_limits"] = "import_pretrade_limits"
    privilege = Privilege.LIMITS

    interval_limits: Annotated[list[IntervalDefinition], AtMost(MAX_IMPORT)] = []
    book_limits: Annotated[list[BookDefinition], AtMost(MAX_IMPORT)] = []
    order_limits: Annotated[list[OrderDefinition], AtMost(MAX_IMPORT)] = []

    @property
    def definitions(self) -> list[Definition]:
        return [*self.interval_limits, *self.book_limits, *self.order_limits]

    def describe(self) -> str:
        return f"Import {counted(len(self.definitions), 'pre-trade limit')}"
