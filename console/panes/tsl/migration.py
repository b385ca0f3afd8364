"""The migration phase: how TSLs differ from the older regime, which still decides orders."""

from collections.abc import Mapping, Sequence
from typing import Any

from api_client.tsl import TslApi
from console.dialogs.command import CommandDialog
from console.panes.tsl.draft import CHANGES, change_filter
from console.panes.tsl.explorer import explore
from console.panes.tsl.view import TslView
from console.panes.tsl.wording import decided_text, field_column, file_columns, type_column
from console.shell.actions import action
from console.shell.shell import Shell
from domain.rights import Privilege
from domain.tsl.migration_commands import EndTslMigration, StartTslMigration
from domain.tsl.queries import GapQuery
from domain.tsl.views import GAP_KINDS, GapKind, GapPage, GapView
from widgets.columns import Column
from widgets.table import Query
from widgets.text import Span, Text, joined

_GAPS: Mapping[GapKind, Span] = {
    kind: Span("was blank", "warn strong") if kind == "blank_now_allowed" else CHANGES[kind]
    for kind in GAP_KINDS
}


def _old_text(row: GapView) -> Text:
    return Span("blank", "muted") if row.old_decided_by == "blank" else f"{row.old_limit:,}"


class MigrationView(TslView[GapView]):
    title = "Migration"
    has_details = False
    filter_hint = "IDs, a type, or one of blank, unlimited, blocked, rise, fall"
    columns = [
        field_column("Under TSLs", "change", 10, lambda row: _GAPS[row.change], sortable=False),
        field_column("Member", "participant", 6, sortable=False),
        field_column("Trader", "user", 6, grow=6, sortable=False),
        field_column("Prod.", "product", 5, grow=5, sortable=False),
        type_column(sortable=False),
        field_column("In force", "old_limit", 9, _old_text, align="right", grow=4, sortable=False),
        field_column(
            "TSL      ",
            "new_limit",
            15,
            lambda row: decided_text(row.new_limit, row.new_decided_by),
            align="right",
            grow=2,
            sortable=False,
        ),
    ]
    counts: Mapping[GapKind, int] = {}

    @property
    def available(self) -> bool:
        board = self.shell.state.board
        return board is not None and any(notice.command == "migration" for notice in board.notices)

    def key(self, row: GapView) -> tuple[object, ...]:
        return row.participant, row.user, row.product, row.tsl_type

    def request(self, query: Query) -> GapQuery:
        words = {"blank" if kind == "blank_now_allowed" else kind: kind for kind in GAP_KINDS}
        fields = change_filter(query.filter, words, self.filter_hint)
        return GapQuery.model_validate(fields | {"as_of": self.shell.state.as_of})

    async def page(self, request: GapQuery) -> GapPage:
        page = await TslApi(self.shell.client).differences(request)
        self.counts = page.counts
        self.empty = (
            "Each of your traders has the same limits in both regimes."
            if page.migrating
            else "There is no migration phase, so TSLs alone decide orders."
        )
        return page

    def export_columns(self) -> Sequence[Column[Any]]:
        return file_columns(GapView.model_fields)

    def status(self) -> Text:
        counts = (Span(f"{n:,} {_GAPS[kind].text}", _GAPS[kind].tone) for kind, n in self.counts.items() if n)
        return joined(counts, Span(" · ", "faint"))

    def open_row(self, row: GapView) -> None:
        explore(self.shell, row)


@action("migration", "", "Show how TSLs differ from the older regime")
def show_differences(shell: Shell) -> None:
    views = shell.views_of(next(pane for pane in shell.panes if pane.title == "TSL"))
    # The tab is missing if the phase began after the pane was first shown.
    if not any(isinstance(view, MigrationView) for view in views):
        views.append(MigrationView(shell))
    shell.go_to(MigrationView)


@action("start-migration", "", "Let the older regime decide orders", writes=Privilege.REFERENCE_DATA)
def start(shell: Shell) -> None:
    shell.open(
        CommandDialog(shell, StartTslMigration, "Start the migration phase", verb="Start", dangerous=True)
    )


@action("end-migration", "", "Let TSLs alone decide orders", writes=Privilege.REFERENCE_DATA)
def end(shell: Shell) -> None:
    shell.open(CommandDialog(shell, EndTslMigration, "End the migration phase", verb="End", dangerous=True))
