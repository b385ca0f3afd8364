"""Where each part of the screen goes, and what it shows there."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from console.shell import header, panels
from console.shell.shell import Shell
from widgets.text import Line, Span

PARTS = ("dialog", "header", "main", "details", "banners", "strip", "footer")
_HEADER_HEIGHT = 2


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    def holds(self, x: int, y: int) -> bool:
        return 0 <= x - self.x < self.width and 0 <= y - self.y < self.height


class Area(NamedTuple):
    box: Box
    draw: Callable[[], list[Line]]


def areas(shell: Shell, width: int, height: int) -> dict[str, Area]:
    """The parts that are shown now, by name."""
    banners, footer = header.banners(shell, max(width, 20)), partial(panels.footer, shell, max(width, 20))
    # The hints of the actions take one line, and are slow to work out.
    footer_height = len(footer()) if shell.dialogs or shell.message else 1
    top = _HEADER_HEIGHT + len(banners)
    room = height - top - footer_height
    found = {
        "header": Area(Box(0, 0, width, _HEADER_HEIGHT), lambda: header.header(shell, width)),
        "banners": Area(Box(0, _HEADER_HEIGHT, width, len(banners)), lambda: banners),
        "footer": Area(Box(0, height - footer_height, width, footer_height), footer),
    }
    dimmed = bool(shell.dialogs) and not shell.dialogs[-1].inline
    for name, box in _panel_boxes(shell, Box(0, top, width, room)).items():
        found[name] = _panel(shell, name, box, dimmed)
    if dimmed:
        found["dialog"] = _dialog(shell, width, room, top)
    return {name: area for name, area in found.items() if area.box.height > 0}


def _panel_boxes(shell: Shell, room: Box) -> dict[str, Box]:
    """The details go beside the table where the terminal is wide, and else below it."""
    view, (_, top, width, height) = shell.view, room
    if view is None:
        return {"main": room}
    wide = width >= view.details_beside_from
    details = view.has_details and not view.is_empty and shell.show_details and height >= (8 if wide else 17)
    strip = panels.strip_height(shell, height, beneath_details=details and not wide)
    height -= strip
    beside = min(62, max(44, width // 3)) if details and wide else 0
    below = height * view.details_share // 100 if details and not wide else 0
    return {
        "main": Box(0, top, width - beside, height - below),
        "details": Box(width - beside, top, beside, height)
        if beside
        else Box(0, top + height - below, width, below),
        "strip": Box(0, top + height, width, strip),
    }


def _panel(shell: Shell, name: str, box: Box, dimmed: bool) -> Area:
    def draw() -> list[Line]:
        panel = {"main": panels.main_panel, "details": panels.details_panel, "strip": panels.event_strip}[
            name
        ]
        lines = panel(shell, box.width, box.height) if box.width >= 12 and box.height >= 3 else []
        return [(Span("".join(span.text for span in line), "behind"),) for line in lines] if dimmed else lines

    return Area(box, draw)


def _dialog(shell: Shell, screen_width: int, room: int, top: int) -> Area:
    """Its top is fixed, so that no field moves when it grows."""
    if room < 12:
        top, room = top - 1, room + 1
    wanted = shell.dialogs[-1].width
    width = wanted if wanted + 6 <= screen_width else max(24, screen_width)
    lines = panels.dialog_box(shell, width, max(4, room))
    y = top + max(0, min(room // 8, room - len(lines)))
    return Area(Box((screen_width - width) // 2, y, width, len(lines)), lambda: lines)
