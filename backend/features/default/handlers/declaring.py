"""The house declares the losses of defaults, and records what it recovers."""

from backend.core.transaction import Transaction
from backend.features.default.bills import send_bills
from backend.features.default.cases import closing_only
from backend.features.default.store import StoredFund, fund_to_change, handles_fund, save_fund
from domain.base import HOUSE
from domain.default.commands import ClearDefault, DeclareDefault, RecordRecovery
from domain.default.fund import Scenario
from domain.default.refunds import Recovery, refund
from domain.errors import Conflict, Invalid
from domain.events import EventDraft, Severity
from domain.money import money

MAX_ROUNDS = 20
MAX_RECOVERIES = 200


@handles_fund
def declare_default(tx: Transaction, command: DeclareDefault) -> None:
    stored, scenario = fund_to_change(tx), command.scenario()
    unnamed = any(each.defaulter is None and each.loss for each in scenario.defaults)
    if unnamed or not (scenario.defaulters or scenario.non_default_loss):
        message = "Name the defaulter, or give only a loss from no default."
        raise Invalid("no_defaulter", message, field="defaulter")
    series = stored.series.with_scenario(scenario, command.timing)
    total = series.total
    tx.check_version(stored.version)
    if len(series.rounds) > MAX_ROUNDS:
        raise Conflict("too_many_rounds", f"{MAX_ROUNDS} rounds are declared. Clear them first.")
    if dropped := sorted({each.defaulter for each in stored.recoveries} - set(series.defaulters)):
        raise Conflict("recovered_since", f"Refunds were made for {dropped[0]}, so its default must stay.")
    _warn(tx, stored, scenario)
    cause = (
        f"Default of {' and '.join(scenario.defaulters)}" if scenario.defaulters else "Loss from no default"
    )
    loss = scenario.total_loss
    in_all = "" if loss == total.loss else f"of {money(total.loss)} in all, "
    shares = f"{in_all}the house pays {money(total.by_payer[HOUSE])}, uncovered {money(total.uncovered)}"
    event = EventDraft(
        type="default_declared",
        text=f"{cause}: {money(loss, 'EUR')}; {shares}",
        severity=Severity.CRITICAL,
        alert=True,
        before=stored.declared.model_dump(mode="json") if stored.declared else None,
        after=scenario.model_dump(mode="json"),
        detail={"timing": command.timing, "rounds": len(series.rounds)},
    )
    _store(tx, event, stored, stored.with_series(series))


@handles_fund
def record_recovery(tx: Transaction, command: RecordRecovery) -> None:
    stored = fund_to_change(tx)
    if not command.amount:
        raise Invalid("no_amount", "The amount must be above 0.", field="amount")
    tx.check_version(stored.version)
    series = stored.series
    if command.defaulter not in series.defaulters:
        raise Conflict("no_default", f"No default of {command.defaulter} is declared.", field="defaulter")
    if len(stored.recoveries) >= MAX_RECOVERIES:
        raise Conflict("too_many_recoveries", f"{MAX_RECOVERIES} recoveries are recorded already.")
    recovery = Recovery(defaulter=command.defaulter, amount=command.amount, source=command.source)
    recoveries = [*stored.recoveries, recovery]
    surplus = refund(series, recoveries).surplus - refund(series, stored.recoveries).surplus
    if surplus:
        tx.warn(f"{money(surplus, 'EUR')} are more than the survivors paid, and stay with the house.")
    source = "paid by" if command.source == "payment" else "made on hedges after"
    refunded = money(command.amount - surplus)
    event = EventDraft(
        type="default_recovered",
        text=f"{money(command.amount, 'EUR')} {source} {command.defaulter}; {refunded} refunded",
        after=recovery.model_dump(mode="json"),
    )
    _store(tx, event, stored, stored.model_copy(update={"recoveries": recoveries}))


@handles_fund
def clear_default(tx: Transaction, command: ClearDefault) -> None:
    stored = fund_to_change(tx)
    tx.check_version(stored.version)
    if stored.declared is None:
        raise Conflict("no_default", "No default is declared.")
    if stored.earlier or stored.recoveries:
        tx.warn(f"This clears every round ({', '.join(stored.series.defaulters)}), and all refunds.")
    text = f"Declared default cleared: {command.reason}"
    event = EventDraft(type="default_cleared", text=text, before=stored.declared.model_dump(mode="json"))
    _store(tx, event, stored, StoredFund(fund=stored.fund, penalty_percent=stored.penalty_percent))


def _warn(tx: Transaction, stored: StoredFund, scenario: Scenario) -> None:
    for member in scenario.defaulters:
        if tx.member(member).status != "HALT":
            can = "close positions" if member in closing_only(tx) else "trade"
            tx.warn(f"{member} can still {can}. Declaring does not stop it.")
        if member in stored.series.defaulters:
            tx.warn(f"The default of {member} is declared already. These losses replace the earlier ones.")
    if scenario.ssitg_before and not scenario.recovery_indicator:
        tx.warn("The SSITG may be used earlier only once a recovery indicator is triggered. None is named.")


def _store(tx: Transaction, event: EventDraft, old: StoredFund, new: StoredFund) -> None:
    save_fund(tx, tx.emit(event), new)
    send_bills(tx, old, new)
