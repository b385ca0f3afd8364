"""Named servers, from `/etc/riskdesk/profiles.toml` and the user's own file, which wins name by name."""

import json
import os
import tomllib
from pathlib import Path
from typing import Any

from platformdirs import user_config_path
from pydantic import ValidationError

from api_client.client import Client
from api_client.errors import ConfigError
from domain.base import Input, problems_in_words

SITE_FILE = Path("/etc/riskdesk/profiles.toml")


class Profile(Input):
    name: str
    url: str
    environment: str = ""
    production: bool = False
    read_only: bool = False
    user: str | None = None
    ca_file: Path | None = None
    allow_plain_http: bool = False

    @property
    def is_production(self) -> bool:
        return self.production or self.environment.lower() in ("production", "prod")

    def client(self, token: str | None = None, *, buffered: bool = False) -> Client:
        return Client(
            self.url,
            token=token,
            read_only=self.read_only,
            ca_file=self.ca_file,
            allow_plain_http=self.allow_plain_http,
            buffered=buffered,
        )


def profile_files() -> list[Path]:
    return [SITE_FILE, user_config_path("riskdesk") / "profiles.toml"]


def read_profiles() -> tuple[dict[str, Profile], str | None]:
    """All of them by name, and the name of the default."""
    profiles: dict[str, Profile] = {}
    default = None
    for path in profile_files():
        content = _read(path)
        default = content.pop("default", default)
        tables = content.pop("profiles", {})
        if content or not isinstance(tables, dict) or not isinstance(default, str | None):
            raise ConfigError(f'{path}: may hold only `default = "NAME"` and [profiles.NAME] tables')
        profiles |= {name: _profile(path, name, values) for name, values in tables.items()}
    return profiles, default or (next(iter(profiles)) if len(profiles) == 1 else None)


def choose_profile(name: str | None = None, url: str | None = None) -> Profile:
    """`url`, else `RISKDESK_URL`, overrides the address.

    With an address and no name, a profile of that address still applies, and with it its read-only mode.
    """
    profiles, default = read_profiles()
    name = name or os.environ.get("RISKDESK_PROFILE")
    url = url or os.environ.get("RISKDESK_URL")
    if url and not name:
        same = [profile for profile in profiles.values() if profile.url.rstrip("/") == url.rstrip("/")]
        return max(same, key=lambda profile: profile.name == default, default=Profile(name="", url=url))
    name = name or default
    known = (
        f"The profiles are {', '.join(profiles)}." if profiles else f"There is none in {profile_files()[-1]}."
    )
    if name is None:
        raise ConfigError(f"Name a server with --url, RISKDESK_URL or a profile. {known}")
    if name not in profiles:
        raise ConfigError(f"No profile is called {name}. {known}")
    return profiles[name].model_copy(update={"url": url}) if url else profiles[name]


def save_profile(profile: Profile) -> None:
    """Adds it to the end of the user's file, and leaves the rest as it was written."""
    profiles, default = read_profiles()
    if profile.name in profiles:
        raise ConfigError(f"There is a profile called {profile.name} already.")
    path = profile_files()[-1]
    text = path.read_text("utf-8-sig") if path.exists() else ""
    if default and len(profiles) == 1 and "default" not in _read(path):
        # It was the default by being the only one, and must stay so.
        text = f"default = {_toml(default)}\n{text}"
    values = profile.model_dump(mode="json", exclude_defaults=True, exclude={"name"})
    lines = [
        f"[profiles.{_toml(profile.name)}]",
        *(f"{key} = {_toml(value)}" for key, value in values.items()),
    ]
    text = "\n".join([text, *lines, ""]).lstrip("\n")
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        raise ConfigError(f"{path}: is laid out so that nothing can be added. Edit it yourself.") from None
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")


def _toml(value: str | bool) -> str:
    return json.dumps(value, ensure_ascii=False)


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(path.read_text("utf-8-sig"))
    except FileNotFoundError:
        return {}
    except UnicodeDecodeError:
        raise ConfigError(f"{path}: must be saved as UTF-8") from None
    except (OSError, tomllib.TOMLDecodeError) as error:
        raise ConfigError(f"{path}: {error}") from None


def _profile(path: Path, name: str, values: Any) -> Profile:
    if not isinstance(values, dict):
        raise ConfigError(f"{path}: profiles.{name} must be a table")
    try:
        profile = Profile.model_validate(values | {"name": name})
    except ValidationError as error:
        raise ConfigError(f"{path}: in [profiles.{name}], {problems_in_words(error)}") from None
    return profile.model_copy(
        update={"ca_file": profile.ca_file and path.parent / profile.ca_file.expanduser()}
    )
