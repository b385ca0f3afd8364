"""Sends alerts to the webhook: one signed request per event, in order, retried until it is confirmed."""

import asyncio
import hmac
import logging
from collections.abc import Iterator
from datetime import timedelta

import httpx
from fastapi.concurrency import run_in_threadpool
from pydantic_core import to_json

from backend.core.backend import Backend
from backend.core.hooks import gives_notices, service
from backend.core.session import Session
from backend.features.events.queries import read_page
from backend.features.notifications import delivery
from domain.board import Notice
from domain.events import Event, EventQuery

log = logging.getLogger("riskdesk.webhook")

RECEIVER = "webhook"
EVENT_TYPES = ["limit_breached", "member_halted"]
BATCH = 100
ANSWER_SECONDS = 10
LOOK_AGAIN_SECONDS = 1


@service
async def send_alerts(backend: Backend) -> None:
    if not backend.settings.webhook_url:
        return
    await run_in_threadpool(delivery.open_queue, backend, RECEIVER, backend.clock())
    # No proxy from the environment and no redirect: only the settings say where events go.
    async with httpx.AsyncClient(
        verify=backend.settings.webhook_trust(), trust_env=False, timeout=None
    ) as client:
        while True:
            notifications = backend.notifier.notifications
            if not await send_due(backend, client):
                await backend.notifier.wait(notifications, LOOK_AGAIN_SECONDS)


async def send_due(backend: Backend, client: httpx.AsyncClient) -> bool:
    """Returns False if nothing is due, or if another server holds the lease."""
    lease = await run_in_threadpool(take_lease, backend)
    if lease is None:
        return False
    delivered, error = None, None
    for event in lease.due:
        if error := await _send(backend, client, event, lease.log_id):
            log.warning("the webhook failed and is tried again", extra={"seq": event.seq, "cause": error})
            break
        delivered = event.seq
        if backend.clock() + timedelta(seconds=ANSWER_SECONDS) >= lease.until:
            break
    await run_in_threadpool(delivery.release_lease, backend, lease, delivered, error)
    return True


def take_lease(backend: Backend) -> delivery.Lease[list[Event]] | None:
    def due(session: Session, delivered: int) -> list[Event]:
        return read_page(session, EventQuery(type=EVENT_TYPES, after=delivered, limit=BATCH)).items

    return delivery.take_lease(backend, RECEIVER, due)


@gives_notices
def webhook_fails(session: Session) -> Iterator[Notice]:
    is_concerned = session.settings.webhook_url and session.caller.is_house
    if is_concerned and (cause := delivery.lasting_failure(session, RECEIVER)):
        yield Notice(text=f"webhook fails: {cause}")


async def _send(backend: Backend, client: httpx.AsyncClient, event: Event, log_id: str) -> str | None:
    """Returns the cause of a failure, or None. It never quotes the address, which may hold a token."""
    url, secret = backend.settings.webhook_url, backend.settings.webhook_secret
    assert url and secret, "the settings take both or neither"
    # The ID is in the body too, because the signature covers no header but the timestamp.
    body = to_json(event.model_dump(mode="json") | {"log_id": log_id})
    sent = str(int(backend.clock().timestamp()))
    signature = hmac.new(secret.get_secret_value().encode(), f"{sent}.".encode() + body, "sha256")
    headers = {
        "Content-Type": "application/json",
        "Riskdesk-Log-Id": log_id,
        "Riskdesk-Seq": str(event.seq),
        "Riskdesk-Timestamp": sent,
        "Riskdesk-Signature": f"sha256={signature.hexdigest()}",
    }
    try:
        # Streamed, so that the answer's body is never read, however long it is.
        async with (
            asyncio.timeout(ANSWER_SECONDS),
            client.stream("POST", url, content=body, headers=headers) as response,
        ):
            return None if response.is_success else f"HTTP {response.status_code}"
    except TimeoutError:
        return f"no answer in {ANSWER_SECONDS} s"
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        return "certificate not trusted" if "CERTIFICATE_VERIFY" in str(error) else type(error).__name__
