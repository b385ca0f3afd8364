"""Receives Riskdesk's webhook on loopback, checks the signature and prints each event once.

Run it as: WEBHOOK_SECRET=... python examples/webhook_receiver.py 8900
"""

import hmac
import json
import os
import sys
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import Any

SECRET = os.environ["WEBHOOK_SECRET"].encode()
MAX_AGE_SECONDS = 300


class Receiver(BaseHTTPRequestHandler):
    log_id, last_seq = "", 0

    def do_POST(self) -> None:
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        genuine = self.is_genuine(body)
        if genuine:
            self.take(json.loads(body))
        self.send_response(204 if genuine else 401)
        self.end_headers()

    def take(self, event: dict[str, Any]) -> None:
        # A restore changes the log's ID, and numbers that were seen before then stand for new events.
        if event["log_id"] != Receiver.log_id or event["seq"] > Receiver.last_seq:
            print(event["seq"], event["type"], event["member"], event["text"], flush=True)
            Receiver.log_id, Receiver.last_seq = event["log_id"], event["seq"]

    def is_genuine(self, body: bytes) -> bool:
        sent = self.headers.get("Riskdesk-Timestamp", "")
        expected = "sha256=" + hmac.digest(SECRET, f"{sent}.".encode() + body, "sha256").hex()
        signed = hmac.compare_digest(expected.encode(), self.headers.get("Riskdesk-Signature", "").encode())
        return signed and abs(time.time() - int(sent)) < MAX_AGE_SECONDS


if __name__ == "__main__":
    HTTPServer(("127.0.0.1", int(sys.argv[1])), Receiver).serve_forever()
