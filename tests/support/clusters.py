"""A standby of the tests' PostgreSQL, and PgBouncer in front of it. Both listen on sockets in a folder."""

import os
import shutil
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from sqlalchemy import make_url


@contextmanager
def folder_of(user):
    with tempfile.TemporaryDirectory(prefix="riskdesk-pg-") as folder:
        if user:
            shutil.chown(folder, user)
        yield Path(folder)


class Cluster:
    """A PostgreSQL of a test's own, which it may kill. `postgres` lends its programs and its system user."""

    def __init__(self, postgres, folder, port):
        self.postgres, self.folder, self.port = postgres, folder, port
        self.data = folder / str(port)

    def call(self, program, *arguments, check=True):
        command = [self.postgres.program(program), "-D", self.data, *map(str, arguments)]
        user = self.postgres.server.system_user
        subprocess.run(command, user=user, cwd=self.folder, check=check, capture_output=True, timeout=120)

    def create(self):
        self.call("initdb", "-U", "postgres", "--no-sync", "--no-locale", "-E", "UTF8", "--wal-segsize", 1)

    def copy(self, primary):
        source = ("-h", primary.folder, "-p", primary.port, "-U", "postgres")
        self.call("pg_basebackup", *source, "--write-recovery-conf", "--no-sync", "--checkpoint", "fast")

    def start(self):
        options = f"-k {self.folder} -p {self.port} -c listen_addresses= -c fsync=off"
        self.call("pg_ctl", "start", "-o", options, "-l", self.folder / f"{self.port}.log")

    def crash(self):
        self.call("pg_ctl", "stop", "-m", "immediate", check=False)

    @property
    def url(self):
        return f"postgresql://postgres@/postgres?host={self.folder}&port={self.port}"


@contextmanager
def pgbouncer(postgres, url, mode):
    """Gives the address of the same database through PgBouncer."""
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if program is None:
        pytest.skip("PgBouncer is not installed")
    direct, user = make_url(url), postgres.server.system_user
    with folder_of(user) as folder:
        (folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host={direct.query['host']} user={direct.username}\n"
            f"[pgbouncer]\nunix_socket_dir = {folder}\nlisten_port = 6432\nauth_type = any\n"
            f"pool_mode = {mode}\nserver_round_robin = 1\nlog_connections = 0\nlog_disconnections = 0\n"
        )
        command = [program, folder / "pgbouncer.ini"]
        with subprocess.Popen(command, user=user, stderr=subprocess.PIPE, text=True) as process:
            try:
                assert any("process up" in line for line in process.stderr)
                yield f"postgresql://{direct.username}@/{direct.database}?host={folder}&port=6432"
            finally:
                process.kill()
