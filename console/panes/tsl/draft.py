"""The open draft: what it would change, as counts and as rows."""

from collections.abc import Mapping, Sequence
from typing import Any

from api_client.errors import Refused
from api_client.tsl import TslApi
from console.panes.tsl import filters
from console.panes.tsl.view import TslView
from console.panes.tsl.wording import (
    decided_text,
    field_column,
    file_columns,
    limit_text,
    place_title,
    trader_text,
    type_column,
)
from console.shell.shell import Shell
from console.wording import badge, when
from domain.errors import Invalid
from domain.money import counted
from domain.tsl.edits import Edit
from domain.tsl.queries import DifferenceQuery, Place
from domain.tsl.views import CHANGE_KINDS, Change, ChangeKind, Draft, Page
from domain.tsl.wording import LAYER_NAMES, TYPE_NAMES, edit_count_words
from widgets.columns import Column
from widgets.details import Block, Pair, lay_out
from widgets.table import Query
from widgets.text import Line, Span, Text, fit, joined

CHANGES: Mapping[ChangeKind, Span] = {
    "unlimited": Span("unlimited", "warn strong"),
    "blocked": Span("blocked", "bad strong"),
    "rise": Span("rise", "slow"),
    "fall": Span("fall", "accent"),
}


def counts_text(counts: Mapping[ChangeKind, int]) -> Text:
    parts = (
        Span(f"{counts[kind]:,} {word.text}", word.tone if counts[kind] else "faint")
        for kind, word in CHANGES.items()
    )
    return joined(parts, Span(" · ", "faint"))


def change_filter(text: str, changes: Mapping[Any, str], hint: str) -> dict[str, Any]:
    """The fields of a query for differences. `changes` has the word for each kind of change."""
    words = text.split()
    change = next((word.lower() for word in words if word.lower() in changes), None)
    fields = filters.parse_filter(" ".join(word for word in words if word.lower() != change))
    if not fields.keys() <= Place.model_fields.keys():
        raise Invalid("invalid_filter", f"This filter takes {hint}.")
    return fields | {"change": changes.get(change)}


class DraftView(TslView[Change]):
    title = "Draft"
    knows_past = False
    has_details = False
    filter_hint = "IDs, a type, or one of unlimited, blocked, rise, fall"
    columns = [
        field_column("Change", "change", 9, lambda row: CHANGES[row.change], sortable=False),
        field_column("Member", "participant", 6, sortable=False),
        field_column("Trader", "user", 6, lambda row: trader_text(row.user), grow=6, sortable=False),
        field_column("Prod.", "product", 5, grow=5, sortable=False),
        type_column(sortable=False),
        field_column(
            "Before", "before", 9, lambda row: limit_text(row.before), align="right", grow=4, sortable=False
        ),
        field_column(
            "After      ",
            "after",
            15,
            lambda row: decided_text(row.after, row.decided_after),
            align="right",
            grow=2,
            sortable=False,
        ),
    ]

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.api = TslApi(shell.client)
        self.draft: Draft | None = None
        # The open draft's ID after each addition, for undoing them.
        self.steps: list[str] = []

    @classmethod
    def of(cls, shell: Shell) -> "DraftView":
        """This console's draft view. It is not brought to the screen."""
        pane = next(pane for pane in shell.panes if pane.title == "TSL")
        return next(view for view in shell.views_of(pane) if isinstance(view, cls))

    @property
    def draft_id(self) -> str | None:
        return self.steps[-1] if self.steps else None

    def require_draft(self) -> Draft:
        if self.draft is None or self.draft.id != self.draft_id:
            raise Invalid("no_draft", "No draft is open.")
        return self.draft

    async def open(self, *steps: str) -> None:
        self.steps = list(steps)
        await self._look_up()
        self.reload()

    async def add(self, edits: Sequence[Edit]) -> None:
        """Add edits to the open draft, or to a new one if that was applied or discarded meanwhile."""
        if self.draft_id:
            await self._look_up()
        draft = await self.api.add_draft(edits, extends=self.draft_id)
        self.steps.append(draft.id)
        self.loaded = False  # So that keys typed ahead wait for its new difference.
        self.shell.say(
            f"Not applied yet. The draft holds {counted(draft.rows, 'edit')}; :draft shows what it does."
        )

    async def fetch(self) -> None:
        if not self.loaded and not self.steps:
            own = [each.id for each in await self.api.drafts() if each.created_by == self.shell.state.me.user]
            self.steps = self.steps or own[:1]
        await self._look_up()
        await super().fetch()

    async def _look_up(self) -> None:
        asked = self.draft_id
        try:
            self.draft = await self.api.draft(asked) if asked else None
        except Refused as refusal:
            if refusal.code not in ("draft_applied", "draft_not_found"):
                raise
            if asked == self.draft_id:
                self.draft, self.steps = None, []

    def key(self, row: Change) -> tuple[object, ...]:
        return row.participant, row.user, row.product, row.tsl_type

    def request(self, query: Query) -> DifferenceQuery:
        words = {kind: kind for kind in CHANGE_KINDS}
        return DifferenceQuery.model_validate(change_filter(query.filter, words, self.filter_hint))

    async def page(self, request: DifferenceQuery) -> Page[Change]:
        return await self.api.difference(self.draft.id, request) if self.draft else Page(items=[], total=0)

    @property
    def quota(self) -> None:
        """No quota is shown, because the present one does not include the draft."""

    def export_columns(self) -> Sequence[Column[Any]]:
        return file_columns(Change.model_fields)

    def draw(self, width: int, height: int) -> list[Line]:
        self.empty = (
            "This draft changes no effective limit."
            if self.draft
            else "No draft is open. Press i to load a file, or l to open a stored draft. "
            "In the other tabs, any edit can be saved to a draft."
        )
        summary = lay_out(self._summary(self.draft), width - 2)[: max(0, height - 4)] if self.draft else []
        return [
            *((Span(" "), *fit(line, width - 1)) for line in summary),
            *super().draw(width, height - len(summary)),
        ]

    def _summary(self, draft: Draft) -> list[Block]:
        made = f"  {draft.id} · {draft.created_by} · {when(draft.created_at, self.shell.state.now)}"
        blocks: list[Block] = [
            [Span(draft.name, "strong"), Span(made, "muted")],
            Pair("Changes", edit_count_words(draft.edits)),
            Pair("Effect", counts_text(draft.changes)),
        ]
        if draft.outdated:
            blocks.append(
                [
                    badge("OUTDATED", "warn"),
                    " TSL data has changed since. This is its effect now; r accepts it.",
                ]
            )
        if draft.problems:
            first, count = draft.problems[0], counted(len(draft.problems), "PROBLEM", "PROBLEMS")
            blocks.append([badge(count, "bad"), Span(f" Row {first.row}: {first.cause}", "bad")])
        return [*blocks, *(Span(f"! {warning}", "warn") for warning in draft.warnings[:1]), ""]

    def details_title(self, row: Change) -> Text:
        return place_title(row.participant, row.user, row.product)

    def details(self, row: Change) -> Sequence[Block]:
        before: Text = "not there yet"
        if row.decided_before:
            before = [limit_text(row.before), Span(f", by {LAYER_NAMES[row.decided_before]}", "muted")]
        after = [limit_text(row.after), Span(f", by {LAYER_NAMES[row.decided_after]}", "muted")]
        return [Pair("Type", TYPE_NAMES[row.tsl_type]), Pair("Before", before), Pair("After", after)]
