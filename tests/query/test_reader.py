"""The read-only role, on servers of our own that ask for passwords."""

import socket
import subprocess
import uuid
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

from corpusdb import Corpus, QueryError, StoreError, start_server, stop_server
from corpusdb.store.binaries import program, runner_for
from corpusdb.store.settings import format_url, parse_url

BUNDLED = Path(program("postgres")).parent
DEBIAN = Path("/usr/lib/postgresql/15/bin")
WHO = "SELECT session_user::text, count(*) FROM files"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Server:
    def __init__(self, port):
        self.admin = {"host": "127.0.0.1", "port": str(port), "user": "admin", "password": "admin-secret"}

    def run(self, *statements, dbname="postgres"):
        with psycopg.connect(**self.admin, dbname=dbname, autocommit=True) as connection:
            for statement in statements:
                connection.execute(statement)

    def database(self, rights="CREATEROLE", template="template0"):
        """The URL of a new database, for a new owner with these rights."""
        name = f"lab_{uuid.uuid4().hex[:8]}"
        self.run(
            f"CREATE ROLE {name} LOGIN {rights} PASSWORD 'owner-secret'",
            f"CREATE DATABASE {name} OWNER {name} TEMPLATE {template}",
        )
        return format_url(self.admin | {"user": name, "password": "owner-secret", "dbname": name})


@contextmanager
def serving(binaries, home):
    (home / "password").write_text("admin-secret")
    runner, data, port = runner_for(home), str(home / "data"), free_port()
    access = ["-U", "admin", "-A", "scram-sha-256", f"--pwfile={home / 'password'}"]
    runner.run([str(binaries / "initdb"), "-N", "-D", data, "-E", "UTF8", *access]).check_returncode()
    control = [str(binaries / "pg_ctl"), "-D", data, "-l", str(home / "log")]
    options = f"-p {port} -h 127.0.0.1 -k '' -F"
    runner.run([*control, "-o", options, "start"]).check_returncode()
    try:
        yield Server(port)
    finally:
        runner.run([*control, "-m", "immediate", "stop"])


@pytest.fixture(scope="module", params=[BUNDLED, DEBIAN], ids=["18", "15"])
def server(request, tmp_path_factory):
    if not request.param.exists():
        pytest.skip("Debian's PostgreSQL 15 is not installed")
    with serving(request.param, tmp_path_factory.mktemp("external")) as server:
        yield server


def refused(url, *statements, **other):
    """Whether privileges alone stop the statements, with the role's read-only default undone."""
    try:
        with psycopg.connect(url, autocommit=True, **other) as connection:
            connection.execute("SET default_transaction_read_only = off")
            for statement in statements:
                connection.execute(statement)
    except psycopg.errors.InsufficientPrivilege:
        return True
    return False


def assert_only_reads(url):
    assert not refused(url, "TABLE syllables", "TABLE changes", "TABLE phones", "TABLE columns")
    for statement in (
        "DELETE FROM speakers",
        "TABLE corpusdb.users",
        "TABLE corpusdb_reader.login",
        "CREATE TEMP TABLE t ()",
        "CREATE TABLE public.t ()",
        "CREATE TABLE corpus.t ()",
        "SELECT pg_read_file('PG_VERSION')",
    ):
        assert refused(url, statement), statement


@pytest.mark.parametrize("rights", ["SUPERUSER", "CREATEROLE"])
def test_machines_share_one_role_that_only_reads(server, tmp_path, rights):
    url = server.database(rights)
    with Corpus.create(tmp_path / "a", db=url) as one, Corpus.create(tmp_path / "b", db=url) as other:
        reader = one.read_only_url()
        assert other.read_only_url() == reader
        assert other.sql(WHO, untrusted=True) == [(parse_url(reader)["user"], 0)]
        assert "owner-secret" not in reader
        assert_only_reads(reader)
        with pytest.raises(psycopg.OperationalError, match="password"):
            psycopg.connect(reader, password="wrong")

        assert not refused(reader, "ALTER ROLE CURRENT_USER PASSWORD 'mine'")
        assert one.sql(WHO, untrusted=True)
        with one._store.transaction() as connection:
            connection.exec_driver_sql("CREATE VIEW corpus.from_an_upgrade AS SELECT 1")
        assert other.sql("TABLE from_an_upgrade") == [(1,)]

        with one._store.transaction() as connection:
            connection.exec_driver_sql("DELETE FROM corpusdb_reader.login")
        assert one.read_only_url() != reader
        assert refused(reader, "TABLE corpus.files")


