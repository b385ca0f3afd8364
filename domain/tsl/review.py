"""Finds TSL settings that are allowed but probably mistakes."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from domain.money import counted
from domain.tsl.access import Access
from domain.tsl.book import ANY_TRADER, Book
from domain.tsl.checks import Checked
from domain.tsl.edits import TSL_TYPES, Definition, Edits, TslType
from domain.tsl.views import FINDING_KINDS, FindingKind
from domain.tsl.wording import definition_words

QUOTA_WARNING_PERCENT = 90
MAX_WARNINGS = 5


class FindingRow(NamedTuple):
    kind: FindingKind
    participant: str
    user: str | None
    user_group: str | None
    product: str | None
    product_group: str | None
    tsl_type: TslType | None
    text: str


def review(book: Book, multiplier: int) -> list[FindingRow]:
    findings: list[FindingRow] = []
    for name in sorted(book.participants):
        findings += _quota(book, name, multiplier)
        findings += _unlimited_traders(book, name)
        findings += filter(None, (finding_about(book, each) for each in book.definitions_of(name)))
    return sorted(findings, key=lambda finding: FINDING_KINDS.index(finding.kind))


def warnings_about(checked: Checked, access: Access, multiplier: int) -> list[str]:
    """The first few warnings about some changes, limited to what their author may see."""
    book, changes = access.view(checked.after), checked.changes
    findings = ((each, finding) for each in changes.limits if (finding := finding_about(book, each)))
    warnings = [
        f"{finding.text} ({definition_words(each)})" for each, finding in islice(findings, MAX_WARNINGS)
    ]
    touched = {each.participant for each in changes.users} | {
        each.participant for each in changes.limits if each.user
    }
    quotas = [
        f"{name} holds {finding.text}"
        for name in sorted(filter(None, touched))
        for finding in _quota(book, name, multiplier)
    ]
    return [*_about_the_regime(book, checked.changes), *quotas[:MAX_WARNINGS], *warnings]


def _about_the_regime(book: Book, changes: Edits) -> Iterator[str]:
    if book.migrating and changes.limits:
        yield "TSLs have no effect until the house ends the migration phase"
    if changes.old_limits and not book.migrating:
        yield "The older regime has no effect until the house starts a migration phase"
    if changes.phase and book.migrating:
        if any(book.definitions()):
            yield "The TSLs that are set already are kept, but have no effect during the phase"
        if blank := sorted(
            name for name, own in book.participants.items() if own.traders and not own.old_limits
        ):
            names = ", ".join(blank[:MAX_WARNINGS]) + ", …" * (len(blank) > MAX_WARNINGS)
            yield f"{counted(len(blank), 'participant')} cannot trade, for lack of old limits: {names}"


def finding_about(book: Book, definition: Definition) -> FindingRow | None:
    """A finding if the definition has no effect, or a lower one than it states."""
    _, name, group, user_group, user, product, tsl_type, limit = definition
    if name is None or limit is None:
        return None
    own = book.participant(name)
    kind: FindingKind = "no_capacity"
    if product:
        group = book.products[product].product_group
        by_exchange = book.exchange_limits.get((group, tsl_type), limit)
        cap = min(by_exchange, own.clearer_limits.get((group, tsl_type), limit))
        if product in own.unassigned:
            text = f"Waits for capacity: {name} cannot trade {product}"
        elif cap < limit:
            layer = "exchange" if cap == by_exchange else "clearer"
            kind, text = "void_exception", f"{limit:,} is cut to the {layer}'s {cap:,}"
        else:
            return None
    elif not (products := book.product_groups[group or ""]):
        kind, text = "empty_group", f"Applies to nothing: {group} has no product"
    elif user_group and user_group not in own.groups_in_use:
        kind, text = "empty_group", f"Applies to nobody: {user_group} has no trader"
    elif own.unassigned.issuperset(products):
        text = f"Waits for capacity: {name} can trade no product of {group}"
    else:
        return None
    return FindingRow(kind, name, user, user_group, product, group, tsl_type, text)


def _quota(book: Book, name: str, multiplier: int) -> Iterator[FindingRow]:
    own = book.participant(name)
    used, quota = len(own.exceptions), own.quota(multiplier)
    if used and used * 100 >= quota * QUOTA_WARNING_PERCENT:
        state = "over the quota, so they can only be deleted" if used > quota else f"{quota - used:,} left"
        yield FindingRow(
            "quota", name, None, None, None, None, None, f"{used:,} of {quota:,} exceptions: {state}"
        )


def _unlimited_traders(book: Book, name: str) -> Iterator[FindingRow]:
    own = book.participant(name)
    closed = Counter(book.products[product].product_group for product in own.unassigned)
    tradable = {group: len(products) - closed[group] for group, products in book.product_groups.items()}
    uncapped = {
        key: count
        for group, count in tradable.items()
        for tsl_type in TSL_TYPES
        if count and (key := (group, tsl_type)) not in book.exchange_limits and key not in own.clearer_limits
    }
    if not uncapped:
        return
    excepted: dict[str, Counter[tuple[str, TslType]]] = defaultdict(Counter)
    for user, product, tsl_type in own.exceptions:
        if product not in own.unassigned:
            excepted[user][book.products[product].product_group, tsl_type] += 1
    for _, user, user_group, _, enabled in sorted(own.traders.values()):
        gaps = {
            key: left
            for key, count in uncapped.items()
            if (user_group, *key) not in own.group_limits and (left := count - excepted[user][key])
        }
        if not (enabled and gaps):
            continue
        noun = "cap" if user == ANY_TRADER else "limit"
        groups = sorted({group for group, _ in gaps})
        kind: FindingKind = "no_limit"
        text = f"No {noun} at all, in any product"
        if sum(gaps.values()) < sum(tradable.values()) * len(TSL_TYPES):
            kind = "partly_unlimited"
            more = f" and {counted(len(groups) - 2, 'more group')}" if len(groups) > 2 else ""
            text = f"No {noun} for some orders in {', '.join(groups[:2])}{more}"
        yield FindingRow(kind, name, user or None, user_group, None, None, None, text)
