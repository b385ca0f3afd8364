"""Saving the server's address under a name."""

import re
from urllib.parse import urlsplit

from api_client.profiles import Profile, read_profiles, save_profile
from console.dialogs.form import FormDialog, Values
from console.shell.shell import Shell
from domain.hosts import is_loopback
from widgets.fields import Choice, Field


def can_save_profile(shell: Shell) -> bool:
    """Only a console that was started with a bare address has a nameless environment."""
    return shell.sync is not None and not (shell.environment.name or shell.environment.restricted)


def _name(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,32}", text):
        raise ValueError("use up to 32 letters, digits, - and _")
    return text


class ProfileDialog(FormDialog):
    width = 68

    def __init__(self, shell: Shell) -> None:
        host = urlsplit(shell.client.url).hostname or ""
        fields = [
            Field("name", "Name", "local" if is_loopback(host) else host.partition(".")[0], parse=_name),
            Choice("production", "Used for", options={False: "trials or tests", True: "production"}),
        ]
        intro = [
            f"It saves you typing {shell.client.url}. It holds no password. Esc skips this.",
            "For a production server, the header shows PRODUCTION in red.",
        ]
        super().__init__(shell, "Save this server as a profile", fields, self._save, intro=intro, verb="Save")

    def _save(self, values: Values) -> None:
        shell, name = self.shell, values["name"]
        save_profile(Profile(url=shell.client.url, user=shell.state.me.user, **values))
        shell.say(
            f"Saved. Next time, run: riskdesk connect{'' if read_profiles()[1] == name else f' {name}'}"
        )
