"""Transaction Size Limits, traders, products and drafts. Changes are commands: see `domain.tsl.commands`."""

from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from typing import Any, TypeVar
from urllib.parse import quote

from pydantic import BaseModel

from api_client.client import Client
from domain.base import MAX_BATCH, Items
from domain.tsl.commands import DraftPart
from domain.tsl.edits import Edit, Edits
from domain.tsl.queries import (
    DifferenceQuery,
    GapQuery,
    LimitQuery,
    LineQuery,
    ListQuery,
    Moment,
    ReviewQuery,
    Window,
)
from domain.tsl.views import (
    CapacityView,
    Change,
    DefinitionView,
    Draft,
    DraftHeading,
    EditView,
    EffectiveLimit,
    EffectiveRow,
    Finding,
    GapPage,
    LinePage,
    OldLimitView,
    Page,
    ProductView,
    Quota,
    TraderView,
    UserGroupView,
)

M = TypeVar("M", bound=BaseModel)
Q = TypeVar("Q", bound=Window)
T = TypeVar("T")

# Checking a draft of a million rows takes a while.
DRAFT_TIMEOUT_SECONDS = 120


async def pages(
    ask: Callable[[Q], Awaitable[Page[T]]], query: Q, size: int = MAX_BATCH
) -> AsyncIterator[Page[T]]:
    """Every page of a list, all from one version of the data: `pages(api.effective, LimitQuery())`."""
    changes: dict[str, Any] = {"offset": query.offset, "limit": size}
    while True:
        page = await ask(query.model_copy(update=changes))
        yield page
        changes["offset"] += len(page.items)
        if changes["offset"] >= page.total or not page.items:
            return
        if isinstance(query, Moment):
            changes["version"] = page.version


class TslApi:
    def __init__(self, client: Client) -> None:
        self._client = client

    async def effective(self, query: LimitQuery) -> Page[EffectiveLimit]:
        return await self._get("effective", Page[EffectiveLimit], query)

    async def effective_rows(self, query: LimitQuery) -> Page[EffectiveRow]:
        return await self._get("effective-rows", Page[EffectiveRow], query)

    async def lines(self, query: LineQuery) -> LinePage:
        return await self._get("lines", LinePage, query)

    async def definitions(self, query: ListQuery) -> Page[DefinitionView]:
        return await self._get("definitions", Page[DefinitionView], query)

    async def traders(self, query: ListQuery) -> Page[TraderView]:
        return await self._get("traders", Page[TraderView], query)

    async def user_groups(self, query: ListQuery) -> Page[UserGroupView]:
        return await self._get("user-groups", Page[UserGroupView], query)

    async def old_limits(self, query: ListQuery) -> Page[OldLimitView]:
        return await self._get("old-limits", Page[OldLimitView], query)

    async def differences(self, query: GapQuery) -> GapPage:
        """Between the older regime and TSLs, in a migration phase. With `day`, that day's report."""
        return await self._get("differences", GapPage, query)

    async def products(self, query: ListQuery) -> Page[ProductView]:
        return await self._get("products", Page[ProductView], query)

    async def capacity(self, query: ListQuery) -> Page[CapacityView]:
        return await self._get("capacity", Page[CapacityView], query)

    async def quotas(self, query: ListQuery) -> Page[Quota]:
        return await self._get("quotas", Page[Quota], query)

    async def review(self, query: ReviewQuery) -> Page[Finding]:
        return await self._get("review", Page[Finding], query)

    async def edits_of_version(self, version: int, window: Window) -> Page[EditView]:
        return await self._get(f"versions/{version}", Page[EditView], window)

    async def drafts(self) -> list[DraftHeading]:
        return (await self._client.get("/v1/tsl/drafts", Items[DraftHeading])).items

    async def draft(self, draft_id: str) -> Draft:
        return await self._get(_draft_path(draft_id), Draft, timeout=DRAFT_TIMEOUT_SECONDS)

    async def draft_edits(self, draft_id: str, window: Window) -> Page[EditView]:
        return await self._get(f"{_draft_path(draft_id)}/edits", Page[EditView], window)

    async def difference(self, draft_id: str, query: DifferenceQuery) -> Page[Change]:
        return await self._get(f"{_draft_path(draft_id)}/difference", Page[Change], query)

    async def add_draft(
        self,
        edits: Sequence[Edit],
        *,
        name: str = "",
        extends: str | None = None,
        file: str | None = None,
        rows: Sequence[int] = (),
        partial: bool = False,
        stored: Callable[[DraftHeading], object] | None = None,
    ) -> DraftHeading:
        """A new draft of any size. `rows` are the edits' places in `file`; `stored` is called for each part.

        Give the edits in the order of the fields of `Edits`, or one kind at a time, if they have `rows`.
        """
        for start in range(0, len(edits) or 1, MAX_BATCH):
            part = Edits.of(*edits[start : start + MAX_BATCH])
            body = {
                "name": name,
                "extends": extends,
                "edits": {subject: rows for subject, rows in vars(part).items() if rows},
                "partial": partial or start + MAX_BATCH < len(edits),
                "file": file,
                "rows": rows[start : start + MAX_BATCH],
            }
            draft = await self._client.post("/v1/tsl/drafts", body, DraftHeading)
            extends = draft.id
            if stored:
                stored(draft)
        return draft

    async def refresh_draft(self, draft_id: str) -> DraftHeading:
        """A new draft with the same edits, based on the current data."""
        return await self._client.post(
            "/v1/tsl/drafts", DraftPart(extends=draft_id, refresh=True), DraftHeading
        )

    async def discard_draft(self, draft_id: str, *, back_to: str | None = None) -> None:
        """With `back_to`, that earlier draft stays."""
        await self._client.request("DELETE", f"/v1/tsl/{_draft_path(draft_id)}", query={"back_to": back_to})

    async def _get(
        self, path: str, answer: type[M], query: Window | None = None, timeout: float | None = None
    ) -> M:
        parameters = query.model_dump(exclude_defaults=True) if query else {}
        return await self._client.get(f"/v1/tsl/{path}", answer, timeout=timeout, **parameters)


def _draft_path(draft_id: str) -> str:
    return f"drafts/{quote(draft_id, safe='')}"
