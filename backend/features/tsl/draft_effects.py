"""Computes what a draft would change in the current data, and applies a draft."""

import json
from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

from backend.core.hooks import handles_heavy
from backend.core.session import Session
from backend.core.tokens import find_caller
from backend.core.transaction import Transaction
from backend.features.tsl import drafts, history, journal, pages
from backend.features.tsl.caches import cache_named
from backend.features.tsl.encoding import decode
from backend.features.tsl.queries import access_of
from backend.features.tsl.recording import record
from domain.bulk import in_bulk
from domain.errors import Conflict, Forbidden, Invalid
from domain.money import counted
from domain.rights import PRIVILEGE_NAMES, Level
from domain.tsl.access import PRIVILEGES, Access
from domain.tsl.book import Book
from domain.tsl.checks import check
from domain.tsl.commands import ApplyTslDraft
from domain.tsl.edits import SUBJECTS, Subject, owner
from domain.tsl.lookup import edit_view
from domain.tsl.queries import Window
from domain.tsl.review import warnings_about
from domain.tsl.views import Draft, DraftProblem, EditView, Page

if TYPE_CHECKING:
    from domain.tsl.difference import Difference

MAX_PROBLEMS = 10_000
# With more edits than this in a draft or the journal, what is cached goes before a draft is checked.
HUGE = 300_000


class DraftEffects:
    """Computed with the view of the draft's organisation, so that every reader gets the same result."""

    @in_bulk()
    def __init__(self, session: Session, draft_id: str, book: Book, access: Access) -> None:
        edits = decode(part.edits for part in drafts.parts(session, draft_id))
        multiplier = session.settings.exception_multiplier
        self.access = access
        self.checked = check(book, edits, access, multiplier, MAX_PROBLEMS)
        self.parties = {owner(edit)[0] for edit in self.checked.changes}
        self.participants = {owner(edit)[1] for edit in edits}
        self.warnings = warnings_about(self.checked, access, multiplier)
        if kindless := sum(
            each.kind is None and each.product not in book.products for each in edits.products
        ):
            self.warnings.append(f"{counted(kindless, 'new product')} without a kind will count as futures")
        origins = _origins(drafts.parts(session, draft_id)) if self.checked.rejected else {}
        self.problems = [
            DraftProblem(
                file=origins[subject][place][0],
                row=origins[subject][place][1],
                column=refusal.facts.get("field"),
                code=refusal.code,
                cause=refusal.message,
            )
            for subject, place, refusal in self.checked.rejected
        ]

    @cached_property
    def difference(self) -> "Difference":
        from domain.tsl.difference import Difference

        before, after = self.checked.before, self.checked.after
        return Difference(self.access.view(before), self.access.view(after), after)

    def edits(self, window: Window) -> Page[EditView]:
        edits = self.checked.changes
        shown = islice(islice(edits, window.offset, None), window.limit)
        items = [edit_view(self.checked.before, edit) for edit in shown]
        return Page[EditView](items=items, offset=window.offset, total=len(edits))


def _origins(parts: Iterable[drafts.Stored]) -> dict[Subject, list[tuple[str | None, int]]]:
    """The file and row of each edit. Without a file, edits are numbered through the draft."""
    origins: dict[Subject, list[tuple[str | None, int]]] = {subject: [] for subject in SUBJECTS}
    for part in parts:
        rows = iter(json.loads(part.row_numbers) or range(part.rows - part.own_rows + 1, part.rows + 1))
        for subject, count in decode([part.edits]).counts().items():
            origins[subject] += [(part.file, next(rows)) for _ in range(count)]
    return origins


def effects_of(session: Session, draft: drafts.Stored) -> DraftEffects:
    drafts.require_open(draft)
    state, access = journal.current(session), access_of(session, draft.organisation)
    cache, key = cache_named(session.resources, "draft_effects"), (draft.id, state.token, access.key)
    effects: DraftEffects | None = cache.get(key)
    if effects is None:
        if draft.rows > HUGE or pages.hold_more_than(session, HUGE):
            cache.clear()
            cache_named(session.resources, "lookups").clear()
        effects = DraftEffects(session, draft.id, state.book, access)
        cache.put(key, effects)
    return effects


def is_outdated(session: Session, draft: drafts.Stored, effects: DraftEffects) -> bool:
    """Whether data that affects the draft, and that its organisation can see, has changed since."""
    everyone = "exchange" in effects.parties
    return any(
        effects.access.sees(party, participant)
        and (everyone or participant is None or participant in effects.participants)
        for party, participant in history.owners_changed_since(session, draft.base_version)
    )


def describe(session: Session, draft: drafts.Stored) -> Draft:
    effects = effects_of(session, draft)
    return Draft(
        **vars(drafts.heading(draft)),
        outdated=is_outdated(session, draft, effects),
        edits=effects.checked.changes.counts(),
        changes=effects.difference.counts,
        problems=effects.problems,
        warnings=effects.warnings,
    )


def _always(session: Session, command: ApplyTslDraft) -> bool:
    """In the worker that has the book, and that has just shown the draft."""
    session.resources.continue_in_worker("tsl")
    return True


@handles_heavy(when=_always)
def apply_tsl_draft(tx: Transaction, command: ApplyTslDraft) -> None:
    draft = drafts.find_open(tx, command.draft)
    if draft.partial:
        raise Conflict("draft_partial", f"Draft {draft.id} is only a part: the rest has not been sent.")
    effects = effects_of(tx, draft)
    _require_privileges(tx, effects)
    if effects.problems:
        first = effects.problems[0]
        message = f"The draft has {counted(len(effects.problems), 'problem')}. Row {first.row}: {first.cause}"
        raise Invalid(
            "draft_has_problems", message, problems=[each.model_dump() for each in effects.problems[:100]]
        )
    if is_outdated(tx, draft, effects) and not command.even_if_outdated:
        message = (
            "TSL data has changed since the draft was made. Refresh it, and look at its difference again."
        )
        raise Conflict("draft_outdated", message)
    record(tx, effects.checked)
    tx.warnings += effects.warnings
    tx.result |= {"version": history.latest_version(tx), "edits": effects.checked.changes.counts()}
    if tx.is_preview:
        tx.result |= {"draft": draft.id, "changes": effects.difference.counts}
        return

    def finish(tx: Transaction) -> None:
        _require_privileges(tx, effects)
        drafts.mark_applied(tx, draft.id)

    tx.under_lock(finish)


def _require_privileges(tx: Transaction, effects: DraftEffects) -> None:
    """The pipeline checks one privilege, but a draft may need up to three from both of its users."""
    approver = find_caller(tx, tx.approved_by) if tx.approved_by else None
    for privilege in (PRIVILEGES[party] for party in sorted(effects.parties)):
        level, lacking = tx.caller.level(privilege), None
        if level == Level.NONE:
            lacking = tx.caller.user
        elif approver and level < Level.ALONE and approver.level(privilege) < Level.APPROVE:
            lacking = approver.user
        if lacking:
            message = (
                f"The draft needs the privilege for {PRIVILEGE_NAMES[privilege]}, which {lacking} lacks."
            )
            raise Forbidden("privilege_missing", message, privilege=privilege.value)
