"""Themes give each tone a style. `console.tcss` lays the screen out."""

from pathlib import Path

STYLESHEET = Path(__file__).with_name("console.tcss")
