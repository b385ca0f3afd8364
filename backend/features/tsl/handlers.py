"""The commands that make a single TSL change, and the reaction to a change of clearer."""

from backend.core.hooks import handles_heavy, has_many_items, reacts_to
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.tsl import history, journal
from backend.features.tsl.queries import access_of
from backend.features.tsl.recording import record, store
from backend.features.tsl.tables import pages
from domain.errors import Conflict, Forbidden
from domain.events import Event
from domain.rights import Level
from domain.tsl.book import Book
from domain.tsl.checks import Checked
from domain.tsl.commands import (
    DeleteUserGroup,
    EditCommand,
    EnableTrader,
    SetCapacity,
    SetProduct,
    SetTrader,
    SetTsl,
    SetUserGroup,
)
from domain.tsl.edits import Edits, Party, target
from domain.tsl.migration_commands import EndTslMigration, SetOldLimit, StartTslMigration
from domain.tsl.participant import Participant
from domain.tsl.review import warnings_about
from domain.tsl.wording import change_count_words, edit_words, gap_count_words


def _is_heavy(session: Session, command: EditCommand) -> bool:
    """A request for a second user is heavy too, because it counts the effective limits that would change."""
    alone = session.caller.level(command.privilege_for(session.caller)) == Level.ALONE
    if alone and not has_many_items(session, command) and not journal.is_large(session):
        return False
    session.resources.continue_in_worker("tsl")
    return True


@handles_heavy(when=_is_heavy)
def set_tsl(tx: Transaction, command: SetTsl) -> None:
    _edit(tx, command, command.set_by)


@handles_heavy(when=_is_heavy)
def set_trader(tx: Transaction, command: SetTrader) -> None:
    _edit(tx, command, "participant")


@handles_heavy(when=_is_heavy)
def enable_trader(tx: Transaction, command: EnableTrader) -> None:
    _edit(tx, command, "participant")


@handles_heavy(when=_is_heavy)
def set_user_group(tx: Transaction, command: SetUserGroup) -> None:
    _edit(tx, command, "participant")


@handles_heavy(when=_is_heavy)
def delete_user_group(tx: Transaction, command: DeleteUserGroup) -> None:
    _edit(tx, command, "participant")


@handles_heavy(when=_is_heavy)
def set_product(tx: Transaction, command: SetProduct) -> None:
    _edit(tx, command, "exchange")


@handles_heavy(when=_is_heavy)
def set_capacity(tx: Transaction, command: SetCapacity) -> None:
    _edit(tx, command, "clearer")


@handles_heavy(when=_is_heavy)
def set_old_limit(tx: Transaction, command: SetOldLimit) -> None:
    if not (command.user or tx.caller.is_house):
        raise Forbidden("wrong_actor", "Only the house sets a member's value in the older regime.")
    _edit(tx, command, "participant")


@handles_heavy(when=_is_heavy)
def start_tsl_migration(tx: Transaction, command: StartTslMigration) -> None:
    _edit(tx, command, "exchange")


@handles_heavy(when=_is_heavy)
def end_tsl_migration(tx: Transaction, command: EndTslMigration) -> None:
    _edit(tx, command, "exchange")


def _edit(tx: Transaction, command: EditCommand, party: Party) -> None:
    participant, access, before = command.target_member(), access_of(tx), journal.current(tx)
    if participant or party == "exchange":
        access.require(party, participant)
    edits = command.edits(before.book)
    checked = store(tx, edits)
    _require_unchanged(tx, before, edits, participant)
    tx.result["version"] = history.latest_version(tx)
    tx.warnings += warnings_about(checked, access, tx.settings.exception_multiplier)
    if tx.is_preview and checked.changes:
        _show_effect(tx, checked)


def _require_unchanged(tx: Transaction, state: history.State, edits: Edits, participant: str | None) -> None:
    expected = tx.expected_version
    if expected is None or expected == state.version:
        return
    facts = {"expected": expected, "actual": state.version}
    if expected > state.version:
        raise Conflict("stale_version", f"There is no TSL version {expected}.", **facts)
    targets = {(type(edit), target(edit)) for edit in edits}
    own = pages.c.participant == (participant or "")
    for edit in reversed(list(journal.edits_between(tx, expected, state.version, own))):
        if (type(edit), target(edit)) in targets:
            was = journal.state_at(tx, expected).book.present(edit)
            raise Conflict(
                "stale_version", f"It has changed since you looked. {edit_words(was, edit)}.", **facts
            )


def _show_effect(tx: Transaction, checked: Checked) -> None:
    tx.resources.continue_in_worker("tsl")
    from domain.tsl.difference import Difference
    from domain.tsl.old_regime import Comparison, OldRegime

    access = access_of(tx)
    if checked.changes.phase or checked.changes.old_limits:
        book = access.view(checked.after)
        gaps = Comparison(OldRegime.of(book), book, on_server=True).counts
        tx.result |= {"differences": gaps, "summary": gap_count_words(gaps)}
        return
    counts = Difference(access.view(checked.before), access.view(checked.after)).counts
    tx.result |= {"changes": counts, "summary": change_count_words(counts)}


@reacts_to("clearer_joined")
def drop_old_clearers_limits(tx: Transaction, event: Event) -> None:
    """Capacity stays as it is, because only an assignment opens a product again."""
    member = str(event.member)
    limits = journal.current_book(tx).participant(member).clearer_limits
    before = Book(participants={member: Participant(clearer_limits=limits)})
    edits = Edits(limits=[each._replace(limit=None) for each in before.definitions_of(member)])
    record(tx, Checked(before, before.edited(edits), edits), moved=member)
