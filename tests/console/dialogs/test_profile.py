import pytest

from api_client import ConfigError
from api_client.profiles import Profile, choose_profile, profile_files, read_profiles, save_profile
from domain.admin.commands import ResetPassword
from tests.support.console import Console

PASSWORD = "a password of my own"


async def test_a_first_login_leads_through_the_new_password_to_a_profile(world):
    first = (await world["ops1"].submit(ResetPassword(user="alp2"))).secrets["alp2"]
    async with Console(world, None, name="", demo=False) as console:
        await console.type(f"alp2\n{first}\n{first}\n{PASSWORD}\n{PASSWORD}\n")
        assert "Save this server as a profile" in console.text
        await console.type("live\n \n")
        assert "Next time, run: riskdesk connect" in console.text
        assert choose_profile() == Profile(
            name="live", url=console.shell.client.url, user="alp2", production=True
        )


def test_a_second_profile_leaves_the_first_as_it_was_and_the_default():
    path = profile_files()[-1]
    path.parent.mkdir(parents=True)
    path.write_text('# Ours\n[profiles.live]\nurl = "https://risk.example"')
    save_profile(Profile(name="test", url="http://127.0.0.1:1"))
    profiles, default = read_profiles()
    assert (list(profiles), default, "# Ours" in path.read_text()) == (["live", "test"], "live", True)
    with pytest.raises(ConfigError, match="already"):
        save_profile(Profile(name="live", url="http://127.0.0.1:1"))
