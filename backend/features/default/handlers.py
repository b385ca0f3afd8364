"""The house's commands on the default fund. A member's events show only its own rows and its own bill."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from backend.core.hooks import handles
from backend.core.transaction import Transaction
from backend.features.default.store import StoredFund, load_fund, require_house, save_fund
from domain.base import HOUSE, MAX_MONEY
from domain.default.commands import (
    PARAMETER_NAMES,
    ClearDefault,
    DeclareDefault,
    SetDefaultFund,
    SetFundParameters,
    SetFundRank,
)
from domain.default.fund import Flaw, Fund, Scenario, check_scenario, contribution_flaws, group_flaws
from domain.default.waterfall import run_waterfall
from domain.default.whatif import RankChange
from domain.errors import Conflict, Invalid
from domain.events import EventDraft, Severity
from domain.money import counted, money


@handles
def set_default_fund(tx: Transaction, command: SetDefaultFund) -> None:
    stored = _fund_to_change(tx)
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
        check_scenario(fund, stored.declared or Scenario())
    except Invalid as error:
        message = f"The declared default would no longer fit the fund. {error} Clear it first."
        raise Conflict("default_declared", message) from None
    text = f"Default fund set: {counted(len(fund.members()), 'member')}, {counted(len(fund.groups), 'group')}"
    event = EventDraft(type="default_fund_set", text=text, before=_totals(stored.fund), after=_totals(fund))
    _store(tx, event, stored, fund)


@handles
def set_fund_rank(tx: Transaction, command: SetFundRank) -> None:
    stored = _fund_to_change(tx)
    fund = RankChange(member=command.member, rank=command.rank, group=command.group).apply(stored.fund)
    tx.check_version(stored.version)
    text = f"{command.member} is {command.rank} in {command.group or 'all groups'}"
    _store(tx, EventDraft(type="fund_rank_set", text=text, member=command.member, audience=()), stored, fund)


@handles
def set_fund_parameters(tx: Transaction, command: SetFundParameters) -> None:
    stored = _fund_to_change(tx)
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


@handles
def declare_default(tx: Transaction, command: DeclareDefault) -> None:
    stored = _fund_to_change(tx)
    scenario = command.scenario()
    if scenario.defaulter is None and (any(scenario.losses.values()) or not scenario.non_default_loss):
        raise Invalid(
            "no_defaulter", "Name the defaulter, or give only a loss from no default.", field="defaulter"
        )
    result = run_waterfall(stored.fund, scenario)
    tx.check_version(stored.version)
    if scenario.defaulter and tx.member(scenario.defaulter).status != "HALT":
        tx.warn(f"{scenario.defaulter} can still trade. Declaring its default does not stop it.")
    cause = f"Default of {scenario.defaulter}" if scenario.defaulter else "Loss from no default"
    shares = f"the house pays {money(result.by_payer[HOUSE])}, uncovered {money(result.uncovered)}"
    version = tx.emit(
        EventDraft(
            type="default_declared",
            text=f"{cause}: {money(result.loss, 'EUR')}; {shares}",
            severity=Severity.CRITICAL,
            alert=True,
            before=stored.declared.model_dump(mode="json") if stored.declared else None,
            after=scenario.model_dump(mode="json"),
        )
    )
    save_fund(tx, version, stored.fund, scenario)
    _send_bills(tx, _bills(stored.fund, stored.declared), _bills(stored.fund, scenario))


@handles
def clear_default(tx: Transaction, command: ClearDefault) -> None:
    stored = _fund_to_change(tx)
    tx.check_version(stored.version)
    if stored.declared is None:
        raise Conflict("no_default", "No default is declared.")
    before = stored.declared.model_dump(mode="json")
    text = f"Declared default cleared: {command.reason}"
    save_fund(tx, tx.emit(EventDraft(type="default_cleared", text=text, before=before)), stored.fund, None)
    _send_bills(tx, _bills(stored.fund, stored.declared), {})


def _fund_to_change(tx: Transaction) -> StoredFund:
    require_house(tx, "change the default fund")
    return load_fund(tx)


def _refuse_flaws(field: str, flaws: list[Flaw]) -> None:
    if flaws:
        listed = "; ".join(f"entry {flaw.row + 1}: {flaw.cause}" for flaw in flaws[:20])
        more = f"; and {len(flaws) - 20:,} more" if len(flaws) > 20 else ""
        raise Invalid(
            "bad_fund", f"{field}, {listed}{more}.", field=f"{field}.{flaws[0].row}.{flaws[0].column}"
        )


def _store(tx: Transaction, event: EventDraft, stored: StoredFund, fund: Fund) -> None:
    save_fund(tx, tx.emit(event), fund, stored.declared)
    before, after = _rows_by_member(stored.fund), _rows_by_member(fund)
    for member in sorted(before.keys() | after.keys()):
        if before[member] != after[member]:
            total = sum((Decimal(amount) for amount in after[member].values()), Decimal(0))
            event = EventDraft(
                type="contribution_set",
                text=f"Default fund contribution or rank changed; it totals {money(total, 'EUR')}",
                member=member,
                before=before[member],
                after=after[member],
                audience=(member,),
            )
            tx.emit(event)
    _send_bills(tx, _bills(stored.fund, stored.declared), _bills(fund, stored.declared))


def _bills(fund: Fund, declared: Scenario | None) -> dict[str, Decimal]:
    paid = run_waterfall(fund, declared).by_payer if declared else {}
    return {member: amount for member, amount in paid.items() if member != HOUSE}


def _send_bills(tx: Transaction, before: dict[str, Decimal], after: dict[str, Decimal]) -> None:
    for member in sorted(before.keys() | after.keys()):
        was, now = before.get(member, Decimal(0)), after.get(member, Decimal(0))
        if was != now:
            event = EventDraft(
                type="default_billed",
                text=f"Pays {money(now, 'EUR')} in the default waterfall",
                severity=Severity.WARNING,
                member=member,
                before={"pays": f"{was:.2f}"},
                after={"pays": f"{now:.2f}"},
                audience=(member,),
            )
            tx.emit(event)


def _rows_by_member(fund: Fund) -> dict[str, dict[str, str]]:
    rows: dict[str, dict[str, str]] = defaultdict(dict)
    for each in fund.contributions:
        rows[each.member][f"{each.group} {each.rank}"] = f"{each.amount:.2f}"
    return rows


def _totals(fund: Fund) -> dict[str, Any]:
    total = sum((each.amount for each in fund.contributions), Decimal(0))
    margins = {name: f"{each:.2f}" for name, each in fund.margins().items()}
    return {"total": f"{total:.2f}", "margins": margins}
