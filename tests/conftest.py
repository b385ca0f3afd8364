import gc
import os
import shutil
from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from backend.features.accounts import passwords
from tests.support.statement_cache import share_compiled_statements
from tests.support.world import SqliteFiles, World

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")
share_compiled_statements()


@pytest.fixture(autouse=True)
def own_configuration(tmp_path, monkeypatch):
    """No test reads the developer's profiles or keyring."""
    for name in [name for name in os.environ if name.startswith("RISKDESK_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("PYTHON_KEYRING_BACKEND", "keyring.backends.fail.Keyring")
    monkeypatch.setattr("api_client.profiles.SITE_FILE", tmp_path / "etc" / "profiles.toml")


@pytest.fixture(autouse=True)
def quick_password_hashes(monkeypatch):
    """Argon2 is slow on purpose. The tests that start a real server run it at full strength."""
    monkeypatch.setattr(passwords, "hash_chosen", passwords.hash_given)


@pytest.fixture(scope="session")
def shared_data():
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip(f"the public sample files are not in {folder}")
    return folder


@pytest.fixture(scope="session")
def sqlite(tmp_path_factory):
    return SqliteFiles(tmp_path_factory.mktemp("databases"))


@pytest.fixture(scope="session")
def postgres():
    from tests.support.postgres import PostgresServer

    # Each test copies a database of some 500 files, which takes half as long in memory.
    memory = Path("/dev/shm")
    has_room = memory.is_dir() and shutil.disk_usage(memory).free > 2**31
    server = PostgresServer(parent=memory if has_room else None)
    yield server
    server.stop()


@pytest.fixture
def databases(sqlite):
    """Where worlds get their databases. Under tests/backend it is each of SQLite and PostgreSQL in turn."""
    return sqlite


@pytest.fixture
def make_world(databases):
    with ExitStack() as stack:

        def make(scenario="blank", **options):
            url = databases.fresh(scenario)
            stack.callback(databases.drop, url)
            world = World(url, scenario, **options)
            stack.callback(world.close)
            return world

        yield make


@pytest.fixture
def world(make_world):
    return make_world()


@pytest.fixture
def line(world):
    from tests.support.console import Line

    return Line(world.transport)


def pytest_collection_finish():
    """Otherwise the collector spends much of the run walking imported modules."""
    gc.freeze()
    gc.set_threshold(20_000, 10, 10)
