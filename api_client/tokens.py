"""Keeps a server's token in the system's keyring, or nowhere. It never goes to disk as plain text."""

import asyncio
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from api_client.prompts import refusing_prompts, terminal_restored_on_timeout

SERVICE = "riskdesk"
PATIENCE_SECONDS = 2.0


class TokenStore:
    """No method raises or hangs. After a failure, `problem` says what is wrong with the keyring."""

    def __init__(self, url: str, *, patience: float = PATIENCE_SECONDS) -> None:
        self.problem: str | None = None
        self._account = url.rstrip("/")
        self._patience = patience

    async def load(self) -> str | None:
        """`RISKDESK_TOKEN` wins."""
        return os.environ.get("RISKDESK_TOKEN", "").strip() or await self.stored()

    async def stored(self) -> str | None:
        token: str | None = await self._ask(lambda keyring: keyring.get_password(SERVICE, self._account))
        return token

    async def save(self, token: str) -> bool:
        await self._ask(lambda keyring: keyring.set_password(SERVICE, self._account, token))
        return self.problem is None

    async def forget(self) -> None:
        if await self.stored():
            await self._ask(lambda keyring: keyring.delete_password(SERVICE, self._account))

    async def _ask(self, question: Callable[[Any], Any]) -> Any:
        if self.problem:
            return None
        answer: Future[Any] = Future()
        answer.set_running_or_notify_cancel()

        def work() -> None:
            try:
                with refusing_prompts():
                    result = question(_safe_keyring())
                answer.set_result(result)
            except Exception as error:  # Each backend fails in its own way.
                answer.set_exception(error)

        try:
            with terminal_restored_on_timeout():
                # A daemon thread, because one from a pool that hangs would keep the program from ending.
                threading.Thread(target=work, name="keyring", daemon=True).start()
                return await asyncio.wait_for(asyncio.wrap_future(answer), self._patience)
        except Exception as error:
            self.problem = _PROBLEMS.get(type(error).__name__, f"the keyring failed ({type(error).__name__})")
        return None


class PlainTextKeyring(Exception):
    pass


_PROBLEMS = {
    "TimeoutError": "the keyring does not answer",
    "NoKeyringError": "there is no keyring on this host",
    "KeyringLocked": "the keyring is locked",
    "KeyringPrompts": "the keyring would ask for a password of its own",
    "PlainTextKeyring": "the only keyring would store it as plain text",
}


def _safe_keyring() -> Any:
    import keyring
    from keyring.errors import NoKeyringError

    chosen = keyring.get_keyring()
    for each in getattr(chosen, "backends", [chosen]):
        if type(each).__module__ == "keyring.backends.null":
            raise NoKeyringError
        if "plaintext" not in type(each).__name__.lower():
            return each
    raise PlainTextKeyring
