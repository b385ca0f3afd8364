"""Loads and saves MIP and DMP cases, and checks who may see them and act in them."""

from hashlib import sha256
from typing import TypeVar

from sqlalchemy import Text, cast, func, select

from backend.core.hooks import MANY_ITEMS, handles_heavy, has_many_items
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.default import packed
from backend.features.fx.book import OPEN_BOOKS, TOPIC
from backend.features.fx.tables import fx_cases, fx_contracts, fx_efforts
from domain.errors import Forbidden, NotFound
from domain.fx.dmp import Dmp
from domain.fx.eligibility import Effort
from domain.fx.mip import Mip

Case = TypeVar("Case", Mip, Dmp)

_KINDS = {Mip: "MIP", Dmp: "DMP"}
# The characters are those of all stored cases. An offer has about 170, and an MIP about 1,000.
_FEW_CONTRACTS, _FEW_CHARACTERS = 20, 50_000


def load_cases(session: Session, kind: type[Case], *, running: bool = False) -> list[Case]:
    """All cases of a kind, including those that the caller may not see. MIPs come without their efforts."""
    query = select(fx_cases.c.state).filter_by(kind=_KINDS[kind]).order_by(fx_cases.c.number)
    rows = session.rows(query.where(fx_cases.c.running) if running else query)
    return [kind.model_validate(row.state) for row in rows]


def load_case(session: Session, kind: type[Case], case_id: str) -> Case | None:
    """Likewise one case."""
    state = session.scalar(select(fx_cases.c.state).filter_by(kind=_KINDS[kind], id=case_id.upper()))
    return kind.model_validate(state) if state else None


def find_case(session: Session, kind: type[Case], case_id: str) -> Case:
    """To other members, an MIP that was never announced looks like one that does not exist."""
    case = load_case(session, kind, case_id)
    if case is None or (
        isinstance(case, Mip) and not case.announced_at and not sees_requester(session, case)
    ):
        raise NotFound("case_not_found", f"Case {case_id} was not found.", field="case")
    return with_efforts(session, case) if isinstance(case, Mip) else case


def with_efforts(session: Session, case: Mip) -> Mip:
    stored = packed.unpack(session.row(select(fx_efforts).filter_by(case_id=case.id)))
    return case.model_copy(update={"efforts": [Effort.model_validate(each) for each in stored]})


def save_efforts(tx: Transaction, case: Mip) -> None:
    efforts = [each.model_dump(mode="json") for each in case.efforts]
    packed.store(tx, fx_efforts, efforts, TOPIC, case_id=case.id)


def is_large(session: Session) -> bool:
    """Whether contracts, cases, or open positions and efforts are too many for the server's own process."""
    return session.cached(TOPIC, _is_large)


def _is_large(session: Session) -> bool:
    contracts = session.scalar(select(func.count()).select_from(fx_contracts))
    characters = session.scalar(select(func.sum(func.length(cast(fx_cases.c.state, Text))))) or 0
    if contracts > _FEW_CONTRACTS or characters > _FEW_CHARACTERS:
        return True
    efforts = (
        select(fx_efforts).join(fx_cases, fx_cases.c.id == fx_efforts.c.case_id).where(fx_cases.c.running)
    )
    return packed.total_size(session, OPEN_BOOKS) + packed.total_size(session, efforts) > packed.LONG


handles_fx = handles_heavy(
    when=lambda session, command: has_many_items(session, command) or is_large(session)
)
# For a command that may send an event for every open position.
handles_termination = handles_heavy(
    when=lambda session, _: is_large(session) or packed.total_size(session, OPEN_BOOKS) > MANY_ITEMS
)


def sees_requester(session: Session, case: Mip) -> bool:
    requester = session.find_member(case.member)
    return session.caller.sees(case.member, requester.clearer if requester else None)


def require_participant(session: Session, member: str) -> None:
    """The message must not name the member: the caller may be a rival who is guessing."""
    if not session.caller.is_house and session.caller.organisation != member:
        raise Forbidden("not_the_participant", "Only the participant itself, or the house, may do this.")


def next_id(tx: Transaction, kind: type[Case]) -> str:
    last = tx.scalar(select(func.max(fx_cases.c.number)).filter_by(kind=_KINDS[kind]))
    return f"{_KINDS[kind]}-{(last or 0) + 1}"


def new_seed(tx: Transaction, case_id: str) -> int:
    """Derived from the head of the audit chain, so that nobody can choose it."""
    return int.from_bytes(sha256(f"{tx.head.hash}:{case_id}".encode()).digest()[:4])


def save_case(tx: Transaction, case: Mip | Dmp, version: int) -> None:
    kind, number = case.id.split("-")
    state = case.model_dump(mode="json", exclude={"efforts"}) | {"version": version}
    row = {"id": case.id, "kind": kind, "number": int(number), "running": case.is_running, "state": state}
    tx.upsert(fx_cases, [row])
    tx.touch(TOPIC)


def running_cases(session: Session) -> tuple[list[Mip], list[Dmp]]:
    """For `Session.cached`."""
    return load_cases(session, Mip, running=True), load_cases(session, Dmp, running=True)
