"""Actions that work in every table."""

from datetime import date
from pathlib import Path
from typing import Any

from console.dialogs.filter_line import FilterLine
from console.shell.actions import action
from console.shell.shell import Shell
from console.shell.table_view import MarksRows, TableView
from domain.calendar import FRANKFURT
from domain.errors import Invalid
from domain.money import counted
from widgets.text import plain, safe

Tabular = TableView[Any]


def _move(view: Tabular, index: int) -> None:
    view.table.move_to(index)
    view.moved()


@action("down", "j down", "Move down", on=TableView, offline=True, rank=90)
def down(view: Tabular) -> None:
    _move(view, view.table.cursor + 1)


@action("up", "k up", "Move up", on=TableView, offline=True, rank=90)
def up(view: Tabular) -> None:
    _move(view, view.table.cursor - 1)


@action("page-down", "pagedown ctrl+f", "Move down a page", on=TableView, offline=True, rank=90)
def page_down(view: Tabular) -> None:
    view.table.turn_page(1)
    view.moved()


@action("page-up", "pageup ctrl+b", "Move up a page", on=TableView, offline=True, rank=90)
def page_up(view: Tabular) -> None:
    view.table.turn_page(-1)
    view.moved()


@action("top", "g home", "Go to the first row", on=TableView, offline=True, rank=90)
def top(view: Tabular) -> None:
    view.go_to_end(last=False)


@action("bottom", "G end", "Go to the last row", on=TableView, offline=True, rank=90)
def bottom(view: Tabular) -> None:
    view.go_to_end(last=True)


@action("mark", "space", "Mark the row, to act on several at once", on=MarksRows, label="mark", rank=72)
def mark(view: Tabular, row: Any) -> None:
    if view.table.marks.pop(view.key(row), None) is None:
        view.table.marks[view.key(row)] = row
    _move(view, view.table.cursor + 1)


@action("open", "enter", "Open the row's details", on=TableView, offline=True, label="details", rank=70)
def open_row(view: Tabular, row: Any) -> Any:
    return view.open_row(row)


@action(
    "filter", "/", "Filter the rows", on=TableView, offline=True, label="filter", usage="[WORDS]", rank=80
)
def filter_rows(shell: Shell, view: Tabular, argument: str) -> None:
    if argument:
        view.ask(filter=argument)
    else:
        shell.open(FilterLine(shell, view))


def _sortable(view: Any) -> list[str]:
    return [column.id for column in view.table.columns if column.sortable and column.title]


@action(
    "sort",
    "o",
    "Order by the next column, and after the last by none",
    on=TableView,
    offline=True,
    label="sort",
    usage="[COLUMN]",
    complete=lambda shell, _: _sortable(shell.view),
    rank=75,
)
def sort(view: Tabular, argument: str) -> None:
    names, now = _sortable(view), view.table.query.sort
    if not names or (argument and argument.lower() not in names):
        raise Invalid(
            "no_column", f"Sort by one of: {', '.join(names)}." if names else "This table has one order."
        )
    following = [*names, None][names.index(now) + 1 if now in names else 0]
    view.ask(sort=argument.lower() or following, descending=False)


@action("reverse", "O", "Reverse the order", on=TableView, offline=True, rank=80)
def reverse(view: Tabular) -> None:
    if view.table.query.sort is None:
        sort(view, "")
    view.ask(descending=not view.table.query.descending)


@action("copy", "c", "Copy the row to the clipboard", on=TableView, offline=True, rank=80)
def copy(shell: Shell, view: Tabular, row: Any) -> None:
    cells = (safe(plain(column.cell(row))).strip() for column in view.export_columns())
    shell.host.copy_to_clipboard("\t".join(cells))
    shell.say("Copied the row.")


@action("export", "E", "Export the rows as CSV or xlsx", on=TableView, offline=True, usage="[FILE]", rank=80)
def export(shell: Shell, view: Tabular, argument: str) -> None:
    from console.dialogs.files import FileDialog, Progress
    from formats.tables import table_writer

    async def write_file(path: Path, progress: Progress) -> None:
        columns, written = view.export_columns(), 0
        with table_writer(path, [column.id for column in columns]) as write:
            async for rows in view.all_rows():
                write([column.value_of(row) for column in columns] for row in rows)
                written += len(rows)
                progress(written, view.table.total)
        shell.say(f"Wrote {counted(written, 'row')} to {path}.")

    today: date = (shell.state.as_of or shell.state.now).astimezone(FRANKFURT).date()
    name = argument or f"{view.title.lower().replace(' ', '-')}-{today}.csv"
    intro = ["Every row that passes the filter. A name that ends in .xlsx makes a workbook."]
    shell.open(FileDialog(shell, f"Export {view.title}", write_file, initial=name, saving=True, intro=intro))
