"""Loading a theme from its TOML file, built in or a user's own."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rich.errors import StyleSyntaxError
from rich.style import Style

BUILT_IN = ("dark", "light", "high-contrast", "ansi", "mono")
_HERE = Path(__file__).parent


class ThemeError(ValueError):
    pass


class Theme:
    def __init__(self, name: str, tones: Mapping[str, Style]) -> None:
        self.name = name
        self.tones = tones
        self._combined: dict[str, Style] = {}

    def style(self, tone: str) -> Style:
        """The style of some tones, separated by spaces, on top of plain text."""
        if tone not in self._combined:
            self._combined[tone] = Style.chain(*(self.tones[one] for one in ("text", *tone.split())))
        return self._combined[tone]


def theme_names(own_folder: Path | None = None) -> list[str]:
    own = sorted(path.stem for path in own_folder.glob("*.toml")) if own_folder else []
    return [*BUILT_IN, *(name for name in own if name not in BUILT_IN)]


def load_theme(name: str, own_folder: Path | None = None) -> Theme:
    if name not in theme_names(own_folder):
        raise ThemeError(f"There is no theme {name}. Choose from {', '.join(theme_names(own_folder))}.")
    path = (_HERE if name in BUILT_IN or own_folder is None else own_folder) / f"{name}.toml"
    settings = _read(path)
    try:
        return Theme(
            name,
            {
                tone: Style.parse(text.format(**settings["colors"]))
                for tone, text in settings["tones"].items()
            },
        )
    except (StyleSyntaxError, LookupError, ValueError, AttributeError) as error:
        raise ThemeError(f"{path}: a colour or style is not understood: {error}") from None


def _read(path: Path) -> dict[str, dict[str, Any]]:
    """The file's colours and tones, over those of the built-in theme that it extends."""
    try:
        own = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        raise ThemeError(f"{path}: must be saved as UTF-8.") from None
    except (OSError, ValueError) as error:
        raise ThemeError(f"{path}: {error}") from None
    if path == _HERE / "dark.toml":
        return own
    parent = own.pop("extends", "dark")
    if parent not in BUILT_IN:
        raise ThemeError(f"{path}: extends must be one of {', '.join(BUILT_IN)}.")
    settings = _read(_HERE / f"{parent}.toml")
    for section, entries in own.items():
        if section not in settings or not isinstance(entries, dict):
            raise ThemeError(f"{path}: {section} is unknown. A theme has extends, [colors] and [tones].")
        if unknown := sorted(entries.keys() - settings[section].keys()):
            raise ThemeError(
                f"{path}: [{section}] has no {unknown[0]}. It has {', '.join(settings[section])}."
            )
        settings[section] |= entries
    return settings
