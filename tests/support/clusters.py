"""The system's PostgreSQL and PgBouncer, started for a test. Both listen only on sockets in a folder."""

import os
import re
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import pytest
from sqlalchemy import make_url

# Neither program runs as root.
USER = "nobody" if os.geteuid() == 0 else None
OLDEST = 15
MISSING = (
    f"These tests need the server programs of PostgreSQL {OLDEST} or later. Install them, for example with "
    "`apt-get install postgresql`, `dnf install postgresql-server` or `brew install postgresql`, or name "
    'the folder of initdb in POSTGRES_BIN. To leave these tests out, add -k "not postgres".'
)


def _likely_folders():
    if chosen := os.environ.get("POSTGRES_BIN"):
        yield Path(chosen).absolute()
        return
    if initdb := shutil.which("initdb"):
        yield Path(initdb).resolve().parent
    if shutil.which("pg_config"):
        yield Path(subprocess.run(["pg_config", "--bindir"], capture_output=True, text=True).stdout.strip())
    yield from sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)


@cache
def postgres_programs():
    for folder in _likely_folders():
        if (folder / "initdb").exists():
            version = subprocess.check_output([folder / "initdb", "--version"], text=True)
            if int(re.search(r"\d+", version)[0]) >= OLDEST:
                return folder
    raise FileNotFoundError(MISSING)


@contextmanager
def server_folder(parent=None):
    """Not under pytest's folder, which `USER` cannot enter."""
    with tempfile.TemporaryDirectory(prefix="riskdesk-pg-", dir=parent) as folder:
        if USER:
            shutil.chown(folder, USER)
        yield Path(folder)


class Cluster:
    """One PostgreSQL server. Tests kill processes, never the machine, so by default it skips `fsync`."""

    def __init__(self, folder, port, durable=False):
        self.folder, self.port, self.durable = folder, port, durable
        self.data, self.log = folder / str(port), folder / f"{port}.log"

    def call(self, program, *arguments, check=True):
        command = [postgres_programs() / program, "-D", self.data, *map(str, arguments)]
        done = subprocess.run(
            command, user=USER, cwd=self.folder, capture_output=True, text=True, timeout=120
        )
        if check and done.returncode:
            log = self.log.read_text() if self.log.exists() else ""
            raise RuntimeError(f"{program} failed: {done.stderr}{log}")

    def create(self):
        quick = () if self.durable else ("--no-sync", "--wal-segsize", 1)
        self.call("initdb", "-U", "postgres", "--auth", "trust", "--no-locale", "-E", "UTF8", *quick)

    def copy(self, primary):
        source = ("-h", primary.folder, "-p", primary.port, "-U", "postgres")
        self.call("pg_basebackup", *source, "--write-recovery-conf", "--no-sync", "--checkpoint", "fast")

    def start(self):
        options = f"-k {self.folder} -p {self.port} -c listen_addresses="
        if not self.durable:
            options += " -c fsync=off -c full_page_writes=off -c autovacuum=off -c max_wal_size=1GB"
        self.call("pg_ctl", "start", "-o", options, "-l", self.log)

    def crash(self):
        self.call("pg_ctl", "stop", "-m", "immediate", check=False)

    def url(self, database="postgres"):
        return f"postgresql://postgres@/{database}?host={self.folder}&port={self.port}"


@contextmanager
def pgbouncer(url, mode):
    """Gives the address of the same database through PgBouncer."""
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if program is None:
        pytest.skip("PgBouncer is not installed")
    direct = make_url(url)
    with server_folder() as folder:
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host={direct.query['host']} user={direct.username}\n"
            f"[pgbouncer]\nunix_socket_dir = {folder}\nlisten_port = 6432\nauth_type = any\n"
            f"pool_mode = {mode}\nserver_round_robin = 1\nlog_connections = 0\nlog_disconnections = 0\n"
        )
        command = [program, folder / "pgbouncer.ini"]
        with subprocess.Popen(command, user=USER, stderr=subprocess.PIPE, text=True) as process:
            try:
                assert any("process up" in line for line in process.stderr)
                yield f"postgresql://{direct.username}@/{direct.database}?host={folder}&port=6432"
            finally:
                process.kill()
