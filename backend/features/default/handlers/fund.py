"""The house's commands on the default fund. A member's events show only its own rows."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from backend.core.transaction import Transaction
from backend.features.default.bills import send_bills
from backend.features.default.store import StoredFund, fund_to_change, handles_fund, save_fund
from domain.base import MAX_MONEY
from domain.default.commands import (
    PARAMETER_NAMES,
    SetDefaultFund,
    SetFundParameters,
    SetFundRank,
)
from domain.default.fund import Flaw, Fund, check_defaults, contribution_flaws, group_flaws
from domain.default.shares import total_of
from domain.default.whatif import RankChange
from domain.errors import Conflict, Invalid
from domain.events import EventDraft
from domain.money import counted, money


@handles_fund
def set_default_fund(tx: Transaction, command: SetDefaultFund) -> None:
    stored = fund_to_change(tx)
    fund = Fund(groups=command.groups, contributions=command.contributions, parameters=stored.fund.parameters)
    clearers = {party.id for party in tx.members().values() if party.clearer is None}
    strangers = [
        Flaw(row, "member", f"{each.member} is not a clearing member")
        for row, each in enumerate(fund.contributions)
        if each.member not in clearers
    ]
    _refuse_flaws("groups", list(group_flaws(fund.groups)))
    _refuse_flaws(
        "contributions", sorted([*contribution_flaws(fund.contributions, fund.margins()), *strangers])
    )
    if sum(each.amount for each in fund.contributions) >= MAX_MONEY:
        raise Invalid("bad_fund", "The fund's total must have at most 18 digits.", field="contributions")
    tx.check_version(stored.version)
    try:
        check_defaults(fund, stored.series.scenario.defaults)
    except Invalid as error:
        message = f"The declared default would no longer fit the fund. {error} Clear it first."
        raise Conflict("default_declared", message) from None
    text = f"Default fund set: {counted(len(fund.members()), 'member')}, {counted(len(fund.groups), 'group')}"
    event = EventDraft(type="default_fund_set", text=text, before=_totals(stored.fund), after=_totals(fund))
    _store(tx, event, stored, fund)


@handles_fund
def set_fund_rank(tx: Transaction, command: SetFundRank) -> None:
    stored = fund_to_change(tx)
    fund = RankChange(member=command.member, rank=command.rank, group=command.group).apply(stored.fund)
    tx.check_version(stored.version)
    text = f"{command.member} is {command.rank} in {command.group or 'all groups'}"
    _store(tx, EventDraft(type="fund_rank_set", text=text, member=command.member, audience=()), stored, fund)


@handles_fund
def set_fund_parameters(tx: Transaction, command: SetFundParameters) -> None:
    stored = fund_to_change(tx)
    if not command.changes():
        raise Invalid("no_change", "Give at least one parameter.", field="dedicated")
    tx.check_version(stored.version)
    before = stored.fund.parameters
    after = before.model_copy(update=command.changes())
    changes = ", ".join(
        f"{PARAMETER_NAMES[name]} {money(was)} → {money(getattr(after, name))}"
        for name, was in before
        if was != getattr(after, name)
    )
    event = EventDraft(
        type="fund_parameters_set",
        text=f"Waterfall parameters set: {changes or 'no change'}",
        before=before.model_dump(mode="json"),
        after=after.model_dump(mode="json"),
    )
    _store(tx, event, stored, stored.fund.model_copy(update={"parameters": after}))


def _refuse_flaws(field: str, flaws: list[Flaw]) -> None:
    if flaws:
        listed = "; ".join(f"entry {flaw.row + 1}: {flaw.cause}" for flaw in flaws[:20])
        more = f"; and {len(flaws) - 20:,} more" if len(flaws) > 20 else ""
        raise Invalid(
            "bad_fund", f"{field}, {listed}{more}.", field=f"{field}.{flaws[0].row}.{flaws[0].column}"
        )


def _store(tx: Transaction, event: EventDraft, stored: StoredFund, fund: Fund) -> None:
    changed = stored.with_series(stored.series.with_fund(fund))
    save_fund(tx, tx.emit(event), changed)
    before, after = _rows_by_member(stored.fund), _rows_by_member(fund)
    for member in sorted(before.keys() | after.keys()):
        if before[member] != after[member]:
            total = total_of(map(Decimal, after[member].values()))
            event = EventDraft(
                type="contribution_set",
                text=f"Default fund contribution or rank changed; it totals {money(total, 'EUR')}",
                member=member,
                before=before[member],
                after=after[member],
                audience=(member,),
            )
            tx.emit(event)
    send_bills(tx, stored, changed)


def _rows_by_member(fund: Fund) -> dict[str, dict[str, str]]:
    rows: dict[str, dict[str, str]] = defaultdict(dict)
    for each in fund.contributions:
        rows[each.member][f"{each.group} {each.rank}"] = f"{each.amount:.2f}"
    return rows


def _totals(fund: Fund) -> dict[str, Any]:
    total = total_of(each.amount for each in fund.contributions)
    margins = {name: f"{each:.2f}" for name, each in fund.margins().items()}
    return {"total": f"{total:.2f}", "margins": margins}
