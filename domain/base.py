"""The base models and field types of all commands, events and views."""

import re
from datetime import UTC, datetime
from decimal import Decimal
from typing import Annotated, Any, Generic, TypeVar

from pydantic import (
    AfterValidator,
    AwareDatetime,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    StringConstraints,
    ValidationError,
)

HOUSE = "HOUSE"
MAX_MONEY = 10**18
MAX_WHOLE = 2**63 - 1
MAX_BATCH = 10_000


class Model(BaseModel):
    """An answer. It ignores unknown fields, so an older client reads a newer server."""

    model_config = ConfigDict(frozen=True, defer_build=True)


class Input(Model):
    """Part of a request. It refuses unknown fields, so a misspelt one is never dropped in silence."""

    model_config = ConfigDict(extra="forbid")


T = TypeVar("T")


class Items(Model, Generic[T]):
    items: list[T]


def _storable(text: str) -> str:
    if "\x00" in text:
        raise ValueError("must not hold a NUL character")
    return text


def _matching(pattern: str, rule: str) -> AfterValidator:
    expression = re.compile(pattern)

    def check(text: str) -> str:
        if not expression.fullmatch(text):
            raise ValueError(f"must be {rule}")
        return text

    return AfterValidator(check)


def blank_is_none(value: Any) -> Any:
    return None if isinstance(value, str) and not value.strip() else value


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _within_money_range(amount: Decimal) -> Decimal:
    magnitude = amount.adjusted()
    if -40 <= magnitude < 18 and len(str(amount)) <= 60:
        return amount
    if not amount:
        return Decimal(0)  # A zero may carry any exponent, and would be written out digit by digit.
    raise ValueError("must have at most 18 digits before the decimal point, and 40 after it")


def _in_utc(moment: datetime) -> datetime:
    # At the very ends of the calendar, a change of zone overflows.
    if not 1900 <= moment.year < 3000:
        raise ValueError("must be in the years 1900 to 2999")
    return moment.astimezone(UTC)


Instant = Annotated[AwareDatetime, AfterValidator(_in_utc)]
MemberId = Annotated[str, _matching(r"[A-Z0-9]{5}", "five capital letters or digits")]
Currency = Annotated[str, _matching(r"[A-Z]{3}", "three capital letters, such as EUR")]
UserId = Annotated[str, _matching(r"[a-z0-9][a-z0-9._@-]{0,63}", "up to 64 small letters, digits or . _ @ -")]
Identifier = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=64), AfterValidator(_storable)
]
Line = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200), AfterValidator(_storable)]
Reason = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=500), AfterValidator(_storable)
]
LongText = Annotated[str, StringConstraints(max_length=10_000), AfterValidator(_storable)]
Whole = Annotated[int, Field(ge=0, le=MAX_WHOLE), BeforeValidator(_not_boolean)]
# A result has no upper bound: it may be a sum of inputs.
Total = Annotated[
    Decimal,
    Field(allow_inf_nan=False),
    PlainSerializer(lambda amount: f"{amount:f}", return_type=str, when_used="json"),
]
Money = Annotated[Total, AfterValidator(_within_money_range)]


def field_problems(error: ValidationError) -> list[tuple[str, str]]:
    """Each broken rule as (field, rule). The input is left out: it may be a password."""
    return [describe_problem(problem["loc"], problem["msg"]) for problem in error.errors()]


def problems_in_words(error: ValidationError) -> str:
    return "; ".join(f"{field} {rule}".strip() for field, rule in field_problems(error))


def describe_problem(location: tuple[int | str, ...], message: str) -> tuple[str, str]:
    rule = message.removeprefix("Value error, ").removeprefix("Input ").removeprefix("String ")
    rule = _PLAINER.get(rule, rule)
    return ".".join(str(part)[:64] for part in location if part != "[key]"), rule


_PLAINER = {
    "Field required": "is required",
    "Extra inputs are not permitted": "is not a known field",
    "Decimal input should be an integer, float, string or Decimal object": "must be a number",
    "should have at least 1 character": "must not be empty",
}
