"""The queries on one book. The server and the verbs that read local files both use them."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from domain.base import Model
from domain.bulk import in_bulk
from domain.errors import Invalid
from domain.tsl.book import ANY_TRADER, Book
from domain.tsl.edits import Capacity, Definition, Edit, OldLimit, Trader, subject_of
from domain.tsl.queries import GapQuery, LimitQuery, LineQuery, ListQuery, Place, ReviewQuery
from domain.tsl.review import FindingRow, review
from domain.tsl.views import (
    CapacityView,
    DefinitionView,
    EditView,
    EffectiveLimit,
    EffectiveRow,
    Finding,
    GapPage,
    GapView,
    LinePage,
    OldLimitView,
    Page,
    ProductView,
    Quota,
    TraderView,
    UserGroupView,
)
from domain.tsl.wording import edit_words

if TYPE_CHECKING:
    from domain.tsl.explorer import Explorer
    from domain.tsl.old_regime import Comparison

V = TypeVar("V", bound=Model)

_EXACT_FIELDS = {*Place.model_fields, "set_by", "kind"} - {"text"}


class _Usage(NamedTuple):
    participant: str
    used: int
    quota: int
    enabled_users: int


class _Group(NamedTuple):
    participant: str
    user_group: str
    traders: int
    definitions: int


class Lookup:
    """`book` is the part that the reader may see, and `whole` is the unrestricted book."""

    def __init__(self, book: Book, multiplier: int, whole: Book | None = None, version: int = 0) -> None:
        self.book, self.version = book, version
        self._multiplier, self._whole = multiplier, whole or book
        self._latest: tuple[object, Sequence[Any]] = None, ()

    @cached_property
    def explorer(self) -> "Explorer":
        from domain.tsl.explorer import Explorer  # NumPy takes a tenth of a second to load.

        return Explorer(self.book, self._whole)

    @cached_property
    def comparison(self) -> "Comparison":
        from domain.tsl.old_regime import Comparison, OldRegime

        return Comparison(OldRegime.of(self.book), self.book, on_server=True)

    def gaps(self, query: GapQuery) -> GapPage:
        if not self.book.migrating:
            return GapPage(items=[], total=0, version=self.version, migrating=False, counts={})
        gaps, total = self.comparison.page(query)
        items, counts = [GapView(**gap._asdict()) for gap in gaps], self.comparison.counts
        return GapPage(
            items=items, offset=query.offset, total=total, version=self.version, migrating=True, counts=counts
        )

    def effective(self, query: LimitQuery) -> Page[EffectiveLimit]:
        return self.explorer.effective(query).model_copy(update={"version": self.version})

    @in_bulk()
    def effective_rows(self, query: LimitQuery) -> Page[EffectiveRow]:
        items = list(self.explorer.rows(query, query.offset, query.limit))
        return Page[EffectiveRow].model_construct(
            items=items, offset=query.offset, total=self.explorer.count(query), version=self.version
        )

    def lines(self, query: LineQuery) -> LinePage:
        return self.explorer.lines(query).model_copy(update={"version": self.version})

    def definitions(self, query: ListQuery) -> Page[DefinitionView]:
        return self._page(DefinitionView, lambda: self._definitions, query)

    def traders(self, query: ListQuery) -> Page[TraderView]:
        return self._page(TraderView, self._traders, query)

    def products(self, query: ListQuery) -> Page[ProductView]:
        return self._page(ProductView, lambda: sorted(self.book.products.values()), query)

    def user_groups(self, query: ListQuery) -> Page[UserGroupView]:
        return self._page(UserGroupView, self._user_groups, query)

    def old_limits(self, query: ListQuery) -> Page[OldLimitView]:
        return self._page(OldLimitView, self._old_limits, query)

    def capacity(self, query: ListQuery) -> Page[CapacityView]:
        """Only what is not assigned is listed."""
        return self._page(CapacityView, self._unassigned, query)

    def quotas(self, query: ListQuery) -> Page[Quota]:
        return self._page(Quota, self._usage, query)

    def review(self, query: ReviewQuery) -> Page[Finding]:
        return self._page(Finding, lambda: self._findings, query)

    @cached_property
    def _definitions(self) -> list[Definition]:
        return list(self.book.definitions())

    @cached_property
    def _findings(self) -> list[FindingRow]:
        return review(self.book, self._multiplier)

    def _traders(self) -> Iterable[Trader]:
        for name, own in sorted(self.book.participants.items()):
            for user, trader in sorted(self._whole.participant(name).traders.items()):
                yield own.traders.get(user) or trader._replace(user_group=None)

    def _user_groups(self) -> Iterable[_Group]:
        for name, own in sorted(self.book.participants.items()):
            traders = Counter(each.user_group for each in own.traders.values())
            limits = Counter(key[0] for key in own.group_limits)
            yield from (
                _Group(name, group, traders[group], limits[group]) for group in sorted(own.user_groups)
            )

    def _old_limits(self) -> Iterable[OldLimit]:
        for _, own in sorted(self.book.participants.items()):
            yield from (each for _, each in sorted(own.old_limits.items()))

    def _unassigned(self) -> Iterable[Capacity]:
        for name, own in sorted(self.book.participants.items()):
            yield from (Capacity(name, product, False) for product in sorted(own.unassigned))

    def _usage(self) -> Iterable[_Usage]:
        for name, own in sorted(self.book.participants.items()):
            if ANY_TRADER not in own.traders:
                yield _Usage(name, len(own.exceptions), own.quota(self._multiplier), own.quota(1))

    @in_bulk()
    def _page(self, view: type[V], rows: Callable[[], Iterable[Any]], query: ListQuery) -> Page[V]:
        key, latest = (view, query.model_dump_json(exclude={"offset", "limit"})), self._latest
        if latest[0] != key:
            latest = self._latest = key, _listed(list(rows()), list(view.model_fields), query)
        window = latest[1][query.offset : query.offset + query.limit]
        items = [view.model_validate(row._asdict()) for row in window]
        return Page[V].model_construct(
            items=items, offset=query.offset, total=len(latest[1]), version=self.version
        )


def _listed(rows: list[Any], fields: list[str], query: ListQuery) -> list[Any]:
    for field in _EXACT_FIELDS.intersection(fields):
        if wanted := getattr(query, field, None):
            rows = [row for row in rows if getattr(row, field) == wanted]
    for word in query.text.casefold().split():
        rows = [
            row
            for row in rows
            if word in " ".join([str(each) for each in row if each is not None]).casefold()
        ]
    if field := query.sort.removeprefix("-"):
        if field not in fields:
            raise Invalid("unknown_sort", f"sort must be one of {', '.join(fields)}", field="sort")
        place = fields.index(field)
        rows.sort(key=lambda row: (row[place] is not None, row[place]), reverse=query.sort.startswith("-"))
    return rows


def edit_view(before: Book, edit: Edit) -> EditView:
    was = before.present(edit)
    removed = edit.limit is None if isinstance(edit, Definition) else getattr(edit, "removed", False)
    return EditView(
        subject=subject_of(edit),
        text=edit_words(was, edit),
        before=was._asdict() if was else None,
        after=None if removed else edit._asdict(),
    )
