"""Actions that switch panes, tabs and themes, show the help, and quit."""

from console.dialogs.prompt import CommandLine
from console.shell.actions import action
from console.shell.panes import find_panes
from console.shell.shell import Shell
from console.shell.table_view import TableView
from domain.errors import Invalid
from themes.theme import ThemeError, theme_names


def _add_pane_action(number: int, title: str) -> None:
    @action(f"pane-{number}", str(number), f"Show {title}", offline=True, rank=85)
    def show(shell: Shell) -> None:
        for pane in shell.panes:
            if pane.number == number:
                shell.show_pane(pane)


for _pane in find_panes():
    if _pane.number:
        _add_pane_action(_pane.number, _pane.title)


def _turn(shell: Shell, step: int) -> None:
    views = (
        [view for view in shell.views_of(shell.pane) if view.knows_past or not shell.state.as_of]
        if shell.view
        else []
    )
    if shell.view in views:
        shell.show_view(shell.pane, views[(views.index(shell.view) + step) % len(views)])


def _has_tabs(shell: Shell) -> bool:
    return shell.view is not None and len(shell.views_of(shell.pane)) > 1


@action(
    "next-tab", "tab", "Show the pane's next tab", offline=True, label="next tab", shown=_has_tabs, rank=10
)
def next_tab(shell: Shell) -> None:
    _turn(shell, 1)


@action("previous-tab", "shift+tab", "Show the pane's previous tab", offline=True, rank=85)
def previous_tab(shell: Shell) -> None:
    _turn(shell, -1)


@action("panel", "v", "Hide or show the details panel", offline=True, rank=80)
def toggle_details(shell: Shell) -> None:
    shell.show_details = not shell.show_details


@action("back", "escape", "Clear the filter or the marks, or return from the past", offline=True, rank=85)
def back(shell: Shell) -> None:
    view, state = shell.view, shell.state
    if isinstance(view, TableView) and (text := view.table.query.filter):
        view.ask(filter="")
        shell.keys.undo_escape_with(lambda: view.ask(filter=text))
    elif isinstance(view, TableView) and (marks := view.table.marks):
        view.clear_marks()
        shell.keys.undo_escape_with(lambda: view.table.marks.update(marks))
    elif moment := state.as_of:
        members = list(state.past_members.values())
        shell.show_past(None)
        shell.keys.undo_escape_with(lambda: shell.show_past(moment, members))


@action(
    "command",
    ":",
    "Type a command, or find a member, trader, product or order",
    offline=True,
    label="command",
    rank=81,
)
def command(shell: Shell) -> None:
    shell.open(CommandLine(shell))


@action("help", "? f1", "Explain the keys and the words on the screen", offline=True, label="help", rank=82)
def show_help(shell: Shell) -> None:
    from console.dialogs.help import help_viewer

    shell.open(help_viewer(shell))


@action("glossary", "", "Explain a word, or all of them", offline=True, usage="[WORD]", rank=82)
def explain_word(shell: Shell, argument: str) -> None:
    from console.dialogs.help import word_viewer

    shell.open(word_viewer(shell, argument))


@action(
    "theme",
    "",
    "Change the colours until you quit",
    offline=True,
    usage="NAME",
    complete=lambda shell, _: theme_names(shell.settings.own_themes),
    rank=80,
)
def theme(shell: Shell, argument: str) -> None:
    try:
        shell.host.use_theme(argument)
    except ThemeError as error:
        raise Invalid("bad_theme", str(error)) from None


@action("redraw", "ctrl+l", "Draw the whole screen again", offline=True, rank=85)
def redraw(shell: Shell) -> None:
    shell.host.paint_all()


@action("quit", "q ctrl+c ctrl+q", "Leave the console (:q). The plain key asks first", offline=True, rank=84)
def quit_console(shell: Shell, key: str) -> None:
    from console.dialogs.form import FormDialog

    if len(key) == 1:
        intro = ["Nobody will see new alerts on this screen."]
        shell.open(
            FormDialog(shell, "Leave Riskdesk?", [], lambda _: shell.host.exit(), intro=intro, verb="Leave")
        )
    else:
        shell.host.exit()
