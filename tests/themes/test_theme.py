import pytest

from themes.theme import BUILT_IN, ThemeError, load_theme


def luminance(color):
    parts = [part / 255 for part in color.get_truecolor()]
    red, green, blue = (
        part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in parts
    )
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def contrast(style):
    dark, light = sorted([luminance(style.color), luminance(style.bgcolor)])
    return (light + 0.05) / (dark + 0.05)


@pytest.mark.parametrize(("name", "least"), [("dark", 4.5), ("light", 4.5), ("high-contrast", 5.5)])
def test_text_is_readable_on_every_background(name, least):
    theme = load_theme(name)
    inks = ["", "muted", "accent", "good", "warn", "slow", "bad", "past"]
    tones = [f"{paper} {ink}" for paper in ("", "bar", "raised", "cursor", "field") for ink in inks]
    tones += [tone for tone in theme.tones if tone.startswith("badge")]
    assert {tone: ratio for tone in tones if (ratio := contrast(theme.style(tone))) < least} == {}


def test_mono_has_no_colour_and_ansi_only_sixteen():
    assert {(style.color, style.bgcolor) for style in load_theme("mono").tones.values()} == {(None, None)}
    colors = [
        color
        for style in load_theme("ansi").tones.values()
        for color in (style.color, style.bgcolor)
        if color
    ]
    assert max(color.number for color in colors) < 16


@pytest.mark.parametrize("parent", BUILT_IN)
def test_an_own_theme_changes_what_it_names(tmp_path, parent):
    (tmp_path / "mine.toml").write_text(
        f'extends = "{parent}"\n[colors]\nbad = "#ff00ff"\n[tones]\nbad = "italic {{bad}}"'
    )
    mine = load_theme("mine", tmp_path)
    assert (mine.style("bad").color.name, mine.style("bad").italic) == ("#ff00ff", True)
    assert mine.style("good") == load_theme(parent).style("good")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[colors", "mine.toml"),
        ('extends = "mine"', "extends must be one of"),
        ('[colours]\nbad = "red"', "colours is unknown"),
        ('[colors]\nawful = "red"', "has no awful"),
        ('[colors]\nbad = "reddish"', "reddish"),
        ("[tones]\nbad = 3", "not understood"),
        ('[tones]\nbad = "{awful}"', "awful"),
    ],
)
def test_a_bad_theme_names_its_fault(tmp_path, content, message):
    (tmp_path / "mine.toml").write_text(content)
    with pytest.raises(ThemeError, match=message):
        load_theme("mine", tmp_path)
