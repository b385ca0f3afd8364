"""The gateway as a process of its own, and users of the server."""

import re
import socket
import subprocess
from pathlib import Path

from api_client import Client
from tests.support.process import RISKDESK, environment

LOOPBACK = "127.0.0.1"
CONFIG = """
store = "gateway.db"
listen = {{ port = {port}, comp_id = "RISKDESK" }}
venue = {{ port = {venue_port}, comp_id = "ALPFR", target_comp_id = "VENUE", reconnect_seconds = 0.2 }}
clients = [{{ comp_id = "NOVLO1", member = "NOVLO" }}]
"""


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as probe:
        return probe.getsockname()[1]


async def logged_in(url: str, user: str) -> Client:
    client = Client(url, timeout=60)
    await client.login(user, "demo")
    return client


class GatewayProcess:
    """Its log goes to `gateway.log` in the folder."""

    def __init__(self, folder: Path, url: str, token: str, venue_port: int, more: str = "") -> None:
        self.folder, self.port = folder, free_port()
        self._environment = environment(RISKDESK_URL=url, RISKDESK_TOKEN=token)
        (folder / "gateway.toml").write_text(CONFIG.format(port=self.port, venue_port=venue_port) + more)
        self.start()

    def start(self) -> None:
        with (self.folder / "gateway.log").open("a") as log:
            command = [*RISKDESK, "gateway", "--config", str(self.folder / "gateway.toml")]
            self.process = subprocess.Popen(command, env=self._environment, stderr=log)

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def errors(self) -> list[str]:
        return re.findall(r".*(?:ERROR|Traceback|Not booked).*", (self.folder / "gateway.log").read_text())
