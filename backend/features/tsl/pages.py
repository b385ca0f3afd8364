"""The journal's edits, in pages.

A page holds one version's edits to one *section* of the book, such as one participant's exceptions. Large
sections are spread over many pages by a hash of the name that is looked up in them. So one trader's limits
can be read without the others', and a large version can be written in many short steps.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from typing import Any
from zlib import crc32

from sqlalchemy import ColumnElement, Select, delete, func, insert, literal_column, select, tuple_

from backend.core.backend import Backend
from backend.core.hooks import periodic_job
from backend.core.session import Session
from backend.core.transaction import Transaction, Writing
from backend.features.tsl.encoding import encode
from backend.features.tsl.tables import pages, staged, versions
from domain.errors import Conflict
from domain.tsl.book import place_of
from domain.tsl.edits import Edit, Edits

# Stored pages depend on these two, and on `page_of`.
PAGES_PER_SECTION = 512
HASHED_SECTIONS = {"products", "traders", "kept_groups", "group_limits", "exceptions", "old_limits"}

# One write holds about this many edits, or this many pages.
SLICE_EDITS, SLICE_PAGES = 3_000, 300
# Pages that have not been switched on by then are deleted.
STAGED_FOR = timedelta(hours=1)

Slice = list[dict[str, Any]]


def page_of(name: str) -> int:
    return crc32(name.encode()) % PAGES_PER_SECTION


def in_order(*conditions: ColumnElement[bool]) -> Select[str]:
    """The text of pages that belong to a version, oldest first."""
    found = select(pages.c.edits).join(versions, versions.c.token == pages.c.token)
    # An expression, or SQLite might go through every version to save itself the sorting.
    return found.where(*conditions).order_by(versions.c.version + literal_column("0"))


def hold_more_than(session: Session, edits: int, *conditions: ColumnElement[bool]) -> bool:
    some = select(pages.c.size).where(*conditions).limit(edits + 1).subquery()
    return (session.scalar(select(func.sum(some.c.size))) or 0) > edits


def write(tx: Transaction, token: str, edits: Edits) -> None:
    """Nobody reads the pages until a version with their token is committed."""
    if len(edits) <= SLICE_PAGES:
        for rows in _slices(token, edits):
            tx.execute(insert(pages), rows)
    else:
        tx.before_lock(partial(_stage, token, edits))
        tx.under_lock(partial(_keep, token))


def _slices(token: str, edits: Edits) -> Iterator[Slice]:
    by_page: dict[tuple[str, str, int], list[Edit]] = defaultdict(list)
    for edit in edits:
        participant, section, key = place_of(edit)
        name = key if isinstance(key, str) else key[0]
        by_page[participant, section, page_of(name) if section in HASHED_SECTIONS else 0].append(edit)
    rows: Slice = []
    size = 0
    for (participant, section, page), own in sorted(by_page.items()):
        key_columns = {"token": token, "participant": participant, "section": section, "page": page}
        rows.append(key_columns | {"size": len(own), "edits": encode(Edits.of(*own))})
        size += len(own)
        if size >= SLICE_EDITS or len(rows) >= SLICE_PAGES:
            yield rows
            rows, size = [], 0
    yield rows


def _stage(token: str, edits: Edits, writing: Writing) -> None:
    with writing() as tx:
        tx.execute(insert(staged), [{"token": token, "at": tx.now}])
    for rows in _slices(token, edits):
        with writing() as tx:
            tx.execute(insert(pages), rows)


def _keep(token: str, tx: Transaction) -> None:
    recent = staged.c.token == token, staged.c.at > tx.now - STAGED_FOR / 2
    if not tx.connection.execute(delete(staged).where(*recent)).rowcount:
        raise Conflict("staging_expired", "Storing the edits took too long. Nothing was done; try again.")


@periodic_job
def delete_abandoned_pages(backend: Backend) -> None:
    """They are left by an import that was refused at the last moment, or whose server was killed."""
    with backend.reading() as session:
        token = session.scalar(select(staged.c.token).where(staged.c.at < session.now - STAGED_FOR))
    key = pages.primary_key.columns
    while token:
        with backend.writing(urgent=False) as tx:
            some = select(*key).where(pages.c.token == token).limit(20)
            if not tx.connection.execute(delete(pages).where(tuple_(*key).in_(some))).rowcount:
                tx.execute(delete(staged).where(staged.c.token == token))
                token = None
