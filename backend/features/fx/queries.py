"""Cases as one caller may see them."""

from collections import Counter, defaultdict
from typing import NamedTuple

from backend.core.session import Session
from backend.features.fx import book
from backend.features.fx.cases import load_cases, with_efforts
from backend.features.fx.defaulters import close_outs, defaulter_of
from domain.fx.book import Account
from domain.fx.dmp import Dmp, DmpStage
from domain.fx.mip import Mip
from domain.fx.mip_views import MipView, inside_view, market_view
from domain.fx.views import CaseQuery, Cases, DmpView, Page, Projection


class Outlook(NamedTuple):
    """A trading DMP: what the defaulter still holds, and who would lose what."""

    open: dict[str, int]
    projected: list[tuple[str, Account]]
    by_member: dict[str, Counter[str]]


def cases(session: Session) -> Cases:
    in_view = set(session.members())
    mips = (_mip_view(session, case, in_view) for case in session.cached(book.TOPIC, _all_mips))
    dmps = [_dmp_view(session, case, in_view) for case in load_cases(session, Dmp)]
    return Cases(mips=[view for view in mips if view], dmps=dmps)


def projections(session: Session, query: CaseQuery) -> Page[Projection]:
    in_view = set(session.members())
    rows = [
        (case, contract, part)
        for case, outlook in session.cached(book.TOPIC, _outlooks).items()
        if query.case is None or query.case.upper() == case
        for contract, part in outlook.projected
        if part.member in in_view
    ]
    page = rows[query.offset :][: query.limit]
    items = [Projection(case=case, contract=contract, **part._asdict()) for case, contract, part in page]
    return Page(items=items, total=len(rows))


def _mip_view(session: Session, case: Mip, in_view: set[str]) -> MipView | None:
    if case.member not in in_view:
        return market_view(case)
    case = case.at(session.now)
    if not case.is_running:
        return inside_view(case, {}, 0, session.now)
    position = book.position_of(session, book.listing(session, case.contract), case.member, case.account)
    return inside_view(case, book.prices_of(session, case.contract), position, session.now)


def _dmp_view(session: Session, case: Dmp, in_view: set[str]) -> DmpView:
    outlook = session.cached(book.TOPIC, _outlooks).get(case.id) or Outlook(case.unattributed, [], {})
    return DmpView(
        **case.model_dump(exclude={"seed", "offers", "unattributed"}),
        open=outlook.open,
        projected={
            member: dict(lost) for member, lost in sorted(outlook.by_member.items()) if member in in_view
        },
        offers=[each for each in case.offers if each.member in in_view],
        seed=case.seed if session.caller.is_house or case.stage is DmpStage.ENDED else None,
    )


def _all_mips(session: Session) -> list[Mip]:
    return [with_efforts(session, case) if case.is_running else case for case in load_cases(session, Mip)]


def _outlooks(session: Session) -> dict[str, Outlook]:
    outlooks = {}
    for case in load_cases(session, Dmp, running=True):
        outlook = outlooks[case.id] = Outlook({}, [], defaultdict(Counter))
        defaulter = defaulter_of(session, case.defaulter)
        for contract, result in close_outs(session, case):
            outlook.open[contract.contract] = result.side.sign * result.quantity
            for each in result.terminated:
                if not defaulter.holds(each):
                    outlook.projected.append((contract.contract, each))
                    outlook.by_member[each.member][contract.contract] += each.position
    return outlooks
