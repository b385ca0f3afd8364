"""Documenting a stop: the record is filled in, and the operator adds the facts."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from api_client.reports import ReportsApi
from console.dialogs.files import FileDialog, Progress
from console.dialogs.menu import Menu
from console.panes.reports.unsent_text import KeepsTextDialog
from console.shell.actions import action
from console.shell.shell import Shell
from console.shell.viewer import Viewer
from console.wording import amount, when
from domain.commands import Outcome
from domain.documentation import STATEMENT_TITLES, Documentation, DocumentationTask, DocumentStop
from domain.errors import NotFound
from domain.rights import Privilege
from widgets.details import Block, Grid, Heading, Pair
from widgets.dialog import Dialog
from widgets.fields import Notes
from widgets.status_bar import Hint
from widgets.text import Span

SHOWN_ORDERS = 100


@action(
    "document",
    "",
    "Document a stop, or export its page",
    usage="[ID]",
    complete=lambda shell, _: sorted(shell.state.members),
    rank=55,
)
async def document(shell: Shell, argument: str) -> None:
    member = argument.upper()
    tasks = await ReportsApi(shell.client).documentation_tasks(include_done=True)
    tasks = [task for task in tasks if member in ("", task.member)]
    if not tasks:
        whose = f" of {member}" if member else ""
        raise NotFound("nothing_to_document", f"There is no stop{whose} by a CM in your view.")
    if len(tasks) == 1:
        await _open(shell, tasks[0].stop)
    else:
        options = {_label(shell, task): partial(_LoadingRecord, shell, task.stop) for task in tasks}
        shell.open(Menu(shell, "Stops and their documentation", options))


def _label(shell: Shell, task: DocumentationTask) -> str:
    status = task.status if task.status == "done" else task.status.upper()
    stopped = when(task.stopped.at, shell.state.now)
    return f"{status:<7}  {task.member}  {stopped:<16}  no. {task.stop}  {task.stopped.reason}"


async def _open(shell: Shell, stop: int, *, form_if_due: bool = True) -> None:
    record = await ReportsApi(shell.client).documentation(stop)
    due = form_if_due and record.statement is None and _may_write(shell, record)
    shell.open(StatementDialog(shell, record) if due else RecordDialog(shell, record))


class _LoadingRecord(Dialog):
    """A menu opens its choice at once, but the record must be fetched first."""

    def __init__(self, shell: Shell, stop: int) -> None:
        self._shell, self._stop = shell, stop

    def opened(self) -> None:
        self._shell.close(self)
        self._shell.keys.wait_for(_open(self._shell, self._stop))


def _may_write(shell: Shell, record: Documentation) -> bool:
    theirs = record.on_behalf or not shell.state.me.is_house
    return theirs and shell.state.holds(Privilege.SHIFT) and not shell.read_only


class StatementDialog(KeepsTextDialog):
    width = 110
    kept = tuple(STATEMENT_TITLES)

    def __init__(self, shell: Shell, record: Documentation) -> None:
        def field(name: str, label: str, rows: int, hint: str, required: bool = False) -> Notes:
            initial = getattr(record.statement, name, "")
            return Notes(name, label, initial, rows=rows, hint=hint, required=required)

        def show_record(_: Outcome) -> None:
            shell.keys.wait_for(_open(shell, record.stop, form_if_due=False))

        super().__init__(
            shell,
            DocumentStop,
            f"Document stop {record.stop} of {record.member}, due {record.due_on}",
            [
                field("facts", "Facts", 3, "What happened. Tab goes to the next field", required=True),
                field("obligation", "Obligation", 1, "Which one the member broke", required=True),
                field("positions", "Agreed limits", 1, "Optional: limits and positions beyond the record"),
                field("orders", "Orders", 1, "Optional: orders affected beyond the record"),
            ],
            fixed={"stop": record.stop, "expected_version": record.version},
            describe=lambda _: [],
            done=show_record,
        )
        self._record = [Heading("From the record"), *_record_blocks(record)]

    def body(self) -> Sequence[Block]:
        return [*super().body(), *self._record]


class RecordDialog(Viewer):
    def __init__(self, shell: Shell, record: Documentation) -> None:
        written: list[Block] = []
        for title, text in record.written().items():
            written += [Heading(title), text]
        missing = Span(f"The facts are still to be added, by the end of {record.due_on}.", "warn")
        blocks: list[Block] = [*(written or [missing]), Heading("From the record"), *_record_blocks(record)]
        super().__init__(shell, f"Stop {record.stop} of {record.member}: {record.status}", blocks, width=110)
        self._record = record

    def press(self, key: str) -> None:
        shell, record = self.shell, self._record
        if key == "e" and _may_write(shell, record):
            shell.close(self)
            shell.open(StatementDialog(shell, record))
        elif key == "E":
            name = f"stop-{record.stop}-{record.member}.html"
            shell.open(
                FileDialog(shell, "Export the printable page", self._export, initial=name, saving=True)
            )
        else:
            super().press(key)

    async def _export(self, path: Path, _: Progress) -> None:
        from formats.files import write_bytes

        write_bytes(path, await ReportsApi(self.shell.client).documentation_page(self._record.stop))
        self.shell.close(self)
        self.shell.say(f"Wrote {path}. Open it in a browser to print it.")

    def hints(self) -> Sequence[Hint]:
        edit: list[Hint] = [("e", "edit")] if _may_write(self.shell, self._record) else []
        return [("E", "export page"), *edit, *super().hints()]


def _record_blocks(record: Documentation) -> Iterator[Block]:
    standing, orders = record.standing, record.deleted_orders
    yield from (Pair(label, text) for label, text in record.summary().items())
    more = " …" if len(orders) > SHOWN_ORDERS else ""
    yield Pair("Orders", [record.deletion, Span(f" {' '.join(orders[:SHOWN_ORDERS])}{more}", "muted")])
    yield Pair("Positions", standing.positions_in_words(SHOWN_ORDERS))
    for risk_type, value in standing.values.items():
        yield Pair(risk_type.value, amount(value, standing.currency))
    yield ""
    rows = [
        [
            f"{limit.risk_type} level {limit.level}",
            limit.maintainer,
            amount(limit.amount, limit.currency),
            Span("BREACHED", "bad") if limit.breached else "",
        ]
        for limit in standing.limits
    ]
    yield Grid(rows, "llr", ["ARP limit", "Set by", "Amount", ""]) if rows else "No ARP limit was set."
