import pytest

from backend.core.backend import Backend
from backend.features.folders.watching import FolderFeed
from domain.errors import Unavailable
from formats.folder.figures import watch_figures
from formats.folder.reader import read_folder
from formats.folder.template import write_template
from formats.member_figures import Options
from formats.reading import collected_warnings
from formats.tables import TableError
from tests.support.folders import opened, write


@pytest.fixture
def book(tmp_path):
    write_template(tmp_path / "book")
    return tmp_path / "book"


def append(path, *lines):
    write(path, *path.read_text().splitlines(), *lines)


async def tmr(client):
    return {each.id: each.values.get("TMR") for each in await client.members()}


async def warnings(client):
    return [event.text for event in (await client.events(0)).items if event.type == "file_warning"]


async def test_the_problems_of_all_files_are_named_at_once(book):
    append(book / "members.csv", "KITPA,Kitepath,ALPFR,CHF")
    append(
        book / "risk-limits.csv",
        "ALPFR,NOVLO,NDM,1,many,",
        "ALPFR,NOVLO,NDM,3,1234,",
        "ALPFR,KITPA,TMR,1,1000,",
    )
    append(book / "size-limits.csv", "clearer,NOVLO,BONDS,,,,on_book,1")
    append(book / "pretrade-limits.csv", "NOVLO,FGBL,A,,,,,,1,,")
    append(book / "positions.csv", "NOVLO,FGBL,A1,5")
    append(book / "prices.csv", "FGBL,130")
    write(book / "figures.csv", "member,currency,total_margin", "NOVLO,USD,1")
    with pytest.raises(TableError) as raised:
        async with opened(book):
            pass
    assert [
        (each.file.removeprefix(f"{book}/"), each.row, each.column) for each in raised.value.problems
    ] == [
        ("figures.csv", None, "currency"),
        ("members.csv", 5, "currency"),
        ("positions.csv", 4, "product"),
        ("pretrade-limits.csv", 5, "product"),
        ("prices.csv", None, "product"),
        ("risk-limits.csv", 8, "amount"),
        ("risk-limits.csv", 9, "amount"),
        ("size-limits.csv", 7, "product_group"),
    ]


async def test_changed_figures_are_taken_and_a_sum_needs_every_client(book):
    async with opened(book) as (client, take_changes):
        assert await tmr(client) == {"ALPFR": 35_700_000, "NOVLO": 27_500_000, "ORBAM": 8_200_000}
        write(book / "figures.csv", "member,clearer,total_margin", "NOVLO,ALPFR,51000000", "GHOST,ALPFR,1")
        take_changes()
        assert await tmr(client) == {"ALPFR": 35_700_000, "NOVLO": 51_000_000, "ORBAM": 8_200_000}
        assert (await client.member("NOVLO")).status == "HALT"
        assert await warnings(client) == [f"{book}/figures.csv: left out GHOST, not among the members"]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["member,total_margin", "NOVLO,lots"], "row 2, column total_margin"),
        (["member,ccy,total_margin", "NOVLO,USD,1"], "NOVLO clears in EUR"),
        (["member,requirement", "NOVLO,1"], "has none of the columns"),
    ],
)
async def test_a_bad_file_changes_nothing_and_is_reported_once(book, lines, cause):
    async with opened(book) as (client, take_changes):
        before = await tmr(client)
        for _ in range(2):
            write(book / "figures.csv", *lines)
            take_changes()
        (warning,) = await warnings(client)
        assert (cause in warning, await tmr(client)) == (True, before)


async def test_an_alert_that_the_database_could_not_take_is_raised_later(book, monkeypatch):
    def busy(*_, **__):
        raise Unavailable("busy", "The database is busy.")

    async with opened(book) as (client, take_changes):
        write(book / "figures.csv", "member,total_margin", "NOVLO,lots")
        with monkeypatch.context() as patched, pytest.raises(Unavailable):
            patched.setattr(Backend, "writing", busy)
            take_changes()
        take_changes()
        (warning,) = await warnings(client)
        assert "'lots' is not a number" in warning


@pytest.mark.parametrize("name", ["later.csv", "members.csv", "run/later.csv"])
async def test_a_later_file_without_figures_raises_one_alert(book, name):
    async with opened(book) as (client, take_changes):
        (book / "run").mkdir()
        for _ in range(2):
            write(book / name, "member,currency,VaR", "NOVLO,EUR,51000000")
            take_changes()
        (alert,) = (await client.events(0, type=["file_warning"], unacknowledged=True)).items
        assert alert.text.startswith(f"{book / name.partition('/')[0]}: holds something other than figures")


@pytest.mark.parametrize("databases", ["sqlite"], indirect=True)
async def test_what_is_passed_over_at_the_start_is_logged_without_an_alert(world, tmp_path, caplog):
    caplog.set_level("INFO", "riskdesk.files")
    (folder := tmp_path / "in").mkdir()
    for name in "ab":
        write(folder / f"{name}.csv", "member,currency", "NOVLO,EUR")
    feed = FolderFeed(watch_figures(folder, Options()))
    for _ in range(3):
        feed.take_new_files(world.backend)
    logged = [each.files for each in caplog.records if each.name == "riskdesk.files"]
    assert (logged, await warnings(world["ops1"])) == ([f"{folder}/a.csv, {folder}/b.csv"], [])


def test_a_folder_inside_that_is_not_read_is_named(book):
    (book / "today").mkdir()
    write(book / "today" / "margin.csv", "member,requirement", "NOVLO,1")
    with collected_warnings() as said:
        read_folder(book, Options())
    assert [text.partition(": is not used")[0] for text in said] == [f"{book}/today"]


async def test_a_large_file_is_not_parsed_in_the_servers_process(book, monkeypatch):
    async with opened(book) as (client, take_changes):
        monkeypatch.delattr("formats.tables.reader._read")
        write(book / "figures.csv", "member,total_margin,note", f"NOVLO,7,{'x' * 40_000}")
        take_changes()
        assert (await tmr(client))["NOVLO"] == 7
        write(book / "figures.csv", "member,total_margin,note", f"NOVLO,seven,{'x' * 40_000}")
        take_changes()
        assert "'seven' is not a number" in (await warnings(client))[-1]
