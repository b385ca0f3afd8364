"""The commands of an MIP.

Each step is one event for the requester, its CM and the house. An announcement is a second event, for
everyone. It is made from `market_view`, and never in the name of one of the requester's users.
"""

from backend.core.backend import Backend
from backend.core.hooks import periodic_job
from backend.core.transaction import Transaction
from backend.features.default.checks import require_house
from backend.features.fx import book
from backend.features.fx.cases import (
    find_case,
    handles_fx,
    handles_termination,
    load_case,
    load_cases,
    new_seed,
    next_id,
    require_participant,
    running_cases,
    save_case,
    save_efforts,
)
from backend.features.fx.terminating import record_draw, terminate
from domain.calendar import add_business_days, business_day
from domain.errors import Conflict
from domain.events import EVERYONE, EventDraft, Severity
from domain.fx.book import close_out, positions_for_mip
from domain.fx.commands import (
    AnnounceMip,
    CaseCommand,
    ConfirmMip,
    DecideMip,
    ExecuteMip,
    PostponeMip,
    ReportMipEfforts,
    RequestMip,
    ReviewMip,
    WithdrawMip,
)
from domain.fx.dmp import Dmp
from domain.fx.mip import RUNNING, Mip, MipStage
from domain.fx.mip_views import announcement, market_view
from domain.money import counted


@handles_fx
def request_mip(tx: Transaction, command: RequestMip) -> None:
    contract = book.listing(tx, command.contract)
    require_participant(tx, command.member)
    position, whole = positions_for_mip(
        book.open_accounts(tx, contract, command.member),
        command.account,
        command.quantity,
        of_clearer=tx.member(command.member).clearer is None,
    )
    tx.check_version(0)
    if dmps := load_cases(tx, Dmp, running=True):
        raise Conflict("dmp_running", f"No MIP can start while {dmps[0].id} is trading.")
    target = command.model_dump(include={"member", "account", "contract"})
    for other in load_cases(tx, Mip, running=True):
        if other.at(tx.now).stage in RUNNING and other.model_dump(include=set(target)) == target:
            raise Conflict("mip_running", f"{other.id} is already running for this account and contract.")
    case_id = tx.result["case"] = next_id(tx, Mip)
    seed = new_seed(tx, case_id)
    case = Mip(
        id=case_id,
        position=position,
        whole_position=whole,
        quantity=command.quantity,
        seed=seed,
        requested_at=tx.now,
        **target,
    )
    case = case.report(command.efforts, tx.now)
    _warn_of_failed_conditions(tx, case)
    save_efforts(tx, case)
    _record(tx, None, case, f"{case.quantity:,} {case.side} {case.contract} in account {case.account}")


@handles_fx
def report_mip_efforts(tx: Transaction, command: ReportMipEfforts) -> None:
    case = _as_requester(tx, command)
    moved = case.report(command.efforts, tx.now)
    _warn_of_failed_conditions(tx, moved)
    save_efforts(tx, moved)
    added = counted(len(moved.efforts) - len(case.efforts), "new effort")
    _record(tx, case, moved, added, happened="efforts_reported")


@handles_fx
def review_mip(tx: Transaction, command: ReviewMip) -> None:
    case = _as_house(tx, command)
    moved = case.review(command.accept, command.reasons, book.prices_of(tx, case.contract), tx.now)
    _record(tx, case, moved, moved.reasons)


@handles_fx
def announce_mip(tx: Transaction, command: AnnounceMip) -> None:
    case = _as_house(tx, command)
    _record(
        tx, case, case.announce(tx.now, command.execution_day), "keep up the efforts, and confirm in time"
    )


@handles_fx
def confirm_mip(tx: Transaction, command: ConfirmMip) -> None:
    case = _as_requester(tx, command)
    position = book.position_of(tx, book.listing(tx, case.contract), case.member, case.account)
    moved = case.confirm(command.quantity, position, tx.now)
    tx.warn("A confirmed MIP cannot be withdrawn.")
    _record(tx, case, moved, counted(command.quantity, "contract"))


@handles_fx
def withdraw_mip(tx: Transaction, command: WithdrawMip) -> None:
    case = _as_requester(tx, command)
    _record(tx, case, case.withdraw(command.reason, tx.now), command.reason)


@handles_fx
def decide_mip(tx: Transaction, command: DecideMip) -> None:
    case = _as_house(tx, command)
    moved = case.decide(command.accept, command.reasons, book.prices_of(tx, case.contract), tx.now)
    _record(tx, case, moved, moved.reasons)


