import pytest
from keyring.backends import fail

from api_client import ConfigError
from api_client.profiles import choose_profile, profile_files
from api_client.tokens import TokenStore
from tests.support import keyrings

SITE = """default = "live"
[profiles.live]
url = "https://risk.example"
environment = "Production"
ca_file = "ca.pem"
[profiles.test]
url = "https://old.example"
"""
OWN = '[profiles.test]\nurl = "https://test.example/"\nread_only = true\n'


def write_profiles(*contents):
    for path, content in zip(profile_files(), contents, strict=True):
        path.parent.mkdir(parents=True)
        path.write_text(content, "utf-8-sig")


def test_the_users_profiles_go_over_the_sites():
    write_profiles(SITE, OWN)
    live, test = choose_profile(), choose_profile("test")
    assert (live.is_production, live.ca_file) == (True, profile_files()[0].parent / "ca.pem")
    assert (test.url, test.read_only, test.is_production) == ("https://test.example/", True, False)


def test_an_address_overrides_the_profile_but_does_not_get_round_its_marks(monkeypatch):
    write_profiles(SITE, OWN)
    monkeypatch.setenv("RISKDESK_URL", "https://test.example")
    assert choose_profile().read_only
    assert choose_profile("live").url == "https://test.example"
    assert choose_profile(url="https://risk.example").is_production
    assert not choose_profile(url="http://localhost:8000").is_production


@pytest.mark.parametrize(
    ("own", "cause"),
    [
        (
            '[profiles.x]\nurl = "https://x.example"\nreadonly = true',
            r"in \[profiles.x\], readonly is not a known field",
        ),
        ("[profiles.x]", "url is required"),
        ('[x]\nurl = "https://x.example"', "may hold only"),
        ("[profiles", "profiles.toml: Expected"),
        ('default = "gone"', "No profile is called gone. The profiles are live, test."),
    ],
)
def test_a_bad_file_names_the_cause(own, cause):
    write_profiles(SITE, own)
    with pytest.raises(ConfigError, match=cause):
        choose_profile()


@pytest.mark.parametrize(
    ("keyring", "patience", "problem"),
    [
        (fail.Keyring, 60, "there is no keyring on this host"),
        (keyrings.Locked, 60, "the keyring is locked"),
        (keyrings.Hanging, 0.01, "the keyring does not answer"),
        (keyrings.PlaintextKeyring, 60, "the only keyring would store it as plain text"),
    ],
)
async def test_a_keyring_that_cannot_be_used_is_only_a_problem_to_report(
    monkeypatch, keyring, patience, problem
):
    monkeypatch.setattr("keyring.get_keyring", keyring)
    store = TokenStore("https://risk.example", patience=patience)
    assert (await store.save("token"), await store.load(), store.problem) == (False, None, problem)
