"""The commands that make a single TSL change, and the reaction to a change of clearer."""

from backend.core.hooks import handles, reacts_to
from backend.core.transaction import Transaction
from backend.features.tsl import journal
from backend.features.tsl.queries import access_of
from backend.features.tsl.recording import record, store
from backend.features.tsl.tables import changes
from domain.errors import Conflict
from domain.events import Event
from domain.tsl.checks import Checked, check
from domain.tsl.commands import (
    EditCommand,
    EnableTrader,
    SetCapacity,
    SetProduct,
    SetTrader,
    SetTsl,
    SetUserGroup,
)
from domain.tsl.edits import Capacity, Edits, Party, target
from domain.tsl.review import warnings_about
from domain.tsl.wording import change_count_words, edit_words


@handles
def set_tsl(tx: Transaction, command: SetTsl) -> None:
    _edit(tx, command, command.set_by)


@handles
def set_trader(tx: Transaction, command: SetTrader) -> None:
    _edit(tx, command, "participant")


@handles
def enable_trader(tx: Transaction, command: EnableTrader) -> None:
    _edit(tx, command, "participant")


@handles
def set_user_group(tx: Transaction, command: SetUserGroup) -> None:
    _edit(tx, command, "participant")


@handles
def set_product(tx: Transaction, command: SetProduct) -> None:
    _edit(tx, command, "exchange")


@handles
def set_capacity(tx: Transaction, command: SetCapacity) -> None:
    _edit(tx, command, "clearer")


def _edit(tx: Transaction, command: EditCommand, party: Party) -> None:
    participant, access, before = command.target_member(), access_of(tx), journal.current(tx)
    if participant or party == "exchange":
        access.require(party, participant)
    edits = command.edits(before.book)
    checked = store(tx, edits)
    _require_unchanged(tx, before, edits, party, participant)
    tx.result["version"] = journal.current(tx).version
    tx.warnings += warnings_about(checked, access, tx.settings.exception_multiplier)
    if tx.is_preview and checked.changes:
        _show_effect(tx, checked)


def _require_unchanged(
    tx: Transaction, state: journal.State, edits: Edits, party: Party, participant: str | None
) -> None:
    expected = tx.expected_version
    if expected is None or expected == state.version:
        return
    facts = {"expected": expected, "actual": state.version}
    if expected > state.version:
        raise Conflict("stale_version", f"There is no TSL version {expected}.", **facts)
    targets = {(type(edit), target(edit)) for edit in edits}
    own = changes.c.party == party, changes.c.participant == (participant or "")
    for edit in reversed(list(journal.edits_between(tx, expected, state.version, *own))):
        if (type(edit), target(edit)) in targets:
            was = journal.state_at(tx, expected).book.present(edit)
            raise Conflict(
                "stale_version", f"It has changed since you looked. {edit_words(was, edit)}.", **facts
            )


def _show_effect(tx: Transaction, checked: Checked) -> None:
    from domain.tsl.difference import Difference

    access = access_of(tx)
    counts = Difference(access.view(checked.before), access.view(checked.after)).counts
    tx.result |= {"changes": counts, "summary": change_count_words(counts)}


@reacts_to("clearer_joined")
def drop_old_clearers_settings(tx: Transaction, event: Event) -> None:
    member, book = str(event.member), journal.current_book(tx)
    edits = Edits(
        capacity=[Capacity(member, product, True) for product in sorted(book.participant(member).unassigned)],
        limits=[
            each._replace(limit=None) for each in book.definitions_of(member) if each.set_by == "clearer"
        ],
    )
    record(tx, check(book, edits), moved=member)
