"""Members as the caller sees them, now or at an earlier moment."""

from datetime import datetime

from sqlalchemy import ColumnElement, func, or_, select, true

from backend.core.session import Session
from backend.db.tables import members
from backend.features.arp.figure_history import Sample, samples_at
from backend.features.arp.store import MEMBERS, Stored, load, load_families, members_as_of
from backend.features.arp.tables import cancels, figures
from domain.arp.trend import Trend
from domain.arp.view_building import Viewer
from domain.arp.views import MemberView
from domain.cancels import CancelCounts

_clearers = members.alias()


def member_views(session: Session, *conditions: ColumnElement[bool]) -> list[MemberView]:
    shown = load(session, MEMBERS.where(session.in_view(members.c.id), *conditions))
    clearers = {each.member.clearer for each in shown.values()} - {None, *shown}
    known = shown | (load(session, MEMBERS.where(members.c.id.in_(clearers))) if clearers else {})
    views = _views(session, list(shown), known)
    counts = cancel_counts(session, cancels.c.is_current == true()) if views else {}
    return [_with_cancels(view, counts[view.id]) if view.id in counts else view for view in views]


def view_without_cancels(session: Session, member: str) -> MemberView:
    """Quick enough for a stop. The caller must see the member."""
    return _views(session, [member], load_families(session, [member]))[0]


def cancel_counts(session: Session, which: ColumnElement[bool]) -> dict[str, CancelCounts]:
    """By member."""
    sums = [func.sum(cancels.c[name]).label(name) for name in CancelCounts.model_fields]
    rows = session.rows(select(cancels.c.member, *sums).where(which).group_by(cancels.c.member))
    return {row.member: CancelCounts.model_validate(row._asdict()) for row in rows}


def _with_cancels(view: MemberView, counts: CancelCounts) -> MemberView:
    return view.model_copy(update={"cancels": counts, "cancels_outstanding": counts.outstanding})


def changed_since(tick: int) -> ColumnElement[bool]:
    """An NCM counts as changed with its CM, whose halt may be among its causes."""
    changed = select(_clearers.c.id).where(_clearers.c.tick > tick)
    return or_(members.c.tick > tick, figures.c.tick > tick, members.c.clearer.in_(changed))


def member_views_as_of(session: Session, moment: datetime) -> list[MemberView]:
    """Those that were in the caller's view then, and still are, with the last figures kept by then."""
    then, now = members_as_of(session, moment), session.members()
    shown = [id for id, member in then.items() if id in now and session.caller.sees(id, member.clearer)]
    samples = dict(samples_at(session, moment))
    for id, (member, _, taken) in load(session, MEMBERS.where(session.in_view(members.c.id))).items():
        if taken and taken <= moment:
            samples[id] = Sample(taken, member.currency, member.figures)
    known = {id: Stored(member, b"", None) for id, member in then.items()}
    for id in shown:
        if (sample := samples.get(id)) and sample.currency == then[id].currency:
            known[id] = Stored(then[id].with_figures(sample.figures), b"", sample.at)
    return _views(session, shown, known)


def _views(session: Session, shown: list[str], known: dict[str, Stored]) -> list[MemberView]:
    viewer = Viewer(session.caller, session.settings.early_warning_percent)
    return [
        viewer.member(
            member, known[member.clearer].member if member.clearer else None, Trend(trend), figures_at
        )
        for member, trend, figures_at in (known[id] for id in shown)
    ]
