"""Each member's figures, in its clearing currency, from a folder of Prisma files."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from domain.arp.figures import FIGURE_NAMES
from formats.member_figures import Book, Ledger, LossSign, Options, in_main_unit
from formats.prisma.files import (
    ACCOUNTS,
    COMPONENTS,
    POOLS,
    AccountRow,
    ComponentRow,
    PoolRow,
    PrismaRow,
    read_rows,
)
from formats.prisma.rates import Rates
from formats.tables.problems import Problem, TableError, bad_file, some

# In Prisma's pool rows a positive payment lessens the shortfall, so it is the member's gain.
LOSS_SIGN = LossSign.NEGATIVE


def read_prisma(folder: Path, options: Options) -> Book:
    accounts = read_rows(folder / ACCOUNTS, AccountRow)
    components = read_rows(folder / COMPONENTS, ComponentRow)
    pools = read_rows(folder / POOLS, PoolRow) if (folder / POOLS).exists() else []
    _require_distinct_rows(folder / ACCOUNTS, accounts)
    _require_distinct_rows(folder / COMPONENTS, components)
    _require_one_snapshot(folder, {ACCOUNTS: accounts, COMPONENTS: components, POOLS: pools})
    _require_known_members(folder / COMPONENTS, components, accounts)

    ledger = _open_ledger(folder / ACCOUNTS, accounts)
    rates = Rates(accounts, pools, options.rates)
    currencies = {row.member: row.clearing_currency for row in accounts}
    for row in components:
        _add_components(ledger, row, currencies[row.member], rates, options)

    book = ledger.book(accounts[0].snapshot_id)
    book.warnings += rates.notes()
    with_margin = {row.member for row in accounts if row.margin_req_in_clr_curr}
    if bare := sorted(with_margin - {row.member for row in components}):
        book.warnings.append(
            f"{COMPONENTS} has no row for {some(bare)}, so CULI, CASH and NDM are 0 beside a TMR"
        )
    book.complete = True
    return book


def _require_distinct_rows(path: Path, rows: Sequence[AccountRow | ComponentRow]) -> None:
    if not rows:
        raise bad_file(path, "has no rows")
    first: dict[object, int] = {}
    problems = []
    for number, row in enumerate(rows, 1):
        if (earlier := first.setdefault(row.key, number)) != number:
            verb = "repeats" if row == rows[earlier - 1] else "contradicts"
            cause = f"{verb} row {earlier}, so account {row.account} of {row.member} would count twice"
            problems.append(Problem(str(path), number, None, cause))
    if problems:
        raise TableError(problems)


def _require_one_snapshot(folder: Path, files: Mapping[str, Sequence[PrismaRow]]) -> None:
    expected = files[ACCOUNTS][0].snapshot_id
    for name, rows in files.items():
        for number, row in enumerate(rows, 1):
            if row.snapshot_id != expected:
                cause = f"is of snapshot {row.snapshot_id}, but {ACCOUNTS} begins with snapshot {expected}"
                raise bad_file(folder / name, cause, number)


def _require_known_members(path: Path, components: list[ComponentRow], accounts: list[AccountRow]) -> None:
    known = {(row.member, row.clearer) for row in accounts}
    problems = [
        Problem(str(path), number, "member", f"{row.member} of {row.clearer} has no row in {ACCOUNTS}")
        for number, row in enumerate(components, 1)
        if (row.member, row.clearer) not in known
    ]
    if problems:
        raise TableError(problems)


def _open_ledger(path: Path, accounts: list[AccountRow]) -> Ledger:
    ledger = Ledger()
    for number, row in enumerate(accounts, 1):
        try:
            ledger.enter(row.member, row.clearer, row.clearing_currency, row.timestamp)
        except ValueError as error:
            raise bad_file(path, str(error), number) from None
        ledger.add(row.member, "total_margin", row.margin_req_in_clr_curr)
    # A snapshot is complete: what it does not mention is 0, not unchanged.
    for member in {row.member for row in accounts}:
        for figure in FIGURE_NAMES:
            ledger.add(member, figure, Decimal(0))
    return ledger


def _add_components(ledger: Ledger, row: ComponentRow, target: str, rates: Rates, options: Options) -> None:
    amounts = {
        "premium_margin": row.premium_margin,
        "liquidating_margin": row.current_liquidating_margin,
        # Option premium is part of this one field. Every risk value takes both or neither.
        "variation_margin": row.variation_premium_payment,
        "initial_margin": row.additional_margin,
        "spread_margin": row.futures_spread_margin,
    }
    for figure, stated in amounts.items():
        if not stated:
            continue
        source, amount = in_main_unit(row.margin_currency, options.as_owed(figure, stated, LOSS_SIGN))
        if rate := rates.find(row, source, target):
            ledger.add(row.member, figure, amount * rate)
        else:
            ledger.add_unconverted(row.member, figure, source, target)
