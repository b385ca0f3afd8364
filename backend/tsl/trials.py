"""What a draft would do to the present data, and the command that makes it so."""

import json
from functools import cached_property
from typing import TYPE_CHECKING

from backend.logins.tokens import find_caller
from backend.registry import handles
from backend.session import Session
from backend.transaction import Transaction
from backend.tsl import drafts, journal
from backend.tsl.reading import reach_of
from backend.tsl.recent import recent
from backend.tsl.recording import record
from domain.bulk import in_bulk
from domain.errors import Conflict, Forbidden, Invalid
from domain.money import counted
from domain.rights import PRIVILEGE_NAMES, Level
from domain.tsl.book import Book
from domain.tsl.checks import check
from domain.tsl.commands import ApplyTslDraft
from domain.tsl.edits import SUBJECTS, Subject, owner
from domain.tsl.queries import Window
from domain.tsl.reach import PRIVILEGES, Reach
from domain.tsl.review import warnings_about
from domain.tsl.views import Draft, DraftProblem, EditView, Page
from domain.tsl.workbench import edit_view

if TYPE_CHECKING:
    from domain.tsl.difference import Difference


class Trial:
    """Seen as the draft's own organisation sees it, so that every reader gets the same."""

    @in_bulk()
    def __init__(self, parts: list[drafts.Stored], book: Book, reach: Reach, multiplier: int) -> None:
        edits = journal.decode(part.edits for part in parts)
        self.reach = reach
        self.checked = check(book, edits, reach, multiplier)
        self.entry = journal.entry_of(self.checked.changes)
        self.parties = {party for party, _ in self.entry}
        self.participants = {owner(edit)[1] for edit in edits}
        self.warnings = warnings_about(self.checked, reach, multiplier)
        if kindless := sum(
            each.kind is None and each.product not in book.products for each in edits.products
        ):
            self.warnings.append(f"{counted(kindless, 'new product')} without a kind will count as futures")
        origins = _origins(parts) if self.checked.rejected else {}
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
        return Difference(self.reach.view(before), self.reach.view(after), after)

    def edits(self, window: Window) -> Page[EditView]:
        edits = list(self.checked.changes)
        items = [edit_view(self.checked.before, edit) for edit in edits[window.offset :][: window.limit]]
        return Page[EditView](items=items, offset=window.offset, total=len(edits))


def _origins(parts: list[drafts.Stored]) -> dict[Subject, list[tuple[str | None, int]]]:
    """The file and row of each edit. Without a file, edits are numbered through the draft."""
    origins: dict[Subject, list[tuple[str | None, int]]] = {subject: [] for subject in SUBJECTS}
    for part in parts:
        rows = iter(json.loads(part.row_numbers) or range(part.rows - part.own_rows + 1, part.rows + 1))
        for subject, count in journal.decode([part.edits]).counts().items():
            origins[subject] += [(part.file, next(rows)) for _ in range(count)]
    return origins


def trial_of(session: Session, draft: drafts.Stored) -> Trial:
    drafts.require_open(draft)
    state, reach = journal.current(session), reach_of(session, draft.organisation)
    trials, key = recent(session.desk, "trials"), (draft.id, state.token, reach.key)
    trial: Trial | None = trials.get(key)
    if trial is None:
        trial = Trial(
            drafts.parts(session, draft.id), state.book, reach, session.settings.exception_multiplier
        )
        trials.put(key, trial)
    return trial


def is_outdated(session: Session, draft: drafts.Stored, trial: Trial) -> bool:
    """Whether anything has changed that bears on the draft and that its organisation can see."""
    everyone = "exchange" in trial.parties
    return any(
        trial.reach.sees(party, participant)
        and (everyone or participant is None or participant in trial.participants)
        for party, participant in journal.owners_changed_since(session, draft.base_version)
    )


def describe(session: Session, draft: drafts.Stored) -> Draft:
    trial = trial_of(session, draft)
    return Draft(
        **vars(drafts.heading(draft)),
        outdated=is_outdated(session, draft, trial),
        edits=trial.checked.changes.counts(),
        changes=trial.difference.counts,
        problems=trial.problems,
        warnings=trial.warnings,
    )


@handles
def apply_tsl_draft(tx: Transaction, command: ApplyTslDraft) -> None:
    draft = drafts.find_open(tx, command.draft)
    if draft.partial:
        raise Conflict("draft_partial", f"Draft {draft.id} is only a part: the rest has not been sent.")
    trial = trial_of(tx, draft)
    _require_privileges(tx, trial)
    if trial.problems:
        first = trial.problems[0]
        message = f"The draft has {counted(len(trial.problems), 'problem')}. Row {first.row}: {first.cause}"
        raise Invalid(
            "draft_has_problems", message, problems=[each.model_dump() for each in trial.problems[:100]]
        )
    if is_outdated(tx, draft, trial) and not command.even_if_outdated:
        message = (
            "TSL data has changed since the draft was made. Refresh it, and look at its difference again."
        )
        raise Conflict("draft_outdated", message)
    record(tx, trial.checked, trial.entry)
    drafts.mark_applied(tx, draft)
    tx.warnings += trial.warnings
    tx.result |= {"version": journal.current(tx).version, "edits": trial.checked.changes.counts()}
    if tx.is_rehearsal:
        tx.result |= {"draft": draft.id, "changes": trial.difference.counts}


def _require_privileges(tx: Transaction, trial: Trial) -> None:
    """A command is let in on one privilege, but a draft may need up to three, of both its users."""
    approver = find_caller(tx, tx.approved_by) if tx.approved_by else None
    for privilege in (PRIVILEGES[party] for party in sorted(trial.parties)):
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
