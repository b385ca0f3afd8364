from tests.support.accounts import CHOSEN, code_at
from tests.support.cli import riskdesk, riskdesk_on

KEY = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"


def test_a_required_second_factor_is_enrolled_at_the_login_asked_for_and_reset(world, monkeypatch):
    run = riskdesk_on(world, monkeypatch)
    monkeypatch.setattr("pyotp.random_base32", lambda: KEY)
    log_in = (None, "login", "--user", "alp2", "--print-token")

    def typed():
        world.clock.advance(seconds=30)
        return f"demo\n{code_at(world, KEY)}\n"

    assert run("alp1", "admin", "require-second-factor").exit_code == 0
    first = run(*log_in, input=typed())
    assert (first.exit_code, "GEZD GNBV" in first.stderr) == (0, True)
    assert [run(*log_in, input=text).exit_code for text in ("demo\n", "demo\n000000\n", typed())] == [1, 1, 0]
    assert (
        run("alp1", "stop", "NOVLO", "--reason", "Test", "--second-user", "alp2", input=typed()).exit_code
        == 0
    )

    assert run("ops1", "enrol", input=typed()).exit_code == 0
    reset = ("ops2", "admin", "reset-second-factor", "alp2")
    assert [run(*reset).exit_code, run(*reset, "--second-user", "ops1", input=typed()).exit_code] == [4, 0]


def test_whoever_is_shown_a_password_is_told_that_another_must_confirm_the_user(world, monkeypatch):
    run = riskdesk_on(world, monkeypatch)
    reset = run("alp1", "admin", "reset-password", "alp2")
    assert "confirm-user" in reset.stderr
    typed = f"{reset.stdout.split()[-1]}\n{CHOSEN}\n"
    assert run(None, "login", "--user", "alp2", "--print-token", input=typed).exit_code == 0
    assert [run(user, "admin", "confirm-user", "alp2").exit_code for user in ("alp1", "ops1")] == [1, 0]


def test_two_levels_for_one_privilege_are_refused():
    levels = ("--level", "stop_release=1", "--level", "stop_release=3")
    result = riskdesk("admin", "set-user", "alp3", "--role", "risk_manager", *levels)
    assert (result.exit_code, "stop_release=3: write NAME=VALUE, and each name once" in result.stderr) == (
        2,
        True,
    )
