"""The rows of Prisma's files. Fields that Riskdesk does not need are not checked."""

import json
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, ConfigDict, Field, ValidationError
from pydantic.alias_generators import to_camel

from domain.arp.figures import RiskType
from domain.base import MAX_MONEY, Currency, MemberId, Model, Whole, field_problems
from formats.tables.problems import Problem, TableError, bad_file
from formats.tables.reader import read_bytes

ACCOUNTS = "accountMargin.json"
COMPONENTS = "liquiGroupMargin.json"
POOLS = "poolMargin.json"
LIMITS = "riskLimitUtilization.json"

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
# The years 2000 to 2200. They span less than a factor of 1,000, so a timestamp's size shows its unit.
_PLAUSIBLE_SECONDS = range(946_684_800, 7_258_118_400)

Amount = Annotated[Decimal, Field(allow_inf_nan=False, gt=-MAX_MONEY, lt=MAX_MONEY)]


def _moment(stamp: object) -> datetime:
    """Prisma counts milliseconds since 1970. Other tools that export its files count in other units."""
    if isinstance(stamp, int | Decimal) or (isinstance(stamp, str) and stamp.isdecimal()):
        for per_second in (1, 10**3, 10**6, 10**9):
            seconds = Decimal(stamp) / per_second
            if seconds.is_finite() and _PLAUSIBLE_SECONDS.start <= seconds < _PLAUSIBLE_SECONDS.stop:
                return _EPOCH + timedelta(microseconds=int(seconds * 10**6))
    raise ValueError("must be a time after 2000, in milliseconds or seconds since 1970")


class PrismaRow(Model):
    model_config = ConfigDict(alias_generator=to_camel)

    snapshot_id: Whole = Field(default=0, alias="snapshotID")
    timestamp: Annotated[datetime, BeforeValidator(_moment)] | None = None
    clearer: MemberId


class AccountRow(PrismaRow):
    member: MemberId
    account: str
    pool: str
    margin_currency: Currency
    clearing_currency: Currency
    margin_req_in_margin_curr: Amount
    margin_req_in_clr_curr: Amount

    @property
    def key(self) -> tuple[object, ...]:
        return self.member, self.account, self.pool, self.margin_currency


class ComponentRow(PrismaRow):
    member: MemberId
    account: str
    margin_class: str | None = None
    margin_group: str | None = None
    margin_currency: Currency
    premium_margin: Amount
    current_liquidating_margin: Amount
    futures_spread_margin: Amount
    additional_margin: Amount
    variation_premium_payment: Amount

    @property
    def key(self) -> tuple[object, ...]:
        """Without a class, only an exact copy is known to be a repeat."""
        if self.margin_class is None:
            return tuple(vars(self).values())
        return self.member, self.account, self.margin_class, self.margin_group, self.margin_currency


class PoolRow(PrismaRow):
    pool: str
    margin_currency: Currency
    clr_rpt_currency: Currency
    adjusted_exchange_rate: Annotated[Amount, Field(ge=0)] | None = None


class LimitRow(PrismaRow):
    member: MemberId
    maintainer: MemberId
    limit_type: RiskType
    warning_level: Amount | None = None
    throttle_level: Amount | None = None
    reject_level: Amount | None = None


Row = TypeVar("Row", bound=PrismaRow)


def read_rows(path: Path, kind: type[Row]) -> list[Row]:
    """Refuses the file with every bad row, counted from 1."""
    rows, problems = [], []
    for number, record in enumerate(_records(path), 1):
        try:
            rows.append(kind.model_validate(record))
        except ValidationError as error:
            problems += [Problem(str(path), number, field, rule) for field, rule in field_problems(error)]
    if problems:
        raise TableError(problems)
    return rows


def _records(path: Path) -> list[Any]:
    data = read_bytes(path)
    try:
        records = json.loads(data, parse_float=Decimal, parse_constant=Decimal)
    except json.JSONDecodeError as error:
        place = f"{path}, line {error.lineno}, column {error.colno}"
        raise bad_file(place, f"is broken or cut off: {error.msg.removesuffix(' starting at')}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise bad_file(f"{path}, line {line}", f"is broken or cut off: not {error.encoding}") from None
    except (ValueError, ArithmeticError, RecursionError):
        raise bad_file(path, "holds a number that is too long, or is nested too deeply") from None
    if not isinstance(records, list):
        raise bad_file(path, "must be a JSON list of rows")
    return records
