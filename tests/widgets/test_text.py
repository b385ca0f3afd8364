import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from widgets.details import Grid, Heading, Pair, flow, lay_out
from widgets.gauge import gauge, sparkline
from widgets.rendering import to_ascii
from widgets.text import Span, fit, plain, safe, width_of, wrap

TEXTS = st.text(st.sampled_from("ab  ü漢\n\t\x1b[/]\u202e\x9b"), max_size=60)


def test_control_characters_become_visible_and_markup_stays_text():
    assert safe("desk [/b] \x1b[2J\u202ex\ty") == "desk [/b] �[2J�x y"


@given(TEXTS, st.integers(0, 40), st.sampled_from(["left", "right", "center"]))
def test_fitted_text_has_exactly_the_width_and_is_safe(text, width, align):
    shown = plain(fit([text, Span(text, "bad")], width, align))
    assert cell_len(shown) == width
    assert shown.isprintable()


@given(TEXTS, st.integers(4, 40))
def test_wrapping_keeps_every_word_within_the_width(text, width):
    lines = wrap(text, width)
    assert max(map(width_of, lines)) <= width
    assert "".join(map(plain, lines)).replace(" ", "") == safe(text).replace(" ", "")


@given(st.text(max_size=20).map(safe))
def test_ascii_mode_gives_ascii(text):
    assert to_ascii(text).isascii()


def test_ascii_mode_keeps_the_width():
    assert to_ascii("╭─ Zürich 漢 ■■· ▌…") == "+- Zurich ?? ##. >~"


@pytest.mark.parametrize(
    ("fraction", "filled"), [(-1, 0), (0, 0), (0.001, 1), (0.5, 5), (0.999, 9), (1, 10), (7, 10)]
)
def test_a_gauge_is_empty_only_at_nothing_and_full_only_at_the_limit(fraction, filled):
    assert plain(gauge(fraction)) == "■" * filled + "·" * (10 - filled)


def test_a_sparkline_is_scaled_to_the_limit_so_noise_looks_flat():
    assert plain(sparkline([-5, 50, 99.9, 130], 5)) == " ▁▄▆▇"
    assert plain(sparkline([51, 52, 56], 3)) == "▄▄▄"


def test_a_sparkline_spans_all_values_so_a_rise_that_has_levelled_off_still_shows():
    assert plain(sparkline([*range(60, 104, 2), *[104] * 8])) == "▄▅▅▆▆▇▇▇"


def test_pairs_line_up_and_a_grid_gives_way_from_the_right():
    blocks = [
        Pair("A", "1"),
        Pair("Long", "2"),
        Heading("More"),
        Grid([["x", "10", "too long to fit"], ["y", "5", ""]], "lr"),
    ]
    assert [plain(line) for line in lay_out(blocks, 12)] == [
        "A     1",
        "Long  2",
        "",
        "More",
        "x  10",
        "y   5",
    ]


def test_a_low_wide_panel_gets_a_second_column():
    lines = flow(list("abcd"), 100, 2)
    assert [plain(line).split() for line in lines] == [["a", "c"], ["b", "d"]]


def test_billions_are_abbreviated_only_where_they_do_not_fit():
    assert plain(fit("12,345,678,901 EUR", 18)) == "12,345,678,901 EUR"
    assert plain(fit("12,345,678,901 EUR", 14)) == "12.35 bn EUR  "


def test_a_grid_wraps_a_long_label_before_it_cuts_a_number():
    lines = lay_out([Grid([["Step 5, the dedicated amount of the house", "132,250,000"]], "lr")], 40)
    assert [plain(line).rstrip() for line in lines] == [
        "Step 5, the dedicated        132,250,000",
        "amount of the house",
    ]
