"""The present book for other features. It reads from the journal only what is looked up in it.

So a server has nothing to load after a restart or a large import, and holds only the traders that trade.
"""

import threading
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from typing import Any, NamedTuple

from sqlalchemy import bindparam, select

from backend.core.session import Session
from backend.db.prepared import Prepared
from backend.features.tsl.caches import cache_named
from backend.features.tsl.encoding import decode
from backend.features.tsl.history import LARGE, TOPIC, State, nearest, owners_changed_since
from backend.features.tsl.pages import HASHED_SECTIONS, hold_more_than, in_order, page_of
from backend.features.tsl.tables import pages, versions
from domain.tsl.book import Book
from domain.tsl.participant import Participant

# With no more edits than this in the journal, a participant or the exchange is read in one go.
FEW_OF_PARTICIPANT, FEW_OF_EXCHANGE = 1_000, 10_000
# A section forgets what it has read beyond this, since unknown names are remembered too.
MAX_NAMES = 50_000

_OWN = pages.c.participant == bindparam("participant"), versions.c.version <= bindparam("version")
_IN_SECTION = pages.c.section == bindparam("section")
_WHOLE = Prepared(in_order(*_OWN))
_SECTION = Prepared(in_order(*_OWN, _IN_SECTION))
_PAGE = Prepared(in_order(*_OWN, _IN_SECTION, pages.c.page == bindparam("page")))

# A book outlives the session that made it, and reads through the one in which its thread last asked for it.
_thread = threading.local()


def cached(session: Session) -> Book | None:
    """A book is one object until the data changes, so that the gate can keep what it has worked out."""
    _thread.session = session
    state: State | None = cache_named(session.resources, "paged").get(session.revision(TOPIC))
    return state.book if state else None


def load_ahead(book: Book, traders: Iterable[tuple[str, str]]) -> None:
    """Reads what the orders of these members' traders will need. Call it before taking the write lock."""
    for member, user in traders:
        own = book.participant(member)
        if trader := own.traders.get(user):
            own.exceptions.get((user, "", "on_book"))
            own.group_limits.get((trader.user_group or "", "", "on_book"))
            if book.migrating:
                own.old_limits.get((user, "", "", "on_book"))


class _Source(NamedTuple):
    """The edits of one participant up to a version. The exchange's are those of the participant ``""``."""

    participant: str
    version: int

    def read(self, statement: Prepared, naming: str | None = None, **parameters: object) -> Any:
        rows = statement.run(_thread.session.connection, **self._asdict(), **parameters)
        book = Book().edited(decode((row.edits for row in rows), naming))
        return book.participant(self.participant) if self.participant else book

    def sections(self, names: Iterable[str], few: int) -> dict[str, Any]:
        if not hold_more_than(_thread.session, few, pages.c.participant == self.participant):
            whole = self.read(_WHOLE)
            return {name: getattr(whole, name) for name in names}
        return {
            name: _Section(self, name)
            if name in HASHED_SECTIONS
            else getattr(self.read(_SECTION, section=name), name)
            for name in names
        }


class _Section(Mapping[Any, Any]):
    """A large section, which is read one name at a time."""

    def __init__(self, source: _Source, section: str) -> None:
        self._source, self._section = source, section
        self._by_name: dict[str, Mapping[Any, Any]] = {}
        self._everything: Mapping[Any, Any] | None = None

    def _with_key(self, key: Any) -> Mapping[Any, Any]:
        if self._everything is not None:
            return self._everything
        name = key if isinstance(key, str) else key[0]
        found = self._by_name.get(name)
        if found is None:
            if len(self._by_name) >= MAX_NAMES:
                self._by_name = {}
            part = self._source.read(_PAGE, name or None, section=self._section, page=page_of(name))
            found = self._by_name[name] = getattr(part, self._section)
        return found

    def _whole(self) -> Mapping[Any, Any]:
        if self._everything is None:
            own = pages.c.participant == self._source.participant, pages.c.section == self._section
            if hold_more_than(_thread.session, LARGE, *own):
                _thread.session.resources.continue_in_worker("tsl")
            self._everything = getattr(self._source.read(_SECTION, section=self._section), self._section)
        return self._everything

    def get(self, key: Any, default: Any = None) -> Any:
        return self._with_key(key).get(key, default)

    def __getitem__(self, key: Any) -> Any:
        return self._with_key(key)[key]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._whole())

    def __len__(self) -> int:
        return len(self._whole())


class _Participants(Mapping[str, Participant]):
    """Every name has a participant here. That of an unknown name is empty."""

    def __init__(self, version: int, loaded: dict[str, Participant]) -> None:
        self._version, self.loaded = version, loaded

    def __getitem__(self, name: str) -> Participant:
        found = self.loaded.get(name)
        if found is None:
            if not name:
                raise KeyError(name)
            if len(self.loaded) >= MAX_NAMES:
                self.loaded = {}
            sections = [each.name for each in fields(Participant)]
            found = Participant(**_Source(name, self._version).sections(sections, FEW_OF_PARTICIPANT))
            self.loaded[name] = found
        return found

    def __iter__(self) -> Iterator[str]:
        names = select(pages.c.participant).where(pages.c.participant != "").distinct()
        return (row.participant for row in _thread.session.rows(names))

    def __len__(self) -> int:
        return sum(1 for _ in self)


def opened(session: Session) -> Book:
    """Keeps what an earlier book has read of the participants that have not changed since."""
    books = cache_named(session.resources, "paged")
    latest = session.row(select(versions).order_by(versions.c.version.desc()).limit(1))
    version, token = (latest.version, latest.token) if latest else (0, "")
    earlier = nearest(session, [each for each in books.values() if each.version <= version], version)
    changed = (
        {name or "" for _, name in owners_changed_since(session, earlier.version)}
        if earlier.version
        else {""}
    )
    sections = [each.name for each in fields(Book) if each.name != "participants"]
    exchange = (
        _Source("", version).sections(sections, FEW_OF_EXCHANGE)
        if "" in changed
        else {name: getattr(earlier.book, name) for name in sections}
    )
    loaded = getattr(earlier.book.participants, "loaded", {}).copy()
    participants: Any = _Participants(version, {name: loaded[name] for name in loaded.keys() - changed})
    state = State(version, token, Book(**exchange, participants=participants))
    books.put(token, state)
    return state.book
