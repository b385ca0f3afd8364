"""Finds the caller from the bearer token. Routes take `LoggedIn`, `Operator` or `Feed` as a parameter."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, Request

from backend.core.backend import Backend
from backend.core.session import Session
from backend.core.tokens import caller_of_token
from backend.core.transaction import Transaction
from backend.http.threads import in_reserved_thread
from domain.errors import Forbidden
from domain.identity import Caller
from domain.rights import Role


@dataclass(frozen=True)
class RequestContext:
    """The logged-in caller, and transactions in that caller's name."""

    backend: Backend
    caller: Caller
    token: str = field(repr=False)

    @contextmanager
    def reading(self) -> Iterator[Session]:
        with self.backend.reading(self.caller) as session:
            yield session

    @contextmanager
    def writing(self, *, urgent: bool = True) -> Iterator[Transaction]:
        with self.backend.writing(self.caller, urgent=urgent) as tx:
            # Rights may have been taken away while this waited for the lock.
            tx.caller = caller_of_token(tx, self.token)
            yield tx


def backend_of(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    return backend


def _identify(backend: Backend, token: str) -> RequestContext:
    with backend.reading() as session:
        return RequestContext(backend, caller_of_token(session, token), token)


def token_of(request: Request) -> str:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


async def _logged_in(request: Request) -> RequestContext:
    context = await in_reserved_thread("tokens", lambda: _identify(backend_of(request), token_of(request)))
    request.state.user, request.state.organisation = context.caller.user, context.caller.organisation
    return context


async def _ready(request: Request) -> RequestContext:
    context = await _logged_in(request)
    if context.caller.must_change_password:
        raise Forbidden("password_change_required", "Change your first password before anything else.")
    if context.caller.must_enrol:
        raise Forbidden("enrolment_required", "Enrol a second factor before anything else: `riskdesk enrol`.")
    return context


async def operator_of(request: Request) -> RequestContext:
    context = await _ready(request)
    if context.caller.is_feed:
        raise Forbidden("feed_only", "A feed may post figures and orders, and nothing else.")
    return context


async def feed_of(request: Request) -> RequestContext:
    """Looks a token up only once: a feed only writes, and `writing` checks the token each time."""
    known: dict[str, RequestContext] = backend_of(request).memory.setdefault(feed_of, {})
    context = known.get(token_of(request)) or await _ready(request)
    if not context.caller.is_feed:
        raise Forbidden("not_a_feed", "Only a feed or a gateway may do this.")
    known[context.token], request.state.user = context, context.caller.user
    return context


async def sender_of_large_body(request: Request, *, is_bulk: bool) -> Caller:
    """Refuses, before the body is read, a caller whom no route would let send so much."""
    feed: RequestContext | None = backend_of(request).memory.get(feed_of, {}).get(token_of(request))
    caller = (await operator_of(request) if is_bulk else feed or await _ready(request)).caller
    if not (caller.is_feed or any(caller.levels.values())):
        raise Forbidden("privilege_missing", f"{caller.user} may only read.")
    return caller


async def data_feed_of(request: Request) -> RequestContext:
    context = await feed_of(request)
    if Role.FEED not in context.caller.roles:
        raise Forbidden(
            "not_a_feed", "A gateway may post orders and follow their deletions, and nothing else."
        )
    return context


# Anyone with a token, even one who must still change their password or enrol a second factor.
LoggedIn = Annotated[RequestContext, Depends(_logged_in)]
Operator = Annotated[RequestContext, Depends(operator_of)]
Feed = Annotated[RequestContext, Depends(data_feed_of)]
# A gateway, or a feed that acts as one.
GatewayUser = Annotated[RequestContext, Depends(feed_of)]
