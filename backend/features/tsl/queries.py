"""The TSL data that a caller may see, now or in the past."""

from sqlalchemy import or_, select

from backend.core.session import Session
from backend.db.tables import members
from backend.features.tsl import history, journal
from backend.features.tsl.caches import cache_named
from domain.base import HOUSE
from domain.bulk import in_bulk
from domain.errors import Invalid, NotFound
from domain.tsl.access import Access
from domain.tsl.book import place_of
from domain.tsl.edits import SUBJECTS, owner
from domain.tsl.lookup import Lookup, edit_view
from domain.tsl.queries import Moment, Place, Window
from domain.tsl.views import EditView, Page


def access_of(session: Session, organisation: str | None = None, at_version: int | None = None) -> Access:
    """A view of the past omits clients that joined later, so a CM never sees an earlier clearer's limits."""
    organisation = organisation or session.caller.organisation
    if session.caller.is_house and organisation == session.caller.organisation:
        organisation = HOUSE  # The administrators of a one-firm installation stand in for the house.
    found = select(members.c.id, members.c.clearer).order_by(members.c.id)
    if organisation != HOUSE:
        found = found.where(or_(members.c.id == organisation, members.c.clearer == organisation))
    hidden = (
        set() if organisation == HOUSE or at_version is None else history.moved_since(session, at_version)
    )
    return Access(
        organisation,
        {name: clearer for name, clearer in session.rows(found) if name not in hidden - {organisation}},
    )


def lookup(session: Session, query: Moment) -> Lookup:
    if isinstance(query, Place) and query.participant:
        session.member(query.participant, "participant")
    state = _state(session, query)
    access = access_of(session, at_version=state.version)
    # A lookup can take tens of megabytes, so each organisation caches one current and one past lookup.
    place = access.organisation, state.token == session.revision(history.TOPIC)
    key = state.token, access.key
    lookups = cache_named(session.resources, "lookups")
    known: tuple[object, Lookup] | None = lookups.get(place)
    if known is None or known[0] != key:
        multiplier = session.settings.exception_multiplier
        known = key, Lookup(access.view(state.book), multiplier, state.book, state.version)
        lookups.put(place, known)
    return known[1]


def _state(session: Session, moment: Moment) -> history.State:
    now = journal.current(session)
    version = moment.version
    if version is None and moment.as_of:
        version = history.version_at(session, moment.as_of)
    if version is None or version == now.version:
        return now
    if version > now.version:
        raise Invalid("unknown_version", f"version must be {now.version} at most", field="version")
    return journal.state_at(session, version)


@in_bulk()
def edits_of_version(session: Session, version: int, window: Window) -> Page[EditView]:
    if not 1 <= version <= history.latest_version(session):
        raise NotFound("unknown_version", f"There is no TSL version {version}.")
    access = access_of(session, at_version=version - 1)
    stored = journal.edits_between(session, version - 1, version)
    edits = [
        edit
        for subject in SUBJECTS
        for edit in sorted(getattr(stored, subject), key=place_of)
        if access.sees(*owner(edit))
    ]
    before = journal.state_at(session, version - 1).book
    items = [edit_view(before, edit) for edit in edits[window.offset : window.offset + window.limit]]
    return Page[EditView](items=items, offset=window.offset, total=len(edits), version=version)
