"""What the console is given when it starts: the app that shows it, its environment and its delays."""

from dataclasses import dataclass
from typing import Protocol

from api_client.tokens import TokenStore

DEMO_PASSWORD = "demo"


class Host(Protocol):
    """What the shell needs of the Textual app."""

    def paint_soon(self) -> None: ...
    def paint_next(self) -> None: ...
    def paint_all(self) -> None: ...
    def use_theme(self, name: str) -> None: ...
    def screen_text(self) -> str: ...
    def copy_to_clipboard(self, text: str) -> None: ...
    def ask_for_login(self, why: str = "") -> None: ...
    def ask_for_new_password(self) -> None: ...
    def bell(self) -> None: ...
    def crash(self, error: Exception) -> None: ...
    def exit(self) -> None: ...


class Market(Protocol):
    """The demo's simulated market."""

    paused: bool
    speed: float


@dataclass(frozen=True)
class Environment:
    name: str = ""
    production: bool = False
    read_only: bool = False
    # The user has no account of their own on this host, and must not reach its files.
    restricted: bool = False
    # In a demo the password of the cast is no secret, and is offered wherever one is asked for.
    demo: bool = False
    market: Market | None = None
    # Where the token of a new login is kept, and who is expected to log in.
    tokens: TokenStore | None = None
    user: str = ""


@dataclass(frozen=True)
class Delays:
    """The console's delays and polling, which tests turn off."""

    # How long typing must pause before the server is asked about it.
    debounce: float = 0.12
    # How long it must pause after a refusal before keys count again.
    pause: float = 0.35
    # How long keys wait for a view to load before they go ahead without it.
    timeout: float | None = 1.0
    # Whether `ServerSync` polls the server, or fetches only when `catch_up` is called.
    polling: bool = True
