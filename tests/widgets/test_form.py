import pytest

from widgets.editor import Editor
from widgets.fields import Choice, Field, Fixed, Notes, Secret
from widgets.form import Form
from widgets.text import plain, width_of


def press(target, *keys):
    for key in keys:
        target.press(key)
    return target


def shown(form):
    return "\n".join(map(plain, form.draw(60)[0]))


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        (["x"], "x"),
        (["end", "x"], "one twox"),
        (["backspace"], "one tw"),
        (["home", "delete", "O"], "One two"),
        (["ctrl+w"], "one "),
        (["left", "left", "ctrl+u"], "wo"),
        (["home", "backspace"], "one two"),
    ],
)
def test_editing_text_that_starts_selected(keys, text):
    assert press(Editor("one two"), *keys).text == text


@pytest.mark.parametrize("text", ["a" * 9, "a" * 10, "a" * 50, "漢" * 30])
def test_the_caret_stays_in_view(text):
    line = Editor(text).draw(10)
    assert width_of(line) == 10
    assert "caret" in [span.tone for span in line]


def test_a_wrong_value_is_named_as_it_is_typed_and_a_blank_only_once_left():
    form = Form([Field("count", "Count", parse=int), Field("name", "Name")])
    assert "✗" not in shown(form)
    assert "Count: invalid literal" in shown(press(form, "x"))
    assert "Count: this is needed" in shown(press(form, "backspace", "tab"))


def test_a_strict_field_completes_what_can_mean_one_thing_only():
    form = Form([Field("member", "Member", suggest=["NOVLO", "NORDS", "ORBAM"], strict=True)])
    press(form, "n", "o").advance()
    assert form.errors == {"member": "pick one from the list"}
    press(form, "end", "v").advance()
    assert form.values == {"member": "NOVLO"}


def test_arrows_pick_a_suggestion():
    form = Form([Field("reason", "Reason", suggest=["One", "Two"])])
    assert press(form, "down", "down").values == {"reason": "Two"}


def test_a_hidden_field_is_skipped_and_has_no_value():
    level = Choice("level", "Level", options=[1, 2])
    form = Form(
        [
            Fixed("id", "ID", 7),
            level,
            Field("delay", "Delay", "250", when=lambda values: values["level"] == 2),
        ]
    )
    assert form.values == {"id": 7, "level": 1, "delay": None}
    assert press(form, "2", "tab").focused.name == "delay"


def test_a_secret_is_masked_and_keeps_its_spaces():
    form = press(Form([Secret("password", "Password")]), *" hunter2")
    assert form.values == {"password": " hunter2"}
    assert "hunter2" not in shown(form) + repr(form.fields)


def test_only_notes_take_line_breaks():
    form = Form([Field("line", "Line"), Notes("notes", "Notes")])
    form.paste("a\nb\x1b\n")
    press(form, "tab", "x", "enter").paste("c\r\nd")
    assert form.values == {"line": "a b�", "notes": "x\nc\nd"}
