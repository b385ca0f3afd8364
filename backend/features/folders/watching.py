"""Takes figures from a folder as they appear, in the system's name, so that no feed account is needed."""

import asyncio
from collections.abc import Iterator
from pathlib import Path

from backend.core.backend import Backend
from backend.core.session import Session
from backend.features.figures.snapshots import take_in_slices
from domain.errors import Invalid
from domain.events import EventDraft, Severity
from domain.snapshots import Snapshot, SnapshotTaken
from formats.figures.watch import Watch
from formats.member_figures import Book
from formats.tables.problems import some

INTERVAL_SECONDS = 1
_PROBLEMS_SHOWN = 5


def snapshot_of(session: Session, book: Book) -> Snapshot:
    """A clearer's sum is taken only if the files hold all of its clients. Otherwise it would be too low."""
    named = {each.member for each in book.members}
    lacking = {party.clearer or party.id for party in session.members().values() if party.id not in named}
    return book.snapshot(sums=True, skip_unknown=True, no_sums_of=() if book.complete else lacking)


def left_out(source: Path, book: Book, taken: SnapshotTaken) -> Iterator[str]:
    for warning in book.warnings:
        yield warning if warning.startswith(str(source)) else f"{source}: {warning}"
    if taken.unknown:
        yield f"{source}: left out {some(taken.unknown)}, not among the members"
    if taken.older:
        yield f"{source}: left out {some(taken.older)}, for which there are newer figures"


def file_warning(text: str, *, alert: bool = True) -> EventDraft:
    return EventDraft(type="file_warning", text=text, severity=Severity.WARNING, alert=alert)


class FolderFeed:
    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        # By source, or None for the folder. A file that is rewritten with the same flaw is reported once.
        self._reported: dict[Path | None, list[str]] = {}

    async def run(self, backend: Backend) -> None:
        while True:
            await asyncio.to_thread(self.take_new_files, backend)
            await asyncio.sleep(INTERVAL_SECONDS)

    def take_new_files(self, backend: Backend) -> None:
        """Reads without the write lock, and takes that only for slices of the result."""
        path = self._watch.path
        self._report(backend, None, [] if path.exists() else [f"{path}: is gone, so no figures arrive"])
        found, errors = self._watch.look()
        for source, error in errors.items():
            problems = some(error.problems, _PROBLEMS_SHOWN, "; ")
            self._report(backend, source, [f"Figures are not taken: {problems}"])
        for source, book in found:
            try:
                with backend.reading() as session:
                    snapshot = snapshot_of(session, book)
                taken = take_in_slices(backend, snapshot)
            except Invalid as error:
                self._report(backend, source, [f"Figures are not taken: {source}: {error}"])
            else:
                self._report(backend, source, list(left_out(source, book, taken)), alert=bool(taken.unknown))
            self._watch.done(source)

    def _report(self, backend: Backend, source: Path | None, texts: list[str], *, alert: bool = True) -> None:
        if new := [text for text in texts if text not in self._reported.get(source, ())]:
            with backend.writing(urgent=False) as tx:
                for text in new:
                    tx.emit(file_warning(text, alert=alert))
        self._reported[source] = texts
        if not texts:
            del self._reported[source]
