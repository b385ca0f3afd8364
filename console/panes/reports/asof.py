"""Showing the console as of an earlier time."""

from console.shell.actions import action
from console.shell.shell import Shell
from console.wording import day_and_clock
from domain.asof import FORMS, parse_moment
from domain.errors import Invalid, NotFound


@action(
    "asof", "", "Show members, limits and TSLs as they stood then, read-only", usage="[TIME|now]", rank=55
)
async def as_of(shell: Shell, argument: str) -> None:
    if argument.lower() == "now":
        shell.show_past(None)
    elif argument:
        await _show(shell, argument)
    else:
        _ask(shell)


async def _show(shell: Shell, text: str) -> None:
    moment = parse_moment(text, shell.state.now)
    members = await shell.client.members(as_of=moment)
    if not members:
        raise NotFound("too_early", f"No member in your view existed yet on {day_and_clock(moment)}.")
    shell.show_past(moment, members)
    if shell.view is None:
        shell.show_pane(shell.panes[0])


def _ask(shell: Shell) -> None:
    from console.dialogs.form import FormDialog
    from widgets.fields import Field

    def checked(text: str) -> str:
        try:
            parse_moment(text, shell.state.now)
        except Invalid as error:
            raise ValueError(error.message) from None
        return text

    def echo(text: str) -> str:
        return day_and_clock(parse_moment(text, shell.state.now))

    fields = [Field("time", "Time", parse=checked, echo=echo)]
    intro = ["In Frankfurt time, such as", FORMS]
    shell.open(
        FormDialog(shell, "As of", fields, lambda got: _show(shell, got["time"]), intro=intro, verb="Show")
    )
