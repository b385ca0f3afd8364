"""The checks of `riskdesk doctor`. None of them shows a token or a password."""

import locale
import os
import shutil
import sys
from collections.abc import AsyncIterator
from contextlib import suppress
from datetime import UTC, datetime
from typing import Literal

from api_client import Client, ConfigError, Refused, RiskdeskError
from api_client.profiles import Profile, choose_profile
from api_client.tokens import TokenStore
from domain.base import Model
from domain.storage import Storage, in_gb
from domain.version import VERSION

CLOCK_TOLERANCE_SECONDS = 2


class Finding(Model):
    check: str
    result: Literal["ok", "warning", "failed"]
    detail: str


async def diagnose(name: str | None, url: str | None) -> AsyncIterator[Finding]:
    profile = client = None
    try:
        profile = choose_profile(name, url)
        client = profile.client()
        yield Finding(check="config", result="ok", detail=_described(profile))
    except ConfigError as error:
        yield Finding(check="config", result="failed", detail=str(error))
    yield _terminal()
    store = TokenStore(profile.url if profile else "")
    kept = await store.stored()
    if store.problem:
        yield Finding(
            check="keyring", result="warning", detail=f"{store.problem}, so the console asks at each start"
        )
    else:
        yield Finding(check="keyring", result="ok", detail=f"works, and holds {'a' if kept else 'no'} token")
    if client:
        async with client:
            async for finding in _server(client, await store.load()):
                yield finding


def _described(profile: Profile) -> str:
    parts = [
        profile.name and f"profile {profile.name}",
        profile.url,
        profile.environment,
        "read-only" if profile.read_only else "",
    ]
    return ", ".join(filter(None, parts))


def _terminal() -> Finding:
    term, (columns, lines), encoding = (
        os.environ.get("TERM", ""),
        shutil.get_terminal_size(),
        locale.getencoding(),
    )
    troubles = {
        "not a terminal, which only the console needs": not (sys.stdin.isatty() and sys.stderr.isatty()),
        "TERM cannot draw a screen": term in ("", "dumb"),
        "smaller than 80x24": columns < 80 or lines < 24,
        "not UTF-8, so use --ascii": encoding.lower().replace("-", "") != "utf8",
    }
    found = [trouble for trouble, present in troubles.items() if present]
    detail = "; ".join([f"{term or 'no TERM'}, {columns}x{lines}, {encoding}", *found])
    return Finding(check="terminal", result="warning" if found else "ok", detail=detail)


async def _server(client: Client, token: str | None) -> AsyncIterator[Finding]:
    try:
        sent = datetime.now(UTC)
        health = await client.health(write=False)
        round_trip = datetime.now(UTC) - sent
    except RiskdeskError as error:
        yield Finding(check="server", result="failed", detail=str(error))
        return
    milliseconds = round_trip.total_seconds() * 1000
    detail = f"Riskdesk {health.version}{', a demo' if health.demo else ''}, in {milliseconds:.0f} ms"
    same = health.version == VERSION
    yield Finding(
        check="server",
        result="ok" if same else "warning",
        detail=detail if same else f"{detail}; this is {VERSION}",
    )
    ahead = (sent + round_trip / 2 - health.now).total_seconds()
    yield Finding(
        check="clock",
        result="ok" if abs(ahead) <= CLOCK_TOLERANCE_SECONDS else "warning",
        detail=f"{abs(ahead):.1f} s {'ahead of' if ahead > 0 else 'behind'} the server",
    )
    try:
        await client.health()
    except RiskdeskError as error:
        yield Finding(check="database", result="failed", detail=str(error))
    client.token = token
    try:
        me = await client.me()
        yield Finding(check="login", result="ok", detail=f"{me.user} of {me.organisation}")
    except RiskdeskError as error:
        yield Finding(check="login", result="warning", detail=str(error) if token else "not logged in")
        return
    # A feed may not ask, and an older server does not know the question.
    with suppress(Refused):
        yield _storage(await client.get("/v1/storage", Storage))


def _storage(storage: Storage) -> Finding:
    parts = ["the database is running out of room"] if storage.is_low else []
    if storage.used_bytes is not None:
        parts.append(f"{in_gb(storage.used_bytes)} used")
        parts.append(
            "free space unknown, so set database_space_gb"
            if storage.free_bytes is None
            else f"{in_gb(storage.free_bytes)} free"
        )
    is_unwatched = storage.used_bytes is not None and storage.free_bytes is None
    result: Literal["ok", "warning"] = "warning" if storage.is_low or is_unwatched else "ok"
    return Finding(check="disk", result=result, detail=", ".join(parts) or "no shortage is known")
