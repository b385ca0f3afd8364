"""Loading, opening, submitting and discarding drafts."""

from functools import partial
from pathlib import Path

from console.dialogs.command import CommandDialog
from console.dialogs.files import FileDialog, Progress
from console.dialogs.form import FormDialog, Values
from console.panes.tsl.actions import keeps_tsls
from console.panes.tsl.draft import DraftView
from console.panes.tsl.importing import draft_from_files
from console.panes.tsl.reference import CapacityListView, ProductsView, TradersView
from console.panes.tsl.view import TslView
from console.shell.actions import action
from console.shell.shell import Shell
from console.shell.view import View
from console.shell.viewer import Viewer
from console.wording import when
from domain.errors import Invalid
from domain.money import counted
from domain.tsl.commands import ApplyTslDraft
from domain.tsl.edits import Subject
from domain.tsl.queries import Window
from widgets.details import Block
from widgets.fields import Choice
from widgets.text import Span

_SUBJECTS: dict[type, Subject] = {
    TradersView: "users",
    ProductsView: "products",
    CapacityListView: "capacity",
}


def _is_open(shell: Shell) -> bool:
    return isinstance(shell.view, DraftView) and shell.view.draft is not None


def _is_outdated(shell: Shell) -> bool:
    return isinstance(shell.view, DraftView) and bool(shell.view.draft and shell.view.draft.outdated)


@action("draft", "", "Show a TSL draft and what it would change", usage="[ID]")
async def show_draft(shell: Shell, argument: str) -> None:
    view = DraftView.of(shell)
    if argument:
        await view.open((await view.api.draft(argument)).id)
    shell.go_to(DraftView)


@action(
    "import-tsl",
    "i",
    "Load a file as a draft",
    label="import",
    on=TslView,
    writes=True,
    shown=keeps_tsls,
    usage="[FILE]",
    rank=15,
)
def import_file(shell: Shell, view: View, argument: str) -> None:
    drafts = DraftView.of(shell)

    async def load(path: Path, progress: Progress) -> None:
        values = dialog.form.values
        steps = drafts.steps if values["extend"] else []
        paths, extends = {values["subject"]: path}, steps[-1] if steps else None
        draft = await draft_from_files(
            shell.client, paths, progress, extends=extends, replace=bool(values["replace"])
        )
        await drafts.open(*steps, draft.id)
        shell.go_to(DraftView)

    fields = [
        Choice(
            "subject", "Holds", _SUBJECTS.get(type(view)), options=["limits", "users", "products", "capacity"]
        ),
        Choice(
            "replace",
            "The rest",
            options={False: "stays", True: "is removed"},
            when=lambda values: values["subject"] == "limits",
            hint="The definitions that the file lacks, of each party that it names.",
        ),
        Choice(
            "extend",
            "Into",
            options={False: "a new draft", True: "the open draft"},
            when=lambda _: bool(drafts.steps),
        ),
    ]
    intro = ["CSV or xlsx. Nothing changes until you have seen the difference and submitted it."]
    dialog = FileDialog(shell, "Load a file as a draft", load, initial=argument, intro=intro, fields=fields)
    shell.open(dialog)


draft_action = partial(action, on=DraftView, writes=True, shown=_is_open)


@draft_action("submit-draft", "s", "Apply the draft, whole or not at all", label="submit", rank=10)
def submit(shell: Shell, view: DraftView) -> None:
    draft = view.require_draft()
    title = f"Apply the draft “{draft.name}”"
    shell.open(
        CommandDialog(shell, ApplyTslDraft, title, fixed={"draft": draft.id}, verb="Apply", dangerous=True)
    )


@action(
    "draft-edits",
    "e",
    "List the draft's edits and problems",
    label="edits",
    on=DraftView,
    shown=_is_open,
    rank=11,
)
async def list_edits(shell: Shell, view: DraftView) -> None:
    draft = view.require_draft()
    page = await view.api.draft_edits(draft.id, Window())
    blocks: list[Block] = [Span(f"✗ Row {each.row}: {each.cause}", "bad") for each in draft.problems[:1_000]]
    blocks += [Span(f"! {warning}", "warn") for warning in draft.warnings]
    blocks += [each.text for each in page.items]
    if more := page.total - len(page.items):
        blocks.append(Span(f"and {more:,} more: riskdesk tsl diff {draft.id} --edits", "muted"))
    shell.open(Viewer(shell, f"Edits of “{draft.name}”", blocks or ["It holds only what is so already."]))


@action(
    "refresh-draft",
    "r",
    "Accept an outdated draft's effect on today's data",
    label="refresh",
    on=DraftView,
    writes=True,
    shown=_is_outdated,
    rank=9,
)
async def refresh(view: DraftView) -> None:
    await view.open(*view.steps, (await view.api.refresh_draft(view.require_draft().id)).id)


@draft_action("undo-draft", "u", "Take back the last addition to the draft", label="undo", rank=12)
async def undo(view: DraftView) -> None:
    draft, earlier = view.require_draft(), view.steps[:-1]
    if not earlier:
        raise Invalid(
            "nothing_to_undo", "Nothing was added since the draft was opened. d discards all of it."
        )
    await view.api.discard_draft(draft.id, back_to=earlier[-1])
    await view.open(*earlier)


@draft_action("discard-draft", "d", "Throw the draft away", label="discard", rank=13)
def discard(shell: Shell, view: DraftView) -> None:
    draft = view.require_draft()

    async def throw_away(_: Values) -> None:
        await view.api.discard_draft(draft.id)
        await view.open()

    intro = [f"“{draft.name}” and its {counted(draft.rows, 'edit')} go for good. No limit changes."]
    shell.open(
        FormDialog(shell, "Discard the draft", [], throw_away, intro=intro, verb="Discard", dangerous=True)
    )


@action(
    "open-draft", "l", "Open another of your organisation's drafts", label="drafts", on=DraftView, rank=14
)
async def choose(shell: Shell, view: DraftView) -> None:
    options = {
        each.id: f"{each.name} · {each.created_by} · {when(each.created_at, shell.state.now)}"
        for each in await view.api.drafts()
    }
    if not options:
        raise Invalid("no_draft", "Your organisation has no stored draft.")
    fields = [
        Choice(
            "draft",
            "Draft",
            next(iter(options)),
            options={**options, "": "none: start afresh"},
            hint="← and → go through them.",
        )
    ]
    shell.open(
        FormDialog(
            shell,
            "Open a draft",
            fields,
            lambda values: view.open(*filter(None, [values["draft"]])),
            verb="Open",
        )
    )
