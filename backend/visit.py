"""What a route is handed: the logged-in caller, and transactions in that caller's name."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, Request
from fastapi.concurrency import run_in_threadpool

from backend.desk import Desk
from backend.logins.tokens import caller_of_token
from backend.session import Session
from backend.transaction import Transaction
from domain.errors import Forbidden
from domain.identity import Caller


@dataclass(frozen=True)
class Visit:
    desk: Desk
    caller: Caller
    token: str = field(repr=False)

    @contextmanager
    def reading(self) -> Iterator[Session]:
        with self.desk.reading(self.caller) as session:
            yield session

    @contextmanager
    def writing(self, *, urgent: bool = True) -> Iterator[Transaction]:
        with self.desk.writing(self.caller, urgent=urgent) as tx:
            # Rights may have been taken away while this waited for the lock.
            tx.caller = caller_of_token(tx, self.token)
            yield tx


def desk_of(request: Request) -> Desk:
    desk: Desk = request.app.state.desk
    return desk


def _identify(desk: Desk, token: str) -> Visit:
    with desk.reading() as session:
        return Visit(desk, caller_of_token(session, token), token)


def token_of(request: Request) -> str:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


async def _logged_in(request: Request) -> Visit:
    visit = await run_in_threadpool(_identify, desk_of(request), token_of(request))
    request.state.user = visit.caller.user
    return visit


async def _ready(request: Request) -> Visit:
    visit = await _logged_in(request)
    if visit.caller.must_change_password:
        raise Forbidden("password_change_required", "Change your first password before anything else.")
    return visit


async def operator_of(request: Request) -> Visit:
    visit = await _ready(request)
    if visit.caller.is_feed:
        raise Forbidden("feed_only", "A feed may post figures and orders, and nothing else.")
    return visit


async def feed_of(request: Request) -> Visit:
    """A feed only writes, and `writing` checks its token each time. So here, once is enough."""
    known: dict[str, Visit] = desk_of(request).memory.setdefault(feed_of, {})
    visit = known.get(token_of(request)) or await _ready(request)
    if not visit.caller.is_feed:
        raise Forbidden("not_a_feed", "Only a user with the Feed role may post figures and orders.")
    known[visit.token], request.state.user = visit, visit.caller.user
    return visit


# Anyone with a token, even one whose password must still be changed.
LoggedIn = Annotated[Visit, Depends(_logged_in)]
Operator = Annotated[Visit, Depends(operator_of)]
Feed = Annotated[Visit, Depends(feed_of)]