def test_no_reader_reads_another_corpus_nor_a_clone(server, tmp_path):
    first = server.database()
    with Corpus.create(tmp_path / "a", db=first) as corpus:
        reader = corpus.read_only_url()
    clone = server.database("SUPERUSER", template=parse_url(first)["dbname"])
    for name, url in (("b", server.database()), ("clone", clone)):
        with Corpus.create(tmp_path / name, db=url) as other:
            theirs = other.read_only_url()
        assert refused(reader, "TABLE corpus.files", dbname=parse_url(url)["dbname"])
        assert refused(theirs, "TABLE corpus.files", dbname=parse_url(first)["dbname"])
    assert not refused(reader, "TABLE files")


def test_a_dump_restored_on_another_server_gets_a_role_there(server, small, tmp_path):
    theirs = small.read_only_url()
    options = ["--no-owner", "--no-privileges", small._store.database.conninfo()]
    dump = subprocess.run([program("pg_dump"), *options], capture_output=True, check=True).stdout
    url = server.database()
    subprocess.run([program("psql"), "-Xq", url], input=dump, capture_output=True, check=True)
    with Corpus.create(tmp_path, db=url, blobs=str(small.folder / "blobs")) as restored:
        ((user, files),) = restored.sql(WHO, untrusted=True)
        assert (files, user == parse_url(theirs)["user"]) == (5, False)


def test_another_application_keeps_its_privileges(server, tmp_path):
    url, app = server.database(), server.database("")
    dbname = parse_url(url)["dbname"]
    shop = ["CREATE TABLE public.orders ()", f"GRANT ALL ON orders TO {parse_url(app)['user']}"]
    sale = "CREATE FUNCTION public.sale() RETURNS int STABLE SECURITY DEFINER RETURN 1"
    server.run(*shop, sale, dbname=dbname)
    with Corpus.create(tmp_path, db=url) as corpus:
        for query, message in (
            ("TABLE public.orders", "permission denied"),
            ("SELECT public.sale()", "not allowed"),
        ):
            with pytest.raises(QueryError, match=message):
                corpus.sql(query)
    usual = ["TABLE orders", "CREATE TEMP TABLE t ()", "SELECT pg_advisory_lock(1), sale()"]
    assert not refused(app, *usual, dbname=dbname)
    assert refused(app, "TABLE corpus.files", dbname=dbname)


def test_without_the_role_only_the_trusted_get_sql(server, tmp_path, cli):
    url = server.database(rights="")
    owner = parse_url(url)["user"]
    with Corpus.create(tmp_path, db=url) as corpus:
        code, out, err = cli("-C", tmp_path, "sql", WHO)
        assert (code, owner in out, err.count("\n"), "CREATEROLE" in err) == (0, True, 1, True)
        with pytest.raises(QueryError, match=r"SQL is not offered.*CREATEROLE"):
            corpus.sql(WHO, untrusted=True)
        with pytest.raises(StoreError, match="CREATEROLE"):
            corpus.read_only_url()
        for query in ("WITH d AS (DELETE FROM speakers RETURNING 1) TABLE d", 'TABLE "corpusdb" . users'):
            with pytest.raises(QueryError, match=r"read-only|permission denied"):
                corpus.sql(query)
        assert corpus.search("好", untrusted=True) == []

        server.run(f"ALTER ROLE {owner} CREATEROLE")
        assert corpus.sql(WHO).warnings == ()
        server.run(f"ALTER ROLE {owner} NOCREATEROLE")
        ((reader, _),) = corpus.sql(WHO, untrusted=True)

        server.run(f"ALTER ROLE {owner} CREATEROLE", f"ALTER ROLE {reader} NOLOGIN")
        with pytest.raises(QueryError, match="cannot log in"):
            corpus.sql(WHO, untrusted=True)


def test_the_embedded_url_says_when_it_will_not_last(tmp_path, caplog):
    with Corpus.create(tmp_path) as corpus:
        assert_only_reads(corpus.read_only_url())
    assert "corpusdb db start" in caplog.text
    caplog.clear()
    port = free_port()
    start_server(tmp_path, port=port)
    try:
        with Corpus(tmp_path) as corpus:
            url = corpus.read_only_url()
        assert (f"@127.0.0.1:{port}/" in url, caplog.text) == (True, "")
        assert refused(url, "SELECT pg_advisory_lock(1)")
        assert refused(url, "SELECT lo_create(0)")
        for other in ({"password": "wrong"}, {"user": "corpusdb"}, {"dbname": "template1"}):
            with pytest.raises(psycopg.OperationalError):
                psycopg.connect(url, **other)
    finally:
        stop_server(tmp_path)
