"""Running verbs in this process, against a world."""

from functools import partial

from typer.testing import CliRunner

from api_client import Client
from cli.main import app


def riskdesk(*arguments, input=None, **environment):
    """The result has `exit_code`, `stdout` and `stderr`."""
    return CliRunner().invoke(
        app,
        list(map(str, arguments)),
        input=input,
        env=environment,
        catch_exceptions=False,
        prog_name="riskdesk",
    )


def riskdesk_on(world, monkeypatch):
    """Gives `run(user, *arguments)`. With no user, there is no token."""
    monkeypatch.setattr("api_client.profiles.Client", partial(Client, transport=world.transport))

    def run(user, *arguments, input=None):
        return riskdesk(
            *arguments,
            input=input,
            RISKDESK_URL="http://localhost",
            RISKDESK_TOKEN=user and world[user].token,
        )

    return run
