"""What a deployment can set."""

import os
import ssl
import tomllib
from pathlib import Path
from typing import Annotated, Any

from pydantic import Field, SecretStr, ValidationError, model_validator

from backend.core.alert_routes import AlertRoute, receivers_of
from domain.base import Input, problems_in_words
from domain.errors import Invalid
from domain.legal import DEFAULT_TEXTS, LegalTexts, with_own_texts

Positive = Annotated[int, Field(gt=0, le=1_000_000)]


class Settings(Input):
    request_minutes: Positive = 15
    login_hours: Positive = 12
    early_warning_percent: Annotated[float, Field(gt=0, le=100)] = 80
    feed_silent_seconds: Positive = 30
    price_stale_seconds: Positive = 60
    # TSL exceptions that a participant may hold for each enabled trader.
    exception_multiplier: Positive = 150
    legal_texts: Path | None = None
    webhook_url: Annotated[str, Field(pattern=r"^https?://\S+$")] | None = None
    webhook_secret: SecretStr | None = None
    webhook_ca_file: Path | None = None
    metrics_token: SecretStr | None = None
    alerts: list[AlertRoute] = []
    # The room that the database may take. A server cannot see the disk of PostgreSQL.
    database_space_gb: Annotated[float, Field(gt=0, le=1e9)] | None = None
    low_space_gb: Annotated[float, Field(ge=0, le=1e9)] = 5

    @model_validator(mode="after")
    def _webhook_is_signed(self) -> "Settings":
        if self.webhook_url and not self.webhook_secret:
            raise ValueError("webhook_url needs a webhook_secret to sign with")
        return self

    def webhook_trust(self) -> ssl.SSLContext:
        try:
            return ssl.create_default_context(cafile=self.webhook_ca_file)
        except OSError as error:
            message = f"{self.webhook_ca_file} cannot be used as a CA file: {error.strerror}"
            raise Invalid("settings", message) from None

    def load_legal_texts(self) -> LegalTexts:
        if self.legal_texts is None:
            return DEFAULT_TEXTS
        own = _read_toml(self.legal_texts)
        try:
            return with_own_texts(own)
        except Invalid as error:
            raise Invalid(error.code, f"{self.legal_texts}: {error}") from None


def read_settings(path: Path | None) -> Settings:
    if path is None:
        return Settings()
    values = _read_toml(path)
    for name in ("legal_texts", "webhook_ca_file"):
        if isinstance(values.get(name), str):
            values[name] = path.parent / values[name]
    if secret := os.environ.get("RISKDESK_WEBHOOK_SECRET"):
        values["webhook_secret"] = secret
    try:
        settings = Settings.model_validate(values)
    except ValidationError as error:
        raise Invalid("settings", f"{path}: {problems_in_words(error)}") from None
    if settings.webhook_ca_file:
        settings.webhook_trust()  # A bad file shows now, and not at the first breach.
    for receiver in receivers_of(settings.alerts):
        receiver.open()  # Likewise a bad address. Nothing is sent.
    return settings


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text("utf-8-sig"))
    except UnicodeDecodeError:
        raise Invalid("settings", f"{path}: must be saved as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise Invalid("settings", f"{path}: {error}") from None
