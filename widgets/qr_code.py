"""A QR code in half blocks, two modules to a character."""

from itertools import zip_longest

from widgets.text import Span

_BORDER = 2
# By whether the upper and the lower module are dark. Light ones are drawn, so it scans without colour.
_BLOCKS = {(0, 0): "█", (0, 1): "▀", (1, 0): "▄", (1, 1): " "}


def qr_code(text: str) -> list[Span]:
    import segno

    rows = [list(row) for row in segno.make_qr(text, error="L").matrix_iter(border=_BORDER)]
    pairs = zip_longest(rows[::2], rows[1::2], fillvalue=[0] * len(rows))
    return [Span("".join(_BLOCKS[each] for each in zip(*pair, strict=True)), "qr") for pair in pairs]
