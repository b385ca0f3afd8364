"""Opens what a gateway needs, runs it, and shuts it down in good order."""

import asyncio
import logging
import os
import socket
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, closing

from api_client import Refused, Unreachable
from api_client.lean_client import LeanClient
from domain.errors import Invalid, Unavailable
from gateway.config import Address
from gateway.fix.acceptor import listen
from gateway.fix.clock import Clock
from gateway.fix.store import Store, StoreError
from gateway.loading import Setup
from gateway.monitor import Monitor
from gateway.risk.link import ANSWER_SECONDS
from gateway.service import Gateway
from gateway.status import Reporter

log = logging.getLogger("riskdesk.gateway")


@asynccontextmanager
async def running(setup: Setup, server: LeanClient) -> AsyncIterator[int | None]:
    """Gives the port on which clients connect. If the gateway fails, the block is ended with its error."""
    config = setup.config
    server.timeout = ANSWER_SECONDS
    await _check_token(server)
    async with AsyncExitStack() as stack:
        try:
            store = stack.enter_context(closing(Store(setup.store)))
        except StoreError as error:
            raise Invalid("gateway_store", str(error)) from None
        listener = stack.enter_context(_listen(config.listen)) if config.listen and config.clients else None
        gateway = stack.enter_context(closing(Gateway(setup, server, store, Clock())))
        reporter = Reporter(gateway)
        if config.monitor:
            monitor = await asyncio.start_server(
                Monitor(gateway, reporter).answer, sock=_listen(config.monitor)
            )
            stack.callback(monitor.close)
            log.info("Health and metrics are at %s", _address(monitor.sockets[0].getsockname()))
        if listener:
            log.info("Gateway %s listens for FIX at %s", setup.name, _address(listener.getsockname()))
        try:
            async with asyncio.TaskGroup() as group:
                tasks = [group.create_task(each) for each in (gateway.run(listener), reporter.run())]
                yield listener.getsockname()[1] if listener else None
                await gateway.log_out()
                store.commit()
                await reporter.report()
                for task in tasks:
                    task.cancel()
        except BaseExceptionGroup as errors:
            first: BaseException = errors
            while isinstance(first, BaseExceptionGroup):
                first = first.exceptions[0]
            raise (
                Unavailable("gateway_store", str(first)) if isinstance(first, StoreError) else first
            ) from None


async def _check_token(server: LeanClient) -> None:
    """A wrong token stops the start. A server that is away does not: cancels and reports must pass."""
    try:
        caller = await server.me()
    except Unreachable as error:
        log.warning("%s. Until it answers, new orders are refused.", str(error).rstrip("."))
        return
    if not caller.is_feed:
        message = f"The token is {caller.user}'s, who does not have the Gateway role."
        raise Refused(403, {"code": "not_a_gateway", "detail": message})


def _listen(address: Address) -> socket.socket:
    try:
        return listen(address.host, address.port)
    except OSError as error:
        cause = error.strerror if isinstance(error, socket.gaierror) else os.strerror(error.errno or 0)
        raise Invalid("cannot_listen", f"Cannot listen on {address.host}:{address.port}: {cause}") from None


def _address(name: tuple[str, int]) -> str:
    return f"[{name[0]}]:{name[1]}" if ":" in name[0] else f"{name[0]}:{name[1]}"
