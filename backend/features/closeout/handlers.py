"""Notifies one difference claim between the house and the member, and one between it and each NCM."""

from datetime import date

from backend.core.hooks import handles_heavy
from backend.core.transaction import Transaction
from backend.features.closeout.market import completed
from backend.features.closeout.tables import claims
from backend.features.default import packed
from backend.features.default.cases import TOPIC, clients_of, open_or_new_case, save_case
from backend.features.default.checks import require_house, require_not_after
from backend.features.default.handlers.cases import warn_of_working_orders
from backend.features.default.store import load_fund
from domain.base import HOUSE
from domain.calendar import business_day, calendar_day
from domain.closeout.claim import Claim, ClaimNotice, Trade, difference_claim, who_owes
from domain.closeout.commands import CloseOutMember
from domain.closeout.valuation import Quote, Terms, by_contract
from domain.default.case import Case, CloseOut
from domain.errors import Invalid
from domain.events import EventDraft, Severity
from domain.money import counted


@handles_heavy(when=lambda *_: True)
def close_out_member(tx: Transaction, command: CloseOutMember) -> None:
    require_house(tx, "close out a member")
    if command.day:
        require_not_after(business_day(tx.now), command.day)
    case, clients = open_or_new_case(tx, command.member), clients_of(tx, command.member)
    earlier, today = case.close_out, calendar_day(tx.now)
    day = command.day or (earlier.day if earlier else business_day(tx.now))
    trades, terms, quotes = completed(tx, command, clients, day)
    notified = set(earlier.client_claims if earlier else ())
    with_claims = notified | {each.client for each in trades if each.client}
    if strangers := sorted(with_claims - notified - set(clients)):
        raise Invalid("not_its_client", f"{case.member} does not clear for {strangers[0]}.", field="trades")
    arrears = case.model_copy(update={"close_out": None}).owed_on(day)
    claim = difference_claim(trades, terms, quotes, today, command.other + arrears)
    of_clients = _claims_of_clients(with_claims, trades, terms, quotes, today)
    close_out = CloseOut(
        day=day,
        trades=len(trades),
        claim=claim.claim,
        due=claim.due,
        interest_percent=command.interest_percent,
        client_claims={client: each.claim for client, each in of_clients.items()},
        payments=earlier.payments if earlier else [],
        collateral=earlier.collateral if earlier else [],
    )
    if earlier:
        tx.warn(f"This replaces the earlier notice, by which {who_owes(earlier.claim, case.member, HOUSE)}.")
    if case.member in load_fund(tx).series.defaulters:
        tx.warn("Its loss is in the waterfall already. Declare it again if this changes it.")
    case = case.model_copy(update={"status": "closed_out", "reason": command.reason, "close_out": close_out})
    warn_of_working_orders(tx, case)
    tx.deferrable.add("default_claim_notified")
    save_case(tx, case, _notify(tx, case, close_out, claim, case.member, HOUSE))
    for client, each in of_clients.items():
        tx.emit(_notify(tx, case, close_out, each, client, case.member))


def _claims_of_clients(
    clients: set[str], trades: list[Trade], terms: list[Terms], quotes: list[Quote], today: date
) -> dict[str, Claim]:
    """Each gets only its own contracts' terms and prices, or hundreds of NCMs would each go through all."""
    own: dict[str, list[Trade]] = {client: [] for client in sorted(clients)}
    for each in trades:
        if each.client:
            own[each.client].append(each)
    terms_of, quotes_of, found = {each.contract: each for each in terms}, by_contract(quotes), {}
    for client, its_trades in own.items():
        names = {each.contract for each in its_trades}
        its_quotes = [quote for name in names for quote in quotes_of[name]]
        found[client] = difference_claim(its_trades, [terms_of[name] for name in names], its_quotes, today)
    return found


def _notify(
    tx: Transaction, case: Case, close_out: CloseOut, claim: Claim, member: str, creditor: str
) -> EventDraft:
    notice = ClaimNotice(**dict(claim), case=case.id, member=member, creditor=creditor, day=close_out.day)
    stored = notice.model_dump(mode="json")
    packed.store(tx, claims, stored.pop("items"), TOPIC, member=member, notice=stored)
    lapsed = f"{case.member} is closed out, and a claim replaces {counted(len(claim.items), 'trade')}"
    return EventDraft(
        type="default_claim_notified",
        text=f"{lapsed}: {who_owes(claim.claim, member, creditor)}, due {claim.due} ({case.reason})",
        severity=Severity.CRITICAL,
        alert=True,
        member=member,
        detail=stored,
        # An NCM may have moved to another CM by the time that its claim is corrected.
        audience=(member, creditor),
    )
