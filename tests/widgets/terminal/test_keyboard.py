from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from widgets.terminal.keyboard import NOT_ESCAPE, Keyboard, Mouse, Pasted

TYPED = "j\x1b[Bü\x1bOA\r\x1b[200~S\ry\x1b[201~\x1b[6~\x7f\x1b[Z\x03\x1bOP".encode()
KEYS = ["j", "down", "ü", "up", "enter", Pasted("S\ry"), "pagedown", "backspace", "shift+tab", "ctrl+c", "f1"]


@given(st.sets(st.integers(1, len(TYPED) - 1)))
def test_keys_are_the_same_however_their_bytes_are_cut(cuts):
    keyboard, edges = Keyboard(), [0, *sorted(cuts), len(TYPED)]
    assert [key for start, end in pairwise(edges) for key in keyboard.feed(TYPED[start:end], 0)] == KEYS


@given(st.lists(st.binary(max_size=12) | st.sampled_from([b"\x1b", b"\x1b[", b"\x1b[200~", b"[", b"O"])))
def test_after_any_garbage_keys_work_again(chunks):
    keyboard = Keyboard()
    for chunk in chunks:
        keyboard.feed(chunk, 0)
    keyboard.give_up(1)
    assert keyboard.feed(b"j", 10) == ["j"]


def test_bytes_that_are_not_utf8_and_unknown_sequences_are_dropped():
    assert Keyboard().feed(b"\xff\xc3a\x1b[?62;1;4cb\x1b[<2;1;1M", 0) == ["a", "b"]


@pytest.mark.parametrize("rest", [[b"[A"], [b"OA"], [b"[", b"A"]])
def test_the_late_rest_of_an_arrow_key_is_no_letter(rest):
    keyboard = Keyboard()
    assert keyboard.feed(b"\x1b", 0) + keyboard.give_up(0.1) == ["escape"]
    assert [key for part in rest for key in keyboard.feed(part, 0.9)] == [NOT_ESCAPE, "up"]


def test_letters_after_a_real_escape_stay_letters():
    keyboard = Keyboard()
    assert keyboard.feed(b"\x1bj\x1b", 0) + keyboard.give_up(0.1) == ["escape", "j", "escape"]
    assert keyboard.feed(b"Oj\x1b", 0.5) + keyboard.give_up(0.6) == ["O", "j", "escape"]
    assert keyboard.feed(b"O", 1) + keyboard.give_up(3) == ["O"]


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        (b"\x1b[M S%", [Mouse(50, 4)]),
        (b"\x1b[M#S%", []),
        (b"\x1b[M \xf1S", [Mouse(208, 50)]),
        (b"\x1b[M \xc4\x80y", [Mouse(223, 88)]),
        (b"\x1b[M \x00S", []),
        (b"\x1b[MaSy", [Mouse(50, 88, wheel=1)]),
        (b"\x1b[<0;51;5M\x1b[<0;51;5m", [Mouse(50, 4)]),
        (b"\x1b[<64;1;1M\x1b[<35;9;9M", [Mouse(0, 0, wheel=-1)]),
        (b"\x1b[32;51;5M", [Mouse(50, 4)]),
        (b"\x1b[M \x1b[M S%", [Mouse(50, 4)]),
    ],
)
def test_a_mouse_report_is_never_keys_in_any_encoding_however_it_is_cut(report, expected):
    for cut in range(len(report)):
        keyboard = Keyboard()
        assert keyboard.feed(report[:cut], 0) + keyboard.feed(report[cut:] + b"j", 0) == [*expected, "j"]


def test_a_mouse_report_whose_escape_came_early_is_no_keys_either():
    keyboard = Keyboard()
    assert keyboard.feed(b"\x1b", 0) + keyboard.give_up(0.1) == ["escape"]
    assert keyboard.feed(b"[M S%", 0.5) == [NOT_ESCAPE, Mouse(50, 4)]
