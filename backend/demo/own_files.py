"""A throw-away installation on a user's own files, for `riskdesk open` and `riskdesk demo --figures`."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from backend.core.hooks import gives_notices
from backend.core.session import Session
from backend.demo.cast import add_logins
from backend.demo.scenarios import Scenario
from backend.demo.seeding import Seeding
from backend.features.figures.snapshots import FROM_FILES
from domain.base import HOUSE
from domain.board import Notice
from domain.events import EventDraft, Severity
from domain.rights import HOUSE_ROLES
from formats.reading import collected_warnings

if TYPE_CHECKING:
    from formats.folder.reader import Folder


def users_of(firm: str | None) -> tuple[str, str]:
    """A firm's two administrators or, for the members of several clearers, the house's."""
    return ("admin1", "admin2") if firm else ("ops1", "ops2")


def scenario_from(folder: "Folder", firm: str | None, warnings: Sequence[str] = ()) -> Scenario:
    """`warnings` are those of reading the folder. The console hides the terminal, so they go into the log."""
    # Every backend loads this module, and the readers of files are slow to import.
    from backend.features.folders.loading import load_folder
    from backend.features.folders.watching import FolderFeed, file_warning
    from formats.folder.contents import Contents

    def seed(seeding: Seeding) -> None:
        tx = seeding.tx
        tx.now = seeding.start
        with collected_warnings() as more:
            load_folder(tx, folder)
        add_logins(tx, users_of(firm), firm or HOUSE, HOUSE_ROLES)
        sources = [*folder.files.items(), *((Contents.FIGURES, source) for source, _ in folder.figures)]
        listed = ", ".join(f"{contents} from {file.resolve().name}" for contents, file in sources)
        tx.emit(EventDraft(type="files_read", text=f"Read {listed}"))
        for text in [*warnings, *more]:
            tx.emit(file_warning(text))

    return Scenario(FROM_FILES, [seed], services=[FolderFeed(folder.watch).run])


@gives_notices
def figures_from_files_notice(session: Session) -> Iterator[Notice]:
    """Replaces the notice FEED SILENT, since these files may never change."""
    if session.head.scenario == FROM_FILES:
        yield Notice(text="figures from files", severity=Severity.INFO)
