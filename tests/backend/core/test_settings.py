import pytest

from backend.core.settings import read_settings
from domain.errors import Invalid
from domain.legal import DEFAULT_TEXTS


def settings_with_texts(tmp_path, texts):
    (tmp_path / "server.toml").write_text('legal_texts = "legal.toml"\nrequest_minutes = 5')
    (tmp_path / "legal.toml").write_text(texts, "utf-8-sig")
    return read_settings(tmp_path / "server.toml")


async def test_a_deployment_replaces_legal_texts_from_a_file(make_world, tmp_path):
    world = make_world(
        settings=settings_with_texts(tmp_path, '[stop]\nen = "$member is out."\nde = "$member ist draußen."')
    )
    await world.with_four_eyes("alp1", "stop_member", member="NOVLO", reason="Test")
    [message] = await world["nov1"].all_events("legal_message")
    assert (message.detail["en"], message.detail["de"]) == ("NOVLO is out.", "NOVLO ist draußen.")


def test_every_default_text_is_different():
    assert len({text for wording in DEFAULT_TEXTS.values() for text in wording}) == 2 * len(DEFAULT_TEXTS)


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (
            '[stop]\nen = "$firm"\nde = "x"',
            r"\[stop\] en must be text, using only \$clearer, \$member, \$time",
        ),
        ('[stop]\nen = "x"', "must have exactly"),
        ('[halt]\nen = "x"\nde = "x"', r"\[halt\] is none of"),
        ("[stop", "legal.toml: Expected"),
    ],
)
def test_a_bad_text_is_refused_at_start_up(tmp_path, texts, cause):
    with pytest.raises(Invalid, match=cause):
        settings_with_texts(tmp_path, texts).load_legal_texts()


def test_a_misspelt_setting_is_refused(tmp_path):
    (tmp_path / "server.toml").write_text("request_minute = 5")
    with pytest.raises(Invalid, match="request_minute is not a known field"):
        read_settings(tmp_path / "server.toml")


def test_a_bad_ca_file_for_the_webhook_is_refused_at_start_up(tmp_path):
    (tmp_path / "server.toml").write_text('webhook_ca_file = "server.toml"')
    with pytest.raises(Invalid, match="cannot be used as a CA file"):
        read_settings(tmp_path / "server.toml")
