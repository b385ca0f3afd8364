"""Checks edits against a book, and keeps those that change something."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from domain.bulk import in_bulk
from domain.errors import Conflict, Invalid, Refusal
from domain.tsl.access import Access
from domain.tsl.book import Book
from domain.tsl.checker import Checker
from domain.tsl.edits import (
    SUBJECTS,
    Definition,
    Edit,
    Edits,
    Subject,
    UserGroup,
    target,
)

DEFAULT_MULTIPLIER = 150


class Rejected(NamedTuple):
    """`place` counts from 0 among the edits of that subject."""

    subject: Subject
    place: int
    refusal: Refusal


@dataclass
class Checked:
    before: Book
    after: Book
    changes: Edits = field(default_factory=Edits)
    rejected: list[Rejected] = field(default_factory=list)


@in_bulk()
def check(
    book: Book,
    edits: Edits,
    access: Access | None = None,
    multiplier: int | None = None,
    max_problems: int | None = None,
) -> Checked:
    """Without `access` anything may be changed, and without `multiplier` there is no quota."""
    checked = Checked(book, book)
    for subject in SUBJECTS:
        checker = Checker(checked.after, access)
        complete: Callable[[Any], Edit] = getattr(checker, subject)
        accepted: dict[str | None, list[Edit]] = defaultdict(list)
        for place, edit in enumerate(getattr(edits, subject)):
            try:
                accepted[getattr(edit, "participant", None)].append(complete(edit))
            except Refusal as refusal:
                checked.rejected.append(Rejected(subject, place, refusal.with_traceback(None)))
                if len(checked.rejected) == max_problems:
                    message = f"checking stopped here, after {max_problems:,} problems"
                    checked.rejected.append(Rejected(subject, place, Invalid("too_many_problems", message)))
                    return checked
        changes: list[Any] = []
        # By participant, because the keys of a million edits would take as much memory as the edits.
        for own in accepted.values():
            changes += filter(checker.changes, {target(edit): edit for edit in own}.values())
        if subject == "user_groups":
            changes += _emptied_groups(checked, changes)
        setattr(checked.changes, subject, changes)
        checked.after = checked.after.edited(Edits(**{subject: changes}))
    if multiplier is not None:
        _check_quotas(checked, edits.limits, multiplier)
    return checked


def _emptied_groups(checked: Checked, given: list[UserGroup]) -> list[UserGroup]:
    """A user group outlasts its last member."""
    named, emptied = {each[:2] for each in given}, []
    for name in sorted({each.participant for each in checked.changes.users}):
        own = checked.after.participant(name)
        groups = checked.before.participant(name).groups_in_use - own.groups_in_use - own.kept_groups.keys()
        emptied += [UserGroup(name, group) for group in sorted(groups) if (name, group) not in named]
    return emptied


def _check_quotas(checked: Checked, given: list[Definition], multiplier: int) -> None:
    """Above its quota, a participant can only delete exceptions."""
    last_set = {
        each.participant: each for each in checked.changes.limits if each.user and each.limit is not None
    }
    places: dict[object, int] = {}
    for name, definition in last_set.items():
        own = checked.after.participant(name)
        used, quota = len(own.exceptions), own.quota(multiplier)
        if used > quota:
            places = places or {target(each): place for place, each in enumerate(given)}
            message = f"{name} would hold {used:,} exceptions, but its quota is {quota:,}: delete some first"
            refusal = Conflict("exception_quota", message, field="user", limit=quota, actual=used)
            checked.rejected.append(Rejected("limits", places[target(definition)], refusal))
