"""A throwaway PostgreSQL 15, set up like a lab's: passwords, an ordinary owner, a linguistic collation.

`python -m tests.external_server COMMAND...` runs a command with $CORPUSDB_TEST_URL naming one.
$CORPUSDB_TEST_POSTGRES is the folder of the server's programs, if they are not Debian's.
"""

import os
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import psycopg

from corpusdb.store.binaries import runner_for
from corpusdb.store.settings import format_url

PROGRAMS = Path(os.environ.get("CORPUSDB_TEST_POSTGRES", "/usr/lib/postgresql/15/bin"))
ADMIN, OWNER = "postgres", "lab"


class Server:
    def __init__(self, home, password):
        self.home, self.data, self.password = home, home / "data", password
        self._runner = runner_for(home)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]

    def url(self, database="postgres", user=OWNER, **more):
        login = {"user": user, "password": self.password, "host": "127.0.0.1", "port": str(self.port)}
        return format_url(login | {"dbname": database} | more)

    def execute(self, query, user=ADMIN):
        with psycopg.connect(self.url(user=user), autocommit=True) as connection:
            cursor = connection.execute(query)
            return cursor.fetchall() if cursor.description else None

    def new_database(self):
        name = f"lab_{secrets.token_hex(4)}"
        self.execute(f"CREATE DATABASE {name}", OWNER)
        return name

    def run(self, program, *arguments):
        done = self._runner.run([str(PROGRAMS / program), *map(str, arguments)])
        assert done.returncode == 0, done.stderr

    def start(self):
        options = f"-p {self.port} -h 127.0.0.1 -k '' -F"
        self.run("pg_ctl", "start", "-D", self.data, "-l", self.home / "log", "-o", options)

    def stop(self):
        if (self.data / "postmaster.pid").exists():
            self.run("pg_ctl", "stop", "-D", self.data, "-m", "immediate")


@contextmanager
def _server(password):
    with tempfile.TemporaryDirectory(prefix="corpusdb-test-") as home:
        server = Server(Path(home), password)
        try:
            yield server
        finally:
            server.stop()


@contextmanager
def external_server():
    with _server(f"p@ss/{secrets.token_hex(8)}") as server:
        (server.home / "password").write_text(server.password)
        login = ["-U", ADMIN, "-A", "scram-sha-256", "--pwfile", server.home / "password"]
        locale = ["-E", "UTF8", "--locale=C.UTF-8", "--locale-provider=icu", "--icu-locale=en-US"]
        server.run("initdb", "-D", server.data, "--no-sync", *login, *locale)
        server.start()
        server.execute(f"CREATE ROLE {OWNER} LOGIN CREATEDB CREATEROLE PASSWORD '{server.password}'")
        yield server


@contextmanager
def replica_of(primary):
    with _server(primary.password) as server:
        source = primary.url(user=ADMIN)
        server.run("pg_basebackup", "-D", server.data, "-d", source, "-R", "--checkpoint=fast", "--no-sync")
        server.start()
        yield server


def main(command):
    if not command:
        sys.exit(__doc__)
    if not (PROGRAMS / "initdb").exists():
        sys.exit(f"{PROGRAMS} has no initdb; install postgresql-15, or set CORPUSDB_TEST_POSTGRES")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with external_server() as server:
        return subprocess.call(command, env=os.environ | {"CORPUSDB_TEST_URL": server.url()})


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
