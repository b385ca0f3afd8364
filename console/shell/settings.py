"""A user's choices of theme, characters and keys, from `console.toml` and the environment."""

import os
import re
import sys
import tomllib
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast, get_args

from platformdirs import user_config_path

from api_client.errors import ConfigError
from console.shell.keymap import key_from_name
from widgets.ansi_styles import Depth

_KEY = re.compile(
    r".|f([1-9]|1[0-2])|ctrl\+[a-gk-ln-z]|shift\+tab|tab|enter|escape|backspace|delete|insert"
    r"|up|down|left|right|home|end|pageup|pagedown"
)
_KINDS = {"theme": str, "ascii": bool, "colors": str, "bell": bool, "mouse": bool, "keys": dict}


@dataclass(frozen=True)
class Settings:
    theme: str = "dark"
    ascii: bool = False
    colors: Depth = "truecolor"
    bell: bool = True
    mouse: bool = True
    keys: Mapping[str, Sequence[str]] = field(default_factory=dict)
    own_themes: Path | None = None


def settings_path() -> Path:
    return user_config_path("riskdesk") / "console.toml"


def load_settings(theme: str | None = None, ascii_only: bool = False) -> Settings:
    """The arguments win over the file, and the file over what the terminal seems able to do."""
    path = settings_path()
    chosen = _read(path)
    colors = chosen.get("colors") or _depth_of_terminal()
    if colors not in get_args(Depth):
        raise ConfigError(f"{path}: colors must be one of {', '.join(map(repr, get_args(Depth)))}.")
    fitting = "mono" if _wants_no_colour() else "ansi" if colors == "16" else "dark"
    return Settings(
        theme=theme or chosen.get("theme", fitting),
        ascii=ascii_only or chosen.get("ascii", not _speaks_utf8()),
        colors=cast(Depth, colors),
        bell=chosen.get("bell", True),
        mouse=chosen.get("mouse", True),
        keys={name: _keys(path, name, keys) for name, keys in chosen.get("keys", {}).items()},
        own_themes=path.with_name("themes"),
    )


def _read(path: Path) -> dict[str, Any]:
    try:
        chosen = tomllib.loads(unicodedata.normalize("NFC", path.read_text(encoding="utf-8-sig")))
    except FileNotFoundError:
        return {}
    except UnicodeDecodeError:
        raise ConfigError(f"{path}: must be saved as UTF-8.") from None
    except (OSError, ValueError) as error:
        raise ConfigError(f"{path}: {error}") from None
    for name, value in chosen.items():
        if name not in _KINDS:
            raise ConfigError(f"{path}: there is no setting {name}. There are {', '.join(_KINDS)}.")
        if not isinstance(value, _KINDS[name]):
            kind = {str: "text in quotes", bool: "true or false", dict: "a [section]"}[_KINDS[name]]
            raise ConfigError(f"{path}: {name} must be {kind}.")
    return chosen


def _keys(path: Path, action: str, given: object) -> list[str]:
    names = given.split() if isinstance(given, str) else given if isinstance(given, list) else [given]
    for name in names:
        if not isinstance(name, str) or not _KEY.fullmatch(key_from_name(name)):
            raise ConfigError(
                f'{path}: {name!r} is no key for {action}. Write it like "x", "f5" or "ctrl+x".'
            )
    return [key_from_name(str(name)) for name in names]


def _depth_of_terminal() -> Depth:
    term = os.environ.get("TERM", "")
    if os.environ.get("COLORTERM") in ("truecolor", "24bit") or "direct" in term or sys.platform == "win32":
        return "truecolor"
    return "256" if re.search("256|kitty|alacritty|foot|ghostty|wezterm", term) else "16"


def _wants_no_colour() -> bool:
    return bool(os.environ.get("NO_COLOR")) or os.environ.get("TERM", "").startswith("vt")


def _speaks_utf8() -> bool:
    return (getattr(sys.__stdout__, "encoding", None) or "").lower().startswith("utf")
