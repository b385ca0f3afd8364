"""Ends a contract and all its positions: at once, or at a time of which the house has given notice."""

from contextlib import suppress
from functools import partial

from sqlalchemy import select

from backend.core.backend import Backend
from backend.core.hooks import periodic_job
from backend.core.session import SYSTEM
from backend.core.staging import Run, run_staged
from backend.core.transaction import Transaction
from backend.features.default.checks import require_house
from backend.features.fx import book
from backend.features.fx.book import Listing
from backend.features.fx.cases import handles_termination
from backend.features.fx.handlers.mip import abort_mips
from backend.features.fx.tables import fx_contracts
from backend.features.fx.terminating import terminate, warn_if_far
from domain.commands import Outcome
from domain.errors import Conflict, Invalid
from domain.events import EVERYONE, EventDraft, Severity
from domain.fx.commands import DelistFxContract
from domain.fx.deadlines import due_text


@handles_termination
def delist_fx_contract(tx: Transaction, command: DelistFxContract) -> None:
    contract = book.listing(tx, command.contract)
    require_house(tx, "delist a contract")
    if command.effective_at and command.effective_at < tx.now:
        raise Invalid("past_end", "The time has passed. Leave it out to delist now.", field="effective_at")
    tx.check_version(contract.version)
    book.expect_listed(contract)
    if command.effective_at and command.effective_at > tx.now:
        warn_if_far(tx, contract, command.price, book.reference_price(tx, contract))
        planned = contract._replace(delists_at=command.effective_at, final_price=command.price)
        _announce(
            tx,
            command,
            planned,
            "fx_delisting_announced",
            f"will be delisted on {due_text(command.effective_at)}",
        )
        return
    ended = contract._replace(delisted_at=tx.now, delists_at=None, final_price=command.price)
    _announce(tx, command, ended, "fx_delisted", "is delisted")
    abort_mips(tx, f"{command.contract} was delisted.", command.contract)
    if accounts := [each for each in book.open_accounts(tx, contract) if each.position]:
        case = f"DELIST-{command.contract.replace('/', '')}"
        terminate(
            tx, case, contract, accounts, price=command.price, marked_at=book.reference_price(tx, contract)
        )


@periodic_job
def delist_as_announced(backend: Backend) -> None:
    with backend.reading() as session:
        due = session.rows(select(fx_contracts).where(fx_contracts.c.delists_at <= session.now))
    for row in due:
        command = DelistFxContract(
            contract=row.contract, price=row.final_price, reason="as announced", expected_version=row.version
        )
        # Another server may have done it, or the house may have given a new notice.
        with suppress(Conflict):
            run_staged(backend, command, SYSTEM, None, partial(backend.writing, urgent=False), _commit)


def _commit(run: Run, tx: Transaction) -> Outcome:
    run(tx)
    return Outcome(status="done")


def _announce(tx: Transaction, command: DelistFxContract, contract: Listing, type: str, news: str) -> None:
    event = EventDraft(
        type=type,
        text=f"{command.contract} {news}; all positions end at {command.price:f} ({command.reason})",
        severity=Severity.WARNING,
        alert=contract.delists_at is not None,
        detail=command.model_dump(
            mode="json", include={"contract", "price", "effective_at"}, exclude_none=True
        ),
        audience=(EVERYONE,),
    )
    book.save_listings(tx, [contract], tx.emit(event))
