"""A plain, synchronous client, so that the benchmark measures the server and not itself."""

import json
from contextlib import suppress
from http.client import HTTPConnection
from typing import Any
from urllib.parse import urlsplit

from api_client import new_key


class Api:
    def __init__(self, url: str, user: str, token: str = "") -> None:
        self.url, self.user, self.token = url, user, token
        self._connection = HTTPConnection(urlsplit(url).netloc, timeout=300)
        self.token = token or self.post("/v1/login", {"user": user, "password": "demo"})["token"]

    def __reduce__(self) -> tuple[Any, ...]:
        return Api, (self.url, self.user, self.token)

    def send(self, method: str, path: str, body: Any = None) -> tuple[int, bytes]:
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        content = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
        # The server may refuse a body before it has all been sent.
        with suppress(ConnectionError):
            self._connection.request(method, path, content, headers | {"Idempotency-Key": new_key()})
        response = self._connection.getresponse()
        return response.status, response.read()

    def get(self, path: str) -> bytes:
        status, answer = self.send("GET", path)
        assert status == 200, answer[:500]
        return answer

    def post(self, path: str, body: Any) -> Any:
        status, answer = self.send("POST", path, body)
        assert status < 300, answer[:500]
        return json.loads(answer)

    def do(self, type: str, **fields: Any) -> Any:
        return self.post("/v1/commands", {"type": type, **fields})

    def reconnect(self) -> None:
        self._connection.close()
