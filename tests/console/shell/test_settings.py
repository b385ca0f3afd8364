import pytest

from api_client import ConfigError
from console.shell.settings import Settings, load_settings, settings_path
from tests.support.console import Console


@pytest.fixture
def configure(monkeypatch):
    for name in ("NO_COLOR", "COLORTERM", "TERM"):
        monkeypatch.delenv(name, raising=False)

    def write(text):
        settings_path().parent.mkdir(parents=True, exist_ok=True)
        settings_path().write_text(text, "utf-8")
        return load_settings()

    return write


@pytest.mark.parametrize(
    ("environment", "theme", "colors"),
    [
        ({"TERM": "xterm-256color"}, "dark", "256"),
        ({"TERM": "xterm", "COLORTERM": "truecolor"}, "dark", "truecolor"),
        ({"TERM": "linux"}, "ansi", "16"),
        ({"TERM": "xterm-256color", "NO_COLOR": "1"}, "mono", "256"),
    ],
)
def test_the_terminal_chooses_the_theme(configure, monkeypatch, environment, theme, colors):
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    settings = configure("")
    assert (settings.theme, settings.colors) == (theme, colors)


async def test_a_remapped_key_changes_the_footer_the_help_and_the_key(world, open_console, configure):
    console = await open_console(world, settings=configure('[keys]\nstop = "F8"'))
    assert "F8 stop" in console.text
    await console.type("jS?")
    assert "F8 :stop" in " ".join(console.text.split())
    await console.press("escape", "f8")
    assert console.dialog.title.startswith("Stop")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[keys]\nstop = "e"', "'e' would be the key of both"),
        ('[keys]\nstopp = "x"', "there is no action stopp"),
        ('[keys]\nstop = "hyper+x"', "is no key for stop"),
        ("[keys]\nstop = 5", "is no key for stop"),
        ('theme = "neon"', "There is no theme neon"),
        ('ascii = "yes"', "ascii must be true or false"),
        ('colour = "red"', "there is no setting colour"),
        ('colors = "8"', "colors must be one of"),
        ("theme = ", "console.toml"),
    ],
)
async def test_bad_settings_are_refused_with_their_cause(configure, text, message):
    with pytest.raises(ConfigError, match=message):
        Console(settings=configure(text))


async def test_each_theme(troubled, open_console, snapshot_screen):
    console = await open_console(troubled)
    for theme in ("light", "high-contrast", "ansi", "mono"):
        await console.type(f":theme {theme}\n")
        await snapshot_screen(console, f"themes/{theme}", [(120, 40)])


async def test_ascii_mode_draws_nothing_else(troubled, open_console, snapshot_screen):
    console = await open_console(troubled, settings=Settings(ascii=True))
    await snapshot_screen(console, "themes/ascii", [(120, 40)])
    for key in "12345678?":
        await console.press(key)
        assert console.text.isascii()
        assert "?" not in console.text.replace("? help", "") or key == "?"


def test_a_file_in_another_encoding_says_how_to_save_it(configure):
    assert configure('[keys]\nstop = "u\u0308"').keys == {"stop": ["ü"]}
    settings_path().write_text('theme = "dark"', "utf-16")
    with pytest.raises(ConfigError, match="must be saved as UTF-8"):
        load_settings()
