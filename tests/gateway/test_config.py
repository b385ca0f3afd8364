import pytest
import trustme

from gateway.loading import load
from tests.support.cli import riskdesk
from tests.support.process import ROOT

GOOD = """store = "gateway.db"

[listen]
host = "127.0.0.1"
port = 9878
comp_id = "RISKDESK"

[venue]
host = "localhost"
port = 9879
comp_id = "ALPFR"
target_comp_id = "VENUE"

[[clients]]
comp_id = "NOVLO1"
member = "NOVLO"
"""
# From the range that is reserved for documentation. `check` connects to nothing.
ELSEWHERE = "192.0.2.1"


def check(tmp_path, text):
    (tmp_path / "gateway.toml").write_text(text)
    return riskdesk("gateway", "check", "--config", tmp_path / "gateway.toml")


def test_a_good_file_is_summed_up_and_nothing_is_made(tmp_path):
    result = check(tmp_path, GOOD)
    assert result.exit_code == 0
    assert "Gateway ALPFR-VENUE relays for NOVLO1 to VENUE at localhost:9879." in result.stderr
    assert [each.name for each in tmp_path.iterdir()] == ["gateway.toml"]


@pytest.mark.parametrize("example", ["inline.toml", "drop-copy.toml"])
def test_the_examples_are_valid(example):
    assert load(ROOT / "examples" / "gateway" / example).venue.peer_comp_id == "VENUE"


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("[listen]", "[listen", ["it is not TOML", "line 3"]),
        ("port = 9878", "prot = 9878", ["listen.port is required", "listen.prot is not a known field"]),
        ("9879", "70000", ["venue.port should be less than or equal to 65535"]),
        ('member = "NOVLO"', 'member = "novlo"', ["clients.1.member must be five capital letters"]),
        ('"NOVLO1"', '"NOV\\u0001"', ["clients.1.comp_id must be 1 to 64 ASCII characters"]),
        ('"NOVLO1"', '"NOVLO1"\npassword = "s3cret"', ["clients.1.password does not belong in this file"]),
        (
            '"NOVLO1"',
            '"NOVLO1"\npassword_env = "s3cret"',
            ["clients.1.password_env names something that is empty"],
        ),
        ('"NOVLO1"', '"NOVLO1"\npassword_file = "s3cret"', ["clients.1.password_file cannot be read"]),
        (
            "[[clients]]",
            '[[clients]]\ncomp_id = "NOVLO1"\nmember = "ORBAM"\n[[clients]]',
            ["NOVLO1 is used twice"],
        ),
        ("127.0.0.1", ELSEWHERE, ["clients.1 needs password_env", "listen is beyond loopback"]),
        ("localhost", ELSEWHERE, ["venue needs password_env", "venue is beyond loopback"]),
        ("gateway.db", "none/gateway.db", ["none does not exist"]),
        ("store", 'dictionary = "none.xml"\nstore', ["dictionary none.xml: it cannot be read"]),
        ("store", 'time_zone = "Berlin"\nstore', ["Berlin is not a zone"]),
        ("store", "reset_time = 22\nstore", ["reset_time must be a time of day"]),
        ("store", "tags = { price = 38, side = 11 }\nstore", ["tags: 38 is used twice", "tags.side: 11"]),
        ("store", 'mode = "drop_copy"\nstore', ["clients must be left out", "accounts is required"]),
        ("9878", '9878\ntls_cert = "gateway.toml"', ["listen.tls_cert and tls_key go together"]),
        ("9879", '9879\ntls = true\ntls_ca = "gateway.toml"', ["venue.tls_ca is not PEM"]),
        ("9879", '9879\ntls_ca = "ca.pem"', ["venue has TLS settings, but not tls = true"]),
    ],
    ids=range(20),
)
def test_every_mistake_is_named(tmp_path, old, new, named):
    result = check(tmp_path, GOOD.replace(old, new))
    assert result.exit_code == 2
    assert all(each in result.stderr for each in named), result.stderr
    assert "s3cret" not in result.stderr


def test_beyond_loopback_a_password_and_tls_or_its_waiver_suffice(tmp_path, monkeypatch):
    monkeypatch.setenv("VENUE_PASSWORD", "one")
    (tmp_path / "password").write_text("two\n")
    trustme.CA().issue_cert("localhost").private_key_and_cert_chain_pem.write_to_path(tmp_path / "tls.pem")
    text = GOOD.replace('"127.0.0.1"', f'"{ELSEWHERE}"\ntls_cert = "tls.pem"\ntls_key = "tls.pem"')
    text = text.replace(
        '"localhost"', f'"{ELSEWHERE}"\nallow_plain_tcp = true\npassword_env = "VENUE_PASSWORD"'
    )
    assert check(tmp_path, text + 'password_file = "password"').exit_code == 0
    setup = load(tmp_path / "gateway.toml")
    assert (setup.venue.password, setup.clients[0].password) == ("one", "two")
    assert "two" not in repr(setup.clients)


def test_a_drop_copys_accounts_can_be_written_for_short(tmp_path):
    text = 'mode = "drop_copy"\n' + GOOD.partition("[[clients]]")[0] + '[accounts]\nA1 = "NOVLO"'
    assert check(tmp_path, text).exit_code == 0
    assert [(each.account, each.member) for each in load(tmp_path / "gateway.toml").config.accounts] == [
        ("A1", "NOVLO")
    ]
