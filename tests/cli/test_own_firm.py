import json

import pytest
import xlsxwriter

from api_client import Client
from domain.admin.commands import SetMember
from domain.arp.commands import SetArpLimit, StopMember
from domain.tsl.commands import SetProduct, SetTrader
from tests.support.cli import riskdesk
from tests.support.folders import write
from tests.support.process import Server

PASSWORD = "a password of their own"


@pytest.fixture
def book(tmp_path):
    assert riskdesk("template", tmp_path / "book").exit_code == 0
    return tmp_path / "book"


def init(book, firm="ALPFR", *more):
    return riskdesk(
        "init", "--db", f"sqlite:///{book}.db", "--firm", firm, "--from", book, "--format", "json", *more
    )


async def test_from_a_folder_to_a_stop_by_two_people(book):
    created = init(book)
    assert f"Risk limits:      {book}/risk-limits.csv" in created.stderr
    with Server("--db", f"sqlite:///{book}.db", "--figures", book) as server:
        async with Client(server.url) as first, Client(server.url) as second:
            for client, login in zip((first, second), json.loads(created.stdout)["items"], strict=True):
                await client.login(login["user"], login["secret"])
                await client.change_password(login["secret"], PASSWORD)
                await client.login(login["user"], PASSWORD)
            asked = await first.submit(StopMember(member="ORBAM", reason="A drill"))
            assert (asked.status, (await first.member("ORBAM")).status) == ("pending", "ACTIVE")
            await second.approve(asked.request_id)
            assert [cause.kind for cause in (await first.member("ORBAM")).causes] == ["clearer_stop"]

            # Nobody has to play the house.
            for command in [
                SetMember(member="KITPA", name="Kitepath", clearer="ALPFR"),
                SetProduct(product="FGBL", product_group="RATE_FUTURES"),
                SetTrader(participant="KITPA", user="TRD001"),
                SetArpLimit(maintainer="ALPFR", member="ALPFR", risk_type="TMR", level=1, amount=90_000_000),
            ]:
                assert (await first.submit(command)).status == "done"

            cursor = (await first.board()).last_seq
            write(book / "figures.csv", "member,total_margin", "NOVLO,51000000")
            assert (await first.events(cursor, wait=30)).items[0].type == "limit_breached"


def test_a_bad_folder_installs_nothing(book):
    refused = init(book, "OTHER")
    assert (refused.exit_code, "but the firm is OTHER" in refused.stderr) == (2, True)
    assert init(book).exit_code == 0


def test_the_server_is_to_read_figures_as_init_did(book):
    options = "--loss-sign negative --rate GBP/EUR=1.2 --rate USD/EUR=0.9 --currency EUR"
    assert f"--figures {book} {options}`" in init(book, "ALPFR", *options.split()).stderr


def test_options_for_figures_without_any_figures_are_warned_of(tmp_path):
    warning = "Warning: --currency has no effect without"
    created = riskdesk("init", "--db", f"sqlite:///{tmp_path}/a.db", "--currency", "CHF")
    assert (created.exit_code, f"{warning} --from" in created.stderr) == (0, True)
    served = riskdesk("serve", "--db", f"sqlite:///{tmp_path}/absent.db", "--currency", "CHF")
    assert f"{warning} --figures" in served.stderr
    assert f"{warning} --figures" in riskdesk("demo", "--currency", "CHF").stderr


def test_open_names_the_problems_before_it_needs_a_terminal(book):
    write(book / "risk-limits.csv", "member,risk_type,level,amount", "GHOST,TMR,1,1000")
    result = riskdesk("open", book)
    assert (result.exit_code, "risk-limits.csv, row 2, column member" in result.stderr) == (2, True)


def test_a_verb_prints_a_readers_warnings_and_can_skip_hidden_rows(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate(
            [["account", "tier", "position"], ["A1", "own", -30], ["A2", "own", -10]]
        ):
            sheet.write_row(number, 0, row)
        sheet.set_row(2, options={"hidden": True})
    verb = [
        "fx",
        "attribute",
        "--positions",
        tmp_path / "a.xlsx",
        "--side",
        "long",
        "--quantity",
        20,
        "--seed",
        1,
    ]
    read, skipped = riskdesk(*verb), riskdesk("--skip-hidden-rows", *verb)
    assert ("row 3 is hidden" in read.stderr, "A2" in read.stdout, "A2" in skipped.stdout) == (
        True,
        True,
        False,
    )
