"""Finds the verb that was asked for, imports that one alone, and turns errors into exit statuses."""

import gc
import io
import os
import pkgutil
import sys
from functools import cache
from importlib import import_module
from typing import Any

import typer
from typer.core import TyperGroup

from cli import features
from cli.shared.audience import Audience
from formats.reading import reading


@cache
def find_verbs() -> dict[str, tuple[Audience, str]]:
    """Each verb's audience and module, in the order of the help."""
    verbs: dict[str, tuple[Audience, str]] = {}
    for feature in pkgutil.iter_modules(features.__path__, f"{features.__name__}."):
        for audience, names in import_module(feature.name).VERBS.items():
            for name in names:
                assert name not in verbs, f"Two features have the verb {name}."
                verbs[name] = audience, f"{feature.name}.{name.replace('-', '_')}"
    return {name: verbs[name] for audience in Audience for name in verbs if verbs[name][0] == audience}


def _load(name: str) -> typer.Typer:
    module = import_module(name)
    verb: typer.Typer = getattr(module, "app", None) or typer.Typer()
    if not hasattr(module, "app"):
        verb.command()(getattr(module, name.rpartition(".")[2]))
    verb._add_completion = False
    return verb


class Verbs(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return list(find_verbs())

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in find_verbs():
            return None
        audience, module = find_verbs()[cmd_name]
        command: Any = typer.main.get_command(_load(module))
        command.name, command.rich_help_panel = cmd_name, audience.value
        return command

    def invoke(self, ctx: Any) -> Any:
        from cli.shared.exits import Exit, explain

        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # The reader, such as `head`, has closed the pipe. Python must not try to flush to it again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            raise typer.Exit(Exit.DONE) from None
        except Exception as error:
            status = explain(error)
            if status is None:
                raise
            raise typer.Exit(status) from None


# A pretty traceback would print local variables, and one of them may be a password.
app = typer.Typer(cls=Verbs, no_args_is_help=True, pretty_exceptions_enable=False)


def _print_version(asked: bool) -> None:
    if asked:
        from domain.version import VERSION

        typer.echo(f"riskdesk {VERSION}")
        raise typer.Exit


@app.callback()
def riskdesk(
    context: typer.Context,
    version: bool = typer.Option(False, "--version", callback=_print_version, help="Print the version."),
    skip_hidden_rows: bool = typer.Option(
        False,
        "--skip-hidden-rows",
        envvar="RISKDESK_SKIP_HIDDEN_ROWS",
        help="Leave out the rows of a workbook that are hidden or filtered away.",
    ),
) -> None:
    """A risk console for clearing houses and clearing firms. Try `riskdesk demo`."""
    from cli.shared.output import warn

    if not gc.isenabled():
        gc.freeze()
        gc.enable()
    context.with_resource(reading(warn=warn, skip_hidden_rows=skip_hidden_rows))


def main() -> None:
    # Data is UTF-8 whatever the locale, which under cron is often ASCII.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    # Importing a verb makes many objects and no garbage. `riskdesk` turns it on again before the verb runs.
    gc.disable()
    app(prog_name="riskdesk")
