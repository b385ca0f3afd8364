"""Checks edits against a book, and keeps those that change something."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from domain.bulk import in_bulk
from domain.errors import Conflict, Invalid, Refusal
from domain.tsl.access import Access
from domain.tsl.book import Book
from domain.tsl.edits import (
    SUBJECTS,
    Capacity,
    Definition,
    Edit,
    Edits,
    Party,
    Product,
    Subject,
    Trader,
    owner,
    target,
)

DEFAULT_MULTIPLIER = 150

_KEY_FIELDS = ("participant", "product_group", "user_group", "user", "product")
# For each layer: its name in messages, its required fields and its optional fields.
_SHAPES = {
    "exchange": ("an exchange limit", {"product_group"}, set()),
    "clearer": ("a clearer's limit", {"participant", "product_group"}, set()),
    "user_group": ("a limit without a user", {"participant", "product_group", "user_group"}, set()),
    "exception": ("an exception", {"participant", "user", "product"}, {"product_group", "user_group"}),
}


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
        checker = _Checker(checked.after, access)
        complete: Callable[[Any], Edit] = getattr(checker, subject)
        latest: dict[object, Edit] = {}
        for place, edit in enumerate(getattr(edits, subject)):
            try:
                edit = complete(edit)
                latest[target(edit)] = edit
            except Refusal as refusal:
                checked.rejected.append(Rejected(subject, place, refusal.with_traceback(None)))
                if len(checked.rejected) == max_problems:
                    message = f"checking stopped here, after {max_problems:,} problems"
                    checked.rejected.append(Rejected(subject, place, Invalid("too_many_problems", message)))
                    return checked
        changes: list[Any] = list(filter(checker.changes, latest.values()))
        latest.clear()
        setattr(checked.changes, subject, changes)
        checked.after = checked.after.edited(Edits(**{subject: changes}))
    if multiplier is not None:
        _check_quotas(checked, edits.limits, multiplier)
    return checked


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


def unknown(field: str, name: str | None, of: str | None = None) -> Invalid:
    message = f"{name!r} is not a known {field.replace('_', ' ')}" + (f" of {of}" if of else "")
    return Invalid(f"unknown_{field}", message, field=field)


class _Checker:
    """Has a method for each subject, which returns the edit as it will be stored or raises a refusal."""

    def __init__(self, book: Book, access: Access | None) -> None:
        self.book, self.access = book, access
        self._allowed: set[tuple[Party, str | None]] = set()
        self._shapes: set[tuple[object, ...]] = set()

    def changes(self, edit: Edit) -> bool:
        if isinstance(edit, Definition):
            return self.book.defined(edit) != edit.limit
        return self.book.present(edit) != edit

    def products(self, edit: Product) -> Product:
        known = self.book.products.get(edit.product) or Product("", "", "future")
        edit = Product._make(given or kept for given, kept in zip(edit, known, strict=True))
        self._authorise(edit)
        return edit

    def users(self, edit: Trader) -> Trader:
        known = self.book.trader(edit.participant, edit.user) or Trader("", "", enabled=True)
        edit = edit._replace(
            subgroup=known.subgroup if edit.subgroup is None else edit.subgroup or None,
            enabled=known.enabled if edit.enabled is None else edit.enabled,
        )
        if (
            self.access
            and self.access.is_client(edit.participant)
            and edit == known._replace(user_group=None)
        ):
            return known  # As its CM's export shows it, and so no change.
        self._authorise(edit)
        return edit

    def capacity(self, edit: Capacity) -> Capacity:
        self._authorise(edit)
        self._require_participant(edit.participant)
        if edit.product not in self.book.products:
            raise unknown("product", edit.product)
        return edit

    def limits(self, edit: Definition) -> Definition:
        set_by, participant, group, user_group, user, product, _, _ = edit
        if (set_by, participant) not in self._allowed and (participant or set_by == "exchange"):
            self._authorise(edit)
        shape = set_by, not participant, not group, not user_group, not user, not product
        if shape not in self._shapes:
            _check_shape(edit)
            self._shapes.add(shape)
        if participant and self.access is None:
            self._require_participant(participant)
        if participant and user and product:
            return self._exception(edit, participant, user, product)
        if user_group and user_group not in self.book.participant(participant).user_groups:
            raise unknown("user_group", user_group, participant)
        if group not in self.book.product_groups:
            raise unknown("product_group", group)
        return edit

    def _exception(self, edit: Definition, participant: str, user: str, product: str) -> Definition:
        if (trader := self.book.trader(participant, user)) is None:
            raise unknown("user", user, participant)
        if (listed := self.book.products.get(product)) is None:
            raise unknown("product", product)
        if not (edit.product_group or edit.user_group):
            return edit
        if edit.product_group not in (None, listed.product_group):
            raise Invalid("contradiction", f"{product} is not in {edit.product_group}", field="product_group")
        if edit.user_group not in (None, trader.user_group):
            raise Invalid("contradiction", f"{user} is not in {edit.user_group}", field="user_group")
        return edit._replace(product_group=None, user_group=None)

    def _require_participant(self, participant: str) -> None:
        if self.access is None and participant not in self.book.participants:
            raise unknown("participant", participant)

    def _authorise(self, edit: Edit) -> None:
        whose = owner(edit)
        if self.access is None or whose in self._allowed:
            return
        # An export contains rows that others set. They pass if they are unchanged and visible to the caller.
        if self.access.sees(*whose) and not self.changes(edit):
            return
        self.access.require(*whose)
        self._allowed.add(whose)


def _check_shape(edit: Definition) -> None:
    name, needed, tolerated = _SHAPES[edit.layer]
    for each in _KEY_FIELDS:
        if getattr(edit, each) and each not in needed | tolerated:
            raise Invalid("misplaced_field", f"{name} takes no {each}", field=each)
    for each in _KEY_FIELDS:
        if not getattr(edit, each) and each in needed:
            raise Invalid("missing_field", f"{name} needs a {each}", field=each)
