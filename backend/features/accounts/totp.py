"""Makes the keys for authenticator apps, and checks their codes."""

import hmac
from datetime import datetime
from urllib.parse import quote

import pyotp

from domain.admin.second_factor import Enrolment

STEP_SECONDS = 30


def new_enrolment(user: str) -> Enrolment:
    key = pyotp.random_base32()
    # Shorter than pyotp's own URI, so that the QR code fits a terminal of 24 lines.
    return Enrolment(key=key, uri=f"otpauth://totp/{quote(user)}?secret={key}&issuer=Riskdesk")


def step_of(code: str, key: str, now: datetime) -> int | None:
    """The time step whose code this is. One step either way allows for a slow typist or clock."""
    typed, present = "".join(code.split()).encode(), int(now.timestamp()) // STEP_SECONDS
    for step in (present + 1, present, present - 1):
        if hmac.compare_digest(typed, pyotp.HOTP(key).at(step).encode()):
            return step
    return None
