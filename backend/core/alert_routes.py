"""The settings that say where an organisation's alerts go. Addresses are Apprise's, and hold secrets."""

import logging
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, NamedTuple, Self

from pydantic import BeforeValidator, Field, SecretStr, model_validator

from domain.base import Input, MemberId
from domain.errors import Invalid
from domain.events import Severity

if TYPE_CHECKING:
    from apprise import Apprise

# Shorter than a delivery's lease.
ANSWER_SECONDS = 20

Addresses = Annotated[
    list[SecretStr], BeforeValidator(lambda given: [given] if isinstance(given, str) else given)
]


class AlertRoute(Input):
    organisation: MemberId
    to: Addresses = []
    # This severity and worse.
    severity: Severity = Severity.INFO
    escalate_to: Addresses = []
    escalate_minutes: Annotated[float, Field(gt=0, le=10_000)] = 10
    fold_seconds: Annotated[int, Field(ge=0, le=86_400)] = 30

    @model_validator(mode="after")
    def _leads_somewhere(self) -> Self:
        if not (self.to or self.escalate_to):
            raise ValueError("needs an address in `to` or `escalate_to`")
        return self


class Receiver(NamedTuple):
    """One address of a route. Its name outlasts a corrected address, and so does its place in the log."""

    name: str
    route: AlertRoute
    address: SecretStr
    is_escalation: bool

    def open(self) -> "Apprise":
        try:
            from apprise import Apprise, AppriseAsset
        except ImportError:
            raise Invalid("settings", "Alerts need Riskdesk installed with its `notify` extra.") from None
        # Its messages can quote an address.
        logging.getLogger("apprise").propagate = False
        asset = AppriseAsset(
            app_id="Riskdesk",
            app_desc="Riskdesk",
            app_url="",
            image_url_mask="",
            image_url_logo="",
            http_redirects=False,
            service_timeout=ANSWER_SECONDS,
        )
        apprise = Apprise(asset=asset)
        if not apprise.add(self.address.get_secret_value()) or len(apprise) != 1:
            raise Invalid("settings", f"The address of alerts `{self.name}` is not one that Apprise knows.")
        return apprise


def receivers_of(routes: Sequence[AlertRoute]) -> Iterator[Receiver]:
    """Each is named like `ALPFR critical to 1`."""
    counts: dict[str, int] = {}
    for route in routes:
        for key, addresses in (("to", route.to), ("escalate_to", route.escalate_to)):
            kind = f"{route.organisation} {route.severity} {key}"
            for address in addresses:
                counts[kind] = counts.get(kind, 0) + 1
                yield Receiver(f"{kind} {counts[kind]}", route, address, key == "escalate_to")
