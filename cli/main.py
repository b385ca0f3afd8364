"""Finds the verb that was asked for, imports that one alone, and turns errors into exit statuses."""

import importlib
import io
import os
import pkgutil
import sys
from typing import Any

import typer
from typer.core import TyperGroup

from cli import verbs
from cli.exits import Exit, explain


class Verbs(TyperGroup):
    def list_commands(self, ctx: Any) -> list[str]:
        return [module.name.replace("_", "-") for module in pkgutil.iter_modules(verbs.__path__)]

    def get_command(self, ctx: Any, cmd_name: str) -> Any:
        if cmd_name not in self.list_commands(ctx):
            return None
        verb: typer.Typer = importlib.import_module(f"{verbs.__name__}.{cmd_name.replace('-', '_')}").app
        verb._add_completion = False
        command = typer.main.get_command(verb)
        command.name = cmd_name
        return command

    def invoke(self, ctx: Any) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            # The reader, such as `head`, has had enough. Python must not try to flush to it again.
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
    version: bool = typer.Option(False, "--version", callback=_print_version, help="Print the version."),
) -> None:
    """A risk console for clearing houses and clearing firms. Try `riskdesk demo`."""


def main() -> None:
    # Data is UTF-8 whatever the locale, which under cron is often ASCII.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace")
    app(prog_name="riskdesk")
