"""The rules for a single edit."""

from collections.abc import Mapping
from functools import cached_property

from domain.base import HOUSE
from domain.errors import Conflict, Forbidden, Invalid
from domain.tsl.access import Access
from domain.tsl.book import Book
from domain.tsl.edits import (
    Capacity,
    Definition,
    Edit,
    OldLimit,
    Party,
    Phase,
    Product,
    Trader,
    TslType,
    UserGroup,
    owner,
)

OLD_MAXIMA: Mapping[TslType, int] = {"on_book": 9_999, "calendar_spread": 9_999, "tes": 999_999}

_KEY_FIELDS = ("participant", "product_group", "user_group", "user", "product")
# For each layer: its name in messages, its required fields and its optional fields.
_SHAPES = {
    "exchange": ("an exchange limit", {"product_group"}, set()),
    "clearer": ("a clearer's limit", {"participant", "product_group"}, set()),
    "user_group": ("a limit without a user", {"participant", "product_group", "user_group"}, set()),
    "exception": ("an exception", {"participant", "user", "product"}, {"product_group", "user_group"}),
}


def unknown(field: str, name: str | None, of: str | None = None) -> Invalid:
    message = f"{name!r} is not a known {field.replace('_', ' ')}" + (f" of {of}" if of else "")
    return Invalid(f"unknown_{field}", message, field=field)


class Checker:
    """Has a method for each subject, which returns the edit as it will be stored or raises a refusal."""

    def __init__(self, book: Book, access: Access | None) -> None:
        self.book, self.access = book, access
        self._allowed: set[tuple[Party, str | None]] = set()
        self._shapes: set[tuple[object, ...]] = set()

    def changes(self, edit: Edit) -> bool:
        if isinstance(edit, Definition):
            return self.book.defined(edit) != edit.limit
        return self.book.present(edit) != (None if isinstance(edit, OldLimit) and edit.removed else edit)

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

    def user_groups(self, edit: UserGroup) -> UserGroup:
        self._authorise(edit)
        self._require_participant(edit.participant)
        if not edit.exists:
            own, name = self.book.participant(edit.participant), edit.user_group
            if name in own.groups_in_use or name in own.groups_with_limits:
                message = f"{name} still has {'traders' if name in own.groups_in_use else 'limits'}"
                raise Conflict("user_group_in_use", message, field="user_group")
        return edit

    def old_limits(self, edit: OldLimit) -> OldLimit:
        participant, user, group, product, tsl_type, limit, removed = edit
        stored = edit._replace(assignment_group=None if product else group, removed=removed or None)
        if self.access and not user:
            self.access.require_member(participant)
            if self.access.organisation != HOUSE and self.changes(stored):
                raise Forbidden("wrong_actor", "only the house sets a member's value in the older regime")
        else:
            self._authorise(stored)
        self._require_participant(participant)
        if user and not self.book.trader(participant, user):
            raise unknown("user", user, participant)
        if not (product or group):
            raise Invalid("missing_field", "a product or an assignment group is needed", field="product")
        if product and product not in self.book.products:
            raise unknown("product", product)
        if product and group not in (None, self.book.assignment_groups[product]):
            raise Invalid("contradiction", f"{product} is not in {group}", field="assignment_group")
        if not (product or group in self._assignment_groups or self.book.present(stored)):
            raise unknown("assignment_group", group)
        if limit and limit > OLD_MAXIMA[tsl_type]:
            message = f"{limit:,} is above the older regime's maximum of {OLD_MAXIMA[tsl_type]:,}"
            raise Invalid("above_maximum", message, field="limit", limit=OLD_MAXIMA[tsl_type], actual=limit)
        return stored

    @cached_property
    def _assignment_groups(self) -> set[str]:
        return set(self.book.assignment_groups.values())

    def phase(self, edit: Phase) -> Phase:
        self._authorise(edit)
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
