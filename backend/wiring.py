"""Puts the backend together from its features."""

import importlib
import pkgutil
from functools import cache

from backend.core.backend import Backend
from backend.core.clock import SteadyClock
from backend.core.registry import Registry
from backend.core.settings import Settings
from backend.db.database import Database
from domain.calendar import Clock

# Reactions, end-of-day steps and header notices run in this order, and within a package by module name.
# Every module of a listed package is loaded, so only a new feature needs a new line.
PACKAGES = (
    "backend.features.events",
    "backend.features.arp",
    "backend.features.figures",
    "backend.features.accounts",
    "backend.features.approvals",
    "backend.features.default",
    "backend.features.fx",
    "backend.demo",
    "backend.features.reports",
    "backend.features.tsl",
    "backend.features.prices",
    "backend.features.pretrade",
    "backend.features.flex",
    "backend.features.settlement",
    "backend.features.closeout",
    "backend.features.gateways",
    "backend.features.notifications",
    "backend.features.board",
)


@cache
def registry() -> Registry:
    """Loading the features also declares their tables."""
    found = Registry()
    for package in PACKAGES:
        for module in pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}."):
            found.add(importlib.import_module(module.name))
    return found


def create_backend(
    database: Database, settings: Settings | None = None, clock: Clock | None = None
) -> Backend:
    return Backend(database, registry(), settings or Settings(), clock or SteadyClock())
