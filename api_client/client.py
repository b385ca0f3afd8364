"""Logins, commands, members and events. Each further feature has a class of its own over this client."""

import asyncio
import logging
import uuid
from collections.abc import AsyncIterator, Callable, Iterable, Mapping
from datetime import datetime
from typing import Any
from urllib.parse import quote

from api_client.errors import LogRestored, Unreachable
from api_client.transport import Connection
from domain.admin.second_factor import Enrolment
from domain.admin.views import MaximumView, UserView
from domain.arp.figures import Figures, FiguresTaken
from domain.arp.views import LimitView, MemberView
from domain.base import Items
from domain.board import Board, Health
from domain.commands import Command, Outcome, Request, RequestDetails
from domain.events import Event, EventPage
from domain.identity import Caller, Login

log = logging.getLogger("riskdesk.client")

FOLLOW_WAIT_SECONDS = 20
RETRY_SECONDS = 1


def new_key() -> str:
    """An idempotency key. Keep it for as long as the outcome of its write is unknown."""
    return uuid.uuid4().hex


class Client(Connection):
    async def health(self, *, write: bool = True) -> Health:
        """Raises `Unreachable` if the database cannot be read or, with `write`, written."""
        return await self.get("/healthz", Health, write=None if write else False)

    async def login(self, user: str, password: str, code: str | None = None) -> Login:
        """Later calls use the new token. A user who has a second factor needs its `code`."""
        login = await self.post("/v1/login", _credentials(user, password, code), Login, writes=False)
        self.token = login.token
        return login

    async def logout(self) -> None:
        await self.post("/v1/logout", {}, Outcome, writes=False)
        self.token = None

    async def change_password(self, password: str, new_password: str) -> None:
        """Allowed to a read-only client too, which could not get past a first login otherwise."""
        await self.post(
            "/v1/password", {"password": password, "new_password": new_password}, Outcome, writes=False
        )

    async def start_enrolment(self, password: str) -> Enrolment:
        """The key for an authenticator app. It applies after `finish_enrolment`."""
        return await self.post("/v1/second-factor/start", {"password": password}, Enrolment, writes=False)

    async def finish_enrolment(self, code: str) -> None:
        await self.post("/v1/second-factor/finish", {"code": code}, Outcome, writes=False)

    async def me(self) -> Caller:
        return await self.get("/v1/me", Caller)

    async def preview(self, command: Command | Mapping[str, Any], *, timeout: float | None = None) -> Outcome:
        """What the command would do, as if approved. Nothing is recorded."""
        return await self.post(
            "/v1/commands", _body(command), Outcome, writes=False, timeout=timeout, preview=True
        )

    async def submit(
        self, command: Command | Mapping[str, Any], *, key: str | None = None, timeout: float | None = None
    ) -> Outcome:
        return await self.post("/v1/commands", _body(command), Outcome, key=key or new_key(), timeout=timeout)

    async def requests(self, *, include_decided: bool = False) -> list[Request]:
        return (await self.get("/v1/requests", Items[Request], all=include_decided)).items

    async def request_details(self, request_id: str) -> RequestDetails:
        return await self.get(_request_path(request_id), RequestDetails)

    async def approve(
        self,
        request_id: str,
        *,
        user: str | None = None,
        password: str | None = None,
        code: str | None = None,
        key: str | None = None,
        timeout: float | None = None,
    ) -> Outcome:
        """As the approver, or as the requester with the approver's `user`, `password` and any `code`."""
        body = {} if user is None else _credentials(user, password, code)
        return await self.post(
            f"{_request_path(request_id)}/approve", body, Outcome, key=key or new_key(), timeout=timeout
        )

    async def reject(self, request_id: str, *, reason: str | None = None, key: str | None = None) -> Outcome:
        return await self.post(
            f"{_request_path(request_id)}/reject", {"reason": reason}, Outcome, key=key or new_key()
        )

    async def withdraw(self, request_id: str, *, key: str | None = None) -> Outcome:
        return await self.post(f"{_request_path(request_id)}/withdraw", {}, Outcome, key=key or new_key())

    async def board(
        self, since: int = 0, *, as_of: datetime | None = None, timeout: float | None = None
    ) -> Board:
        return await self.get("/v1/board", Board, since=since, as_of=as_of, timeout=timeout)

    async def members(self, *, as_of: datetime | None = None) -> list[MemberView]:
        return (await self.get("/v1/members", Items[MemberView], as_of=as_of)).items

    async def member(self, member: str, *, as_of: datetime | None = None) -> MemberView:
        return await self.get(f"/v1/members/{quote(member, safe='')}", MemberView, as_of=as_of)

    async def arp_limits(
        self, member: str | None = None, *, as_of: datetime | None = None
    ) -> list[LimitView]:
        return (await self.get("/v1/arp/limits", Items[LimitView], member=member, as_of=as_of)).items

    async def post_figures(self, items: Iterable[Figures | Mapping[str, Any]]) -> FiguresTaken:
        return await self.post("/v1/figures", {"items": list(items)}, FiguresTaken)

    async def events(
        self, after: int = 0, *, wait: float = 0, timeout: float | None = None, **query: Any
    ) -> EventPage:
        """`query` takes the other fields of `domain.events.EventQuery`."""
        timeout = timeout or self.timeout + wait
        return await self.get("/v1/events", EventPage, after=after, wait=wait, timeout=timeout, **query)

    async def follow(
        self,
        after: int = 0,
        *,
        log_id: str | None = None,
        on_trouble: Callable[[Unreachable], None] | None = None,
        on_restore: Callable[[LogRestored], object] = log.warning,
        **query: Any,
    ) -> AsyncIterator[Event]:
        """Yields every event once and in order, forever. In an outage it calls `on_trouble` and retries.

        After a restore it calls `on_restore`, and goes on with the first event that the restored log does not
        share with the old one. Numbers then come a second time, for other events.
        """
        told = False
        while True:
            try:
                page = await self.events(after, wait=FOLLOW_WAIT_SECONDS, log_id=log_id or None, **query)
            except LogRestored as restored:
                on_restore(restored)
                after, log_id = restored.next, restored.log_id
                continue
            except Unreachable as error:
                if on_trouble and not told:
                    on_trouble(error)
                told = True
                await asyncio.sleep(RETRY_SECONDS)
                continue
            told = False
            for event in page.items:
                yield event
            after, log_id = page.next, page.log_id

    async def users(self) -> list[UserView]:
        return (await self.get("/v1/users", Items[UserView])).items

    async def maxima(self) -> list[MaximumView]:
        return (await self.get("/v1/maxima", Items[MaximumView])).items


def _body(command: Command | Mapping[str, Any]) -> Mapping[str, Any]:
    return command.as_given() if isinstance(command, Command) else command


def _credentials(user: str, password: str | None, code: str | None) -> dict[str, str | None]:
    return {"user": user, "password": password} | ({"code": code} if code else {})


def _request_path(request_id: str) -> str:
    return f"/v1/requests/{quote(request_id, safe='')}"
