"""The simulator. It posts through the real feed routes, as the user `feed`."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Sequence
from datetime import timedelta
from random import Random
from typing import Any

import httpx
from fastapi import FastAPI
from fastapi.concurrency import run_in_threadpool

from backend.core.backend import Backend
from backend.core.tokens import issue_token

log = logging.getLogger("riskdesk.market")

# Runs once for each second of the market.
Step = Callable[["Market"], Awaitable[None]]


class Market:
    def __init__(self, backend: Backend, app: FastAPI, steps: Sequence[Step], seed: int) -> None:
        self.backend = backend
        self.steps = steps
        self.seed = seed
        # The simulated time. `paused` and `speed` affect only this, not the backend's clock.
        self.second = 0
        self.paused = False
        self.speed = 1.0
        # For steps that remember something from one second to the next.
        self.memory: dict[str, Any] = {}
        self._transport = httpx.ASGITransport(app)
        self._token = ""

    def random(self, purpose: str) -> Random:
        """The same draws for the same seed, purpose and second."""
        return Random(f"{self.seed} {purpose} {self.second}")

    async def post(self, path: str, body: dict[str, Any]) -> dict[str, Any] | None:
        """None if it was refused, as it is after an administrator has disabled the feed."""
        self._token = self._token or await run_in_threadpool(self._log_in)
        headers = {"Authorization": f"Bearer {self._token}"}
        request = httpx.Request("POST", f"http://offline{path}", json=body, headers=headers)
        response = await self._transport.handle_async_request(request)
        await response.aread()
        if response.is_error:
            log.info("the market's post was refused", extra={"path": path, "status": response.status_code})
            self._token = ""
            return None
        answer: dict[str, Any] = response.json()
        return answer

    async def step(self, seconds: int = 1) -> None:
        for _ in range(seconds):
            self.second += 1
            for step in self.steps:
                await step(self)

    async def run(self, backend: Backend) -> None:
        clock = asyncio.get_running_loop().time
        began = clock()
        while self.steps:
            await asyncio.sleep(max(began + 1 / self.speed - clock(), 0.001))
            began = clock()
            if not self.paused:
                await self.step()

    def _log_in(self) -> str:
        with self.backend.writing(urgent=False) as tx:
            return issue_token(tx, "feed", timedelta(hours=tx.settings.login_hours))[0]
