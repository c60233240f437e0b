import os
import uuid
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import psycopg
import pytest
from hypothesis import HealthCheck, settings

from corpusdb import Corpus
from corpusdb.store.embedded import EmbeddedServer
from corpusdb.store.settings import format_url, parse_url
from corpusdb_cli.main import run
from tests.support import Outcome, write_recordings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--postgres",
        choices=["embedded", "container"],
        default="embedded",
        help="where the tests' databases are made, unless $CORPUSDB_TEST_URL names a server",
    )


def pytest_configure(config):
    config.addinivalue_line("markers", "database: uses the server that $CORPUSDB_TEST_URL may name")


@pytest.hookimpl(tryfirst=True)  # Before -m selects.
def pytest_collection_modifyitems(items):
    for item in items:
        if "server_url" in getattr(item, "fixturenames", ()):
            item.add_marker("database")


def pytest_sessionfinish():
    """Roles outlive their databases, so those of the tests' dropped ones go from an external server."""
    if not (url := os.environ.get("CORPUSDB_TEST_URL")):
        return
    orphans = """
        SELECT rolname FROM pg_roles
        WHERE substring(rolname FROM '^corpusdb_reader_([0-9]+)_[0-9a-f]{8}$')::oid
            NOT IN (SELECT oid FROM pg_database)
    """
    with psycopg.connect(**parse_url(url), autocommit=True) as connection:
        for (name,) in connection.execute(orphans).fetchall():
            with suppress(psycopg.DatabaseError):  # Somebody else's, or dropped by another worker.
                connection.execute(f"DROP ROLE {name}")


@pytest.fixture(scope="session")
def data():
    """The folder of real speech and text."""
    folder = os.environ.get("CORPUSDB_TEST_DATA")
    if not folder:
        pytest.skip("set CORPUSDB_TEST_DATA to run the tests on real data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def server_url(request, tmp_path_factory):
    """A server on which the tests may create databases and roles."""
    if url := os.environ.get("CORPUSDB_TEST_URL"):
        yield url
    elif request.config.getoption("--postgres") == "container":
        from testcontainers.postgres import PostgresContainer

        with PostgresContainer("postgres:17", driver=None) as container:
            yield container.get_connection_url()
    else:
        server = EmbeddedServer(tmp_path_factory.mktemp("server") / "postgres")
        server.create()
        conninfo = server.join().conninfo
        with psycopg.connect(conninfo, autocommit=True) as connection:
            connection.execute("ALTER SYSTEM SET fsync = off")  # Crash tests have servers of their own.
            connection.execute("SELECT pg_reload_conf()")
        yield format_url(parse_url(conninfo))
        server.leave()


@contextmanager
def _database(server_url, template):
    name = f"corpusdb_test_{uuid.uuid4().hex[:12]}"
    server = parse_url(server_url)
    with psycopg.connect(**server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} TEMPLATE {template} ENCODING 'UTF8'")
    try:
        yield format_url(server | {"dbname": name})
    finally:
        with psycopg.connect(**server, autocommit=True) as connection:
            try:
                connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
            except psycopg.errors.InsufficientPrivilege:
                # An ordinary owner cannot end a reader's session that is still leaving, but can wait for it.
                connection.execute(f"DROP DATABASE {name}")


@pytest.fixture
def empty_database(server_url):
    """The URL of a database that holds nothing."""
    with _database(server_url, "template0") as url:
        yield url


@pytest.fixture(scope="session")
def new_corpus(server_url, tmp_path_factory):
    """`with new_corpus() as corpus` gives an empty corpus, in a database cloned from a template."""
    with _database(server_url, "template0") as template:
        Corpus.create(tmp_path_factory.mktemp("template"), db=template).close()

        @contextmanager
        def make():
            with (
                _database(server_url, parse_url(template)["dbname"]) as url,
                closing(Corpus.create(tmp_path_factory.mktemp("corpus"), db=url)) as corpus,
            ):
                yield corpus

        yield make


@pytest.fixture
def corpus(new_corpus):
    with new_corpus() as corpus:
        yield corpus


@pytest.fixture
def fill(corpus, tmp_path_factory):
    """`fill(a="语音/yu3 yin1", ...)` imports synthetic recordings; see `support.write_recording`."""

    def import_texts(speaker="F01", **texts):
        folder = write_recordings(tmp_path_factory.mktemp("recordings"), speaker, texts)
        report = corpus.import_paths(folder)
        assert report.refused == []
        return folder

    return import_texts


@pytest.fixture(scope="session")
def baker(new_corpus, data):
    """baker-100, imported once. Tests must not change it."""
    with new_corpus() as corpus:
        corpus.import_paths(data / "speech/baker-100")
        yield corpus


@pytest.fixture
def cli(capsys):
    """`cli("-C", folder, "stats")` runs a command in this process."""

    def call(*arguments):
        capsys.readouterr()
        code = run([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return call
