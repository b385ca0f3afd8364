"""Margin figures from `MgnReqmtRpt`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple

from formats.fixml import document
from formats.fixml.document import PartyRole
from formats.member_figures import Book, Ledger, LossSign, Options, in_main_unit
from formats.safe_xml import Node
from formats.tables.problems import bad_file
from formats.tables.reader import read_bytes

# Several codes for one figure are alternatives. The first one that a report holds is used.
FIGURE_CODES = {
    "total_margin": ("22", "2"),
    "premium_margin": ("17",),
    "liquidating_margin": ("12",),
    "variation_margin": ("23",),
    "option_premium": ("16",),
    "initial_margin": ("11", "1"),
    "spread_margin": ("10",),
}
_ACCOUNT, _POOL = "26", "4000"
_EXCESS_OR_DEFICIT = "2"
_UNDATED = datetime.min.replace(tzinfo=UTC)


class Position(NamedTuple):
    """What an amount is about. A later report on the same position replaces the earlier one."""

    member: str
    figure: str
    currency: str
    account: str
    margin_class: str
    pool: str


@dataclass(frozen=True)
class Entry:
    position: Position
    clearer: str
    amount: Decimal
    at: datetime
    report: Node


def read_margin_reports(paths: Sequence[Path], options: Options) -> Book:
    entries = [
        entry
        for path in paths
        for report in document.read_messages(str(path), read_bytes(path), "MgnReqmtRpt")
        if report.get("RptTyp") != _EXCESS_OR_DEFICIT
        for entry in _entries(report, options)
    ]
    if not entries:
        raise bad_file(paths[0] if len(paths) == 1 else paths[0].parent, "holds no MgnReqmtRpt with figures")
    current = _without_subtotalled(_latest(entries))
    currencies = _clearing_currencies(current, options)
    ledger = Ledger()
    for entry in current:
        member, figure, source = entry.position[:3]
        source, amount = in_main_unit(source, entry.amount)
        target = currencies[entry.clearer]
        try:
            ledger.enter(member, entry.clearer, target, None if entry.at == _UNDATED else entry.at)
        except ValueError as error:
            raise entry.report.error(f"contradicts another: {error}") from None
        rate = Decimal(1) if source == target else options.rates.get((source, target))
        if rate is None and amount:
            ledger.add_unconverted(member, figure, source, target)
        else:
            ledger.add(member, figure, amount * (rate or 0))
    return ledger.book()


def _entries(report: Node, options: Options) -> Iterator[Entry]:
    member = document.party_id(report, "Pty", PartyRole.MEMBER)
    clearer = document.party_id(report, "Pty", PartyRole.CLEARER)
    at = document.transaction_time(report) or _UNDATED
    subs = [sub for party in report.all("Pty") for sub in party.all("Sub")]
    account = next((sub.get("ID") for sub in subs if sub.get("Typ") == _ACCOUNT), "")
    pool = next((sub.get("ID") for sub in subs if sub.get("Typ") == _POOL), "")
    amounts: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for node in report.all("MgnAmt"):
        currency = document.currency(node) or document.currency(report) or options.currency
        if currency is None:
            raise node.error("has no Ccy: give the currency with --currency")
        if node.require("Typ") in amounts[currency]:
            raise node.error(f"repeats Typ {node.get('Typ')} in {currency}")
        amounts[currency][node.get("Typ")] = document.amount(node)
    for currency, by_code in amounts.items():
        for figure, codes in FIGURE_CODES.items():
            if given := [by_code[code] for code in codes if code in by_code]:
                position = Position(member, figure, currency, account, report.get("Clss"), pool)
                owed = options.as_owed(figure, given[0], LossSign.POSITIVE)
                yield Entry(position, clearer, owed, at, report)


def _latest(entries: list[Entry]) -> list[Entry]:
    latest = {entry.position: entry for entry in sorted(entries, key=lambda each: each.at)}
    for entry in entries:
        last = latest[entry.position]
        # A report without a time cannot be put before or after another.
        if entry.at in (last.at, _UNDATED) and entry.amount != last.amount:
            raise last.report.error(
                f"contradicts the one in {entry.report.file}, {entry.report.place}, and neither is later: "
                f"{entry.position.figure} is {last.amount} here and {entry.amount} there"
            )
    return list(latest.values())


def _without_subtotalled(entries: list[Entry]) -> list[Entry]:
    """A report without a class covers the account's classes, one without an account the member's accounts."""
    present = {entry.position[:5] for entry in entries}

    def is_covered(position: Position) -> bool:
        account, margin_class = position.account, position.margin_class
        wider = {(account, ""), ("", margin_class), ("", "")} - {(account, margin_class)}
        return any((*position[:3], *scope) in present for scope in wider)

    return [entry for entry in entries if not is_covered(entry.position)]


def _clearing_currencies(entries: list[Entry], options: Options) -> dict[str, str]:
    """The message does not state it, so it is the one currency that a clearer's amounts are in."""
    currencies: dict[str, str] = {}
    for entry in entries:
        currency = options.currency or in_main_unit(entry.position.currency, entry.amount)[0]
        if currencies.setdefault(entry.clearer, currency) != currency:
            raise entry.report.error(
                f"has {currency} for {entry.clearer}, which also has {currencies[entry.clearer]}: "
                "name the clearing currency with --currency"
            )
    return currencies
