"""A demo on a user's own members and figures."""

from collections.abc import Iterator
from pathlib import Path

from backend.core.hooks import gives_notices
from backend.core.session import Session
from backend.demo.cast import LOGINS, add_logins, admit
from backend.demo.scenarios import Scenario
from backend.demo.seeding import Seeding
from backend.features.arp.handlers.importing import set_entry
from backend.features.arp.store import open_book
from backend.features.figures.feed import take_figures
from backend.features.figures.snapshots import FROM_FILES
from domain.arp.state import Member
from domain.base import HOUSE
from domain.board import Notice
from domain.errors import Invalid, Refusal
from domain.events import EventDraft, Severity
from domain.limit_import import LimitEntry
from formats.member_figures import Options

# Whose figures they are is not known, so the demo opens as the house, which sees them all.
USER = "ops1"
FALLBACK_CURRENCY = "EUR"


def scenario_from(path: Path, options: Options | None = None) -> Scenario:
    """Reads the files at once, so that a bad one is refused before any screen opens."""
    from formats.figures.reader import read_figures
    from formats.prisma.files import LIMITS
    from formats.prisma.limits import read_prisma_limits

    book, limits_file = read_figures(path, options), path.expanduser() / LIMITS
    limits = read_prisma_limits(limits_file) if limits_file.is_file() else []
    if any(each.member == HOUSE for each in book.members):
        raise Invalid("bad_file", f"{path}: no member may be called {HOUSE}")
    warnings = list(book.warnings)
    if any(each.currency is None for each in book.members):
        warnings.append(f"figures without a currency are shown as {FALLBACK_CURRENCY}")
    members = [
        Member(each.member, each.member, each.clearer, each.currency or FALLBACK_CURRENCY)
        for each in book.members
    ]
    figures = book.snapshot(sums=True).items

    def seed(seeding: Seeding) -> None:
        for ids, organisation, roles in LOGINS:
            if organisation == HOUSE:
                add_logins(seeding.tx, ids, organisation, roles)
        admit(seeding.tx, members)
        seeding.tx.now = seeding.start
        take_figures(seeding.tx, figures)
        refused = [f"{LIMITS}, {cause}" for limit in limits if (cause := _try_to_set(seeding, limit))]
        for text in warnings + refused:
            seeding.tx.emit(EventDraft(type="file_warning", text=text, severity=Severity.WARNING, alert=True))

    return Scenario(FROM_FILES, seeds=[seed])


@gives_notices
def figures_from_files_notice(session: Session) -> Iterator[Notice]:
    """Replaces the notice FEED SILENT, since this demo has no feed."""
    if session.head.scenario == FROM_FILES:
        yield Notice(text="figures from files", severity=Severity.INFO)


def _try_to_set(seeding: Seeding, limit: LimitEntry) -> str | None:
    """Returns why a limit was refused, or None. A refused limit does not stop the demo from opening."""
    try:
        with open_book(seeding.tx, [limit.member]) as book:
            set_entry(book, limit)
    except Refusal as refusal:
        return f"{limit.place} is left out: {refusal.message}"
    return None
