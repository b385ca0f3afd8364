"""Lets `snap_compare` check a screen from the middle of a test, against a file with a name of our choice."""

import re
from pathlib import Path

from pytest_textual_snapshot import SVGImageExtension
from syrupy.data import SnapshotCollections
from textual.app import App

SNAPSHOTS = Path(__file__).parents[1] / "snapshots"


def with_prefix(svg):
    """The report shows two SVGs on one page, and keeps their CSS classes apart only if they start so."""
    return re.sub(r'(<text class="|\}\.)(c\d+["{])', r"\1terminal-\2", svg)


def without_prefix(svg):
    return re.sub(r'(<text class="|\}\.)terminal-', r"\1", svg)


class Screenshot(App):
    """`snap_compare` runs an app to get its SVG. The console is running already, so this stands in for it."""

    def __init__(self, svg):
        super().__init__()
        self.svg = svg

    def run(self, **options):
        return with_prefix(self.svg)


class NamedFile(SVGImageExtension):
    """Stores a snapshot as tests/snapshots/NAME.svg. Set `name` before each comparison."""

    name = ""

    @classmethod
    def get_location(cls, **test):
        return str(SNAPSHOTS / f"{cls.name}.svg")

    def discover_snapshots(self, **test):
        # A file's name does not say which test uses it, so none may be deleted as unused.
        return SnapshotCollections()

    def _read_snapshot_data_from_location(self, **location):
        svg = super()._read_snapshot_data_from_location(**location)
        return svg and with_prefix(svg)

    @classmethod
    def write_snapshot(cls, *, snapshot_location, snapshots):
        path = Path(snapshot_location)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(without_prefix(snapshots[-1][0]), "utf-8")
