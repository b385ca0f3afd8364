"""Takes figures from a folder as they appear, in the system's name, so that no feed account is needed."""

import asyncio
import logging
from collections.abc import Iterator
from pathlib import Path

from backend.core.backend import Backend
from backend.core.session import Session
from backend.features.figures.snapshots import take_in_slices
from domain.arp.figures import FIGURE_NAMES
from domain.errors import Invalid
from domain.events import EventDraft, Severity
from domain.snapshots import Snapshot, SnapshotTaken
from formats.figures.watch import Watch
from formats.member_figures import Book
from formats.tables.problems import some

log = logging.getLogger("riskdesk.files")

INTERVAL_SECONDS = 1
_PROBLEMS_SHOWN = 5
_NOT_FIGURES = (
    "holds something other than figures, and only those are taken as they change. "
    f"A table of figures has the column member and one of {', '.join(FIGURE_NAMES)}"
)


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
        found = self._watch.look()
        self._report_passed_over(backend, found.passed_over)
        for source, error in found.errors.items():
            problems = some(error.problems, _PROBLEMS_SHOWN, "; ")
            self._report(backend, source, [f"Figures are not taken: {problems}"])
            self._watch.done(source)
        for source, book in found.snapshots:
            try:
                with backend.reading() as session:
                    snapshot = snapshot_of(session, book)
                taken = take_in_slices(backend, snapshot)
            except Invalid as error:
                self._report(backend, source, [f"Figures are not taken: {source}: {error}"])
            else:
                self._report(backend, source, list(left_out(source, book, taken)), alert=bool(taken.unknown))
            self._watch.done(source)

    def _report_passed_over(self, backend: Backend, sources: list[Path]) -> None:
        """A firm's other files are expected at the start. One that comes later was meant to be taken."""
        at_the_start = sorted(filter(self._watch.is_as_at_the_start, sources))
        if at_the_start:
            log.info("these are not figures, and are passed over", extra={"files": some(at_the_start, 30)})
        for source in sources:
            if source not in at_the_start:
                self._report(backend, source, [f"{source}: {_NOT_FIGURES}"])
            self._watch.done(source)

    def _report(self, backend: Backend, source: Path | None, texts: list[str], *, alert: bool = True) -> None:
        if new := [text for text in texts if text not in self._reported.get(source, ())]:
            with backend.writing(urgent=False) as tx:
                for text in new:
                    tx.emit(file_warning(text, alert=alert))
        self._reported[source] = texts
        if not texts:
            del self._reported[source]
