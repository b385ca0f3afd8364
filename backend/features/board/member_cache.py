"""Members' views as JSON. Each is built once for each change, however many consoles ask for it."""

from sqlalchemy import Executable, bindparam, or_, select

from backend.core.session import Session
from backend.db.tables import members
from backend.features.arp.queries import member_views
from backend.features.arp.tables import figures
from backend.features.board.statements import built_once


@built_once
def _changed(session: Session) -> Executable:
    """A view changes with the member, its figures and its CM, whose halt may be among its causes."""
    clearers = members.alias()
    ticks = members.c.tick, figures.c.tick, clearers.c.tick
    return (
        select(members.c.id, *ticks)
        .outerjoin(figures, figures.c.member == members.c.id)
        .outerjoin(clearers, clearers.c.id == members.c.clearer)
        .where(session.in_view(members.c.id), or_(*(tick > bindparam("since") for tick in ticks)))
    )


def members_as_json(session: Session, since: int) -> list[str]:
    """Those in the caller's view that changed after this tick, in the order of their IDs."""
    # What a view says of rights depends on whom the caller stands for.
    key = (members_as_json, frozenset(session.caller.stands_for))
    kept: dict[str, tuple[object, str]] = session.resources.memory.setdefault(key, {})
    rows = session.rows(_changed(session), since=since)
    # A restore brings old ticks back, under a new ID of the log.
    versions = {id: (session.head.log_id, *ticks) for id, *ticks in rows}
    # A copy, because another request may store the views of another snapshot meanwhile.
    found = {id: known[1] for id in versions if (known := kept.get(id)) and known[0] == versions[id]}
    if missing := versions.keys() - found.keys():
        for view in member_views(session, members.c.id.in_(missing)):
            found[view.id] = view.model_dump_json()
            kept[view.id] = versions[view.id], found[view.id]
    return [found[id] for id in sorted(found)]
