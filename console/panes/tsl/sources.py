"""Where the pane gets TSL data: from a server, or from a firm's own files."""

from typing import TYPE_CHECKING

from api_client.tsl import TslApi
from domain.tsl.queries import LineQuery, ListQuery, ReviewQuery
from domain.tsl.views import (
    CapacityView,
    DefinitionView,
    Finding,
    LinePage,
    Page,
    ProductView,
    Quota,
    TraderView,
    UserGroupView,
)

if TYPE_CHECKING:
    from domain.tsl.lookup import Lookup


class LocalSource:
    """Has the same query methods as `TslApi`, and answers them from files."""

    def __init__(self, lookup: "Lookup") -> None:
        self._lookup = lookup

    async def lines(self, query: LineQuery) -> LinePage:
        return self._lookup.lines(query)

    async def definitions(self, query: ListQuery) -> Page[DefinitionView]:
        return self._lookup.definitions(query)

    async def traders(self, query: ListQuery) -> Page[TraderView]:
        return self._lookup.traders(query)

    async def user_groups(self, query: ListQuery) -> Page[UserGroupView]:
        return self._lookup.user_groups(query)

    async def products(self, query: ListQuery) -> Page[ProductView]:
        return self._lookup.products(query)

    async def capacity(self, query: ListQuery) -> Page[CapacityView]:
        return self._lookup.capacity(query)

    async def quotas(self, query: ListQuery) -> Page[Quota]:
        return self._lookup.quotas(query)

    async def review(self, query: ReviewQuery) -> Page[Finding]:
        return self._lookup.review(query)


Source = TslApi | LocalSource
