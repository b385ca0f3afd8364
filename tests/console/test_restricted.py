"""As an SSH ForceCommand, the console must not give its user the host's files or another's login."""

import pytest

from api_client.profiles import profile_files
from console.dialogs.files import NO_FILES
from tests.support.cli import riskdesk_on
from tests.support.process import ROOT
from tests.support.reports import EXAMPLES


@pytest.mark.parametrize(
    "keys", ["E", "2:export-limits\n", "2:import-limits {}\n", "5:import-tsl {}\n", "6i"]
)
async def test_imports_and_exports_are_refused(world, open_console, keys):
    console = await open_console(world, restricted=True)
    await console.type(keys.format(EXAMPLES / "arp" / "limits.csv"))
    assert (console.dialog, NO_FILES in console.text.lower()) == (None, True)


async def test_a_path_in_a_form_is_neither_completed_nor_looked_up(world, open_console, tmp_path):
    (tmp_path / "private.csv").write_text("group,margin\n")
    console = await open_console(world, "ops1", restricted=True)
    await console.type("7i")
    field = console.dialog.form.focused
    await console.type(f"{tmp_path}/priv")
    await console.press("tab")
    assert "private" not in console.text + field.text
    for name in ("private.csv", "absent.csv"):
        with pytest.raises(ValueError, match=NO_FILES):
            field.parse(str(tmp_path / name))


async def test_no_profile_is_saved(world, open_console):
    console = await open_console(world, restricted=True, name="", demo=False)
    await console.type(":save-profile\n\n\n")
    assert not profile_files()[-1].exists()


def test_only_the_path_field_turns_typed_text_into_a_path():
    makers = [file for file in (ROOT / "console").rglob("*.py") if "Path(" in file.read_text("utf-8")]
    assert makers == [ROOT / "console" / "dialogs" / "files.py"]


def test_connect_takes_no_stored_login(world, monkeypatch):
    started = []

    async def run_console(client, environment, settings):
        started.append((client.token, environment.tokens, environment.restricted))

    monkeypatch.setattr("cli.features.console.connect.run_console", run_console)
    assert riskdesk_on(world, monkeypatch)("alp1", "connect", "--restricted").exit_code == 0
    assert started == [(None, None, True)]