@handles_fx
def postpone_mip(tx: Transaction, command: PostponeMip) -> None:
    case = _as_house(tx, command)
    moved = case.postpone(command.execution_day, tx.now)
    _record(tx, case, moved, f"the execution is on {command.execution_day}", happened="postponed")


@handles_termination
def execute_mip(tx: Transaction, command: ExecuteMip) -> None:
    case = _as_house(tx, command)
    moved = case.execute(tx.now)
    contract, close = book.listing(tx, case.contract), add_business_days(business_day(tx.now), -1)
    prices = book.prices_of(tx, case.contract).get(close)
    if contract.book_day != close:
        message = f"It needs the positions of the close of {close}. The latest are of {contract.book_day}."
        raise Conflict("wrong_close", message, limit=str(close), actual=str(contract.book_day))
    if prices is None or prices.settlement is None:
        raise Conflict("missing_price", f"There is no settlement price of {case.contract} for {close}.")
    held = max(0, book.position_of(tx, contract, case.member, case.account) * case.side.sign)
    quantity = min(held, case.confirmed_quantity or 0)
    if quantity != case.confirmed_quantity:
        tx.warn(f"The account holds only {held:,} {case.side} now, so no more is closed out.")
    requester = (case.member, case.account)
    result = close_out(
        book.open_accounts(tx, contract), lambda each: each[:2] == requester, quantity, case.seed
    )
    closed = f"{quantity - result.unattributed:,} {case.side} {case.contract} closed out"
    _record(tx, case, moved.model_copy(update={"unattributed": result.unattributed}), closed)
    if quantity:
        record_draw(tx, case.id, case.contract, result, case.seed)
        terminate(
            tx, case.id, contract, result.terminated, price=prices.settlement, marked_at=prices.settlement
        )


def abort_mips(tx: Transaction, cause: str, contract: str | None = None) -> None:
    tx.deferrable.add("mip_aborted")
    for case in load_cases(tx, Mip, running=True):
        if case.at(tx.now).stage in RUNNING and contract in (None, case.contract):
            _record(tx, case, case.abort(cause, tx.now), cause)


@periodic_job
def announce_ended_cases(backend: Backend) -> None:
    """Records lapses, and tells the market that a lapsed or withdrawn case is off."""
    with backend.reading() as session:
        mips, _ = session.cached(book.TOPIC, running_cases)
        due = [case.id for case in mips if case.at(session.now).owes_rejection]
    for case_id in due:
        with backend.writing(urgent=False) as tx:
            case = load_case(tx, Mip, case_id)
            if case and (ended := case.at(tx.now)).owes_rejection:
                happened = None if ended is not case else "closed"
                _record(tx, case, ended.rejection_announced(tx.now), ended.reasons, happened=happened)


def _as_house(tx: Transaction, command: CaseCommand) -> Mip:
    case = find_case(tx, Mip, command.case)
    require_house(tx, "review, announce, postpone or execute an MIP")
    tx.check_version(case.version)
    return case.at(tx.now)


def _as_requester(tx: Transaction, command: CaseCommand) -> Mip:
    case = find_case(tx, Mip, command.case)
    require_participant(tx, case.member)
    tx.check_version(case.version)
    return case.at(tx.now)


def _warn_of_failed_conditions(tx: Transaction, case: Mip) -> None:
    for condition in case.findings(book.prices_of(tx, case.contract), tx.now):
        if not condition.met:
            tx.warn(condition.finding)


def _record(tx: Transaction, before: Mip | None, case: Mip, note: str, happened: str | None = None) -> None:
    happened = happened or case.stage.value
    needs_attention = happened in (MipStage.REFUSED, MipStage.REJECTED, MipStage.LAPSED, MipStage.ABORTED)
    event = EventDraft(
        type=f"mip_{happened}",
        text=f"{case.id} {happened.replace('_', ' ')}{': ' if note else ''}{note}",
        severity=Severity.WARNING if needs_attention else Severity.INFO,
        alert=needs_attention,
        member=case.member,
        before={"stage": before.stage.value} if before else None,
        after={"stage": case.stage.value},
        detail={"case": case.id, "contract": case.contract},
    )
    save_case(tx, case, tx.emit(event))
    news = market_view(case)
    if news and news != (before and market_view(before)):
        known = news.model_dump(mode="json", exclude_defaults=True)
        tx.emit(
            EventDraft(type="mip_announcement", text=announcement(news), detail=known, audience=(EVERYONE,))
        )
