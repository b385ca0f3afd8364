"""The rows of Prisma's files. Fields that Riskdesk does not need are not checked."""

import json
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import ConfigDict, Field, ValidationError
from pydantic.alias_generators import to_camel

from domain.arp.figures import RiskType
from domain.base import MAX_MONEY, Currency, MemberId, Model, Whole, field_problems
from formats.tables.problems import Problem, TableError, bad_file
from formats.tables.reader import read_bytes

ACCOUNTS = "accountMargin.json"
COMPONENTS = "liquiGroupMargin.json"
POOLS = "poolMargin.json"
LIMITS = "riskLimitUtilization.json"

_YEAR_3000_MS = 32_503_680_000_000

Amount = Annotated[Decimal, Field(allow_inf_nan=False, gt=-MAX_MONEY, lt=MAX_MONEY)]


class PrismaRow(Model):
    model_config = ConfigDict(alias_generator=to_camel)

    snapshot_id: Whole = Field(default=0, alias="snapshotID")
    # Milliseconds since 1970.
    timestamp: Annotated[Whole, Field(lt=_YEAR_3000_MS)] | None = None
    clearer: MemberId


class AccountRow(PrismaRow):
    member: MemberId
    account: str
    pool: str
    margin_currency: Currency
    clearing_currency: Currency
    margin_req_in_margin_curr: Amount
    margin_req_in_clr_curr: Amount


class ComponentRow(PrismaRow):
    member: MemberId
    account: str
    margin_currency: Currency
    premium_margin: Amount
    current_liquidating_margin: Amount
    futures_spread_margin: Amount
    additional_margin: Amount
    variation_premium_payment: Amount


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
