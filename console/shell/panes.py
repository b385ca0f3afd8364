"""Finds the panes and actions of the features."""

import pkgutil
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from console.shell.base_view import BaseView

# Each is called with the shell.
ViewMakers = Sequence[Callable[[Any], BaseView]]


@dataclass(frozen=True)
class Pane:
    """`views` imports and returns the pane's views, so that nothing is loaded before it is needed.

    The pane with the number 0 has no tab in the header.
    """

    number: int
    title: str
    views: Callable[[], ViewMakers]


def _modules_in(package: str) -> list[pkgutil.ModuleInfo]:
    return list(pkgutil.iter_modules(import_module(package).__path__, f"{package}."))


def find_panes() -> list[Pane]:
    features = (import_module(feature.name) for feature in _modules_in("console.panes"))
    return sorted((one.PANE for one in features if hasattr(one, "PANE")), key=lambda pane: pane.number or 10)


def action_modules(*packages: str) -> Iterator[str]:
    """The name of every module that may register actions."""
    for package in packages or ("console.actions", "console.panes"):
        for module in _modules_in(package):
            yield from action_modules(module.name) if module.ispkg else [module.name]


def load_actions(*packages: str) -> None:
    for name in action_modules(*packages):
        import_module(name)
