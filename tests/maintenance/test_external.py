"""PostgreSQL 15 with passwords, TLS, time limits and a replica."""

import subprocess
import time

import pytest

from corpusdb import Corpus
from corpusdb.store import replica as replica_module
from corpusdb.store.reader import connect_reader
from tests.external_server import replica_of
from tests.maintenance.lab import SAID, SENTENCES, assert_refused, syllable
from tests.support import select, write_recordings


def reads_from_replica(corpus):
    with corpus._store.snapshot() as connection:
        return connection.exec_driver_sql("SELECT pg_is_in_recovery()").scalar()


def test_a_wrong_password_is_not_shown(external, cli, tmp_path):
    outcome = cli("-C", tmp_path, "init", "--db", external.url(password="s3cret"))
    assert_refused(outcome, "password authentication failed")
    assert "s3cret" not in outcome.err + (external.home / "log").read_text()


def test_tls_with_a_certificate_that_is_checked(external, cli, monkeypatch, tmp_path):
    for stem in (external.data / "server", tmp_path / "stranger"):
        request = "openssl req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=127.0.0.1"
        files = ["-keyout", f"{stem}.key", "-out", f"{stem}.crt"]
        subprocess.run([*request.split(), *files], check=True, capture_output=True)
    external.execute("ALTER SYSTEM SET ssl = on")
    external.stop()
    external.start()
    database = external.new_database()
    wrong = external.url(database, sslmode="verify-full", sslrootcert=str(tmp_path / "stranger.crt"))
    assert_refused(cli("-C", tmp_path / "lab", "init", "--db", wrong), "certificate verify failed")
    monkeypatch.chdir(external.data)
    right = external.url(database, sslmode="verify-full", sslrootcert="server.crt")
    assert cli("-C", tmp_path / "lab", "init", "--db", right).code == 0
    monkeypatch.chdir(tmp_path)
    with Corpus("lab") as corpus:
        assert select(corpus, "SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()") == [(True,)]
        assert corpus.sql("SELECT count(*) FROM files") == [(0,)]
    assert "p%40ss" not in (tmp_path / "lab/corpusdb.toml").read_text()


def test_a_long_import_outlasts_the_servers_limits_on_idling(external, tmp_path):
    database = external.new_database()
    with Corpus.create(tmp_path / "lab", db=external.url(database)) as corpus:
        corpus.import_paths(write_recordings(tmp_path, "M01", SENTENCES))
    for limit in ("idle_in_transaction_session_timeout", "idle_session_timeout"):
        external.execute(f"ALTER DATABASE {database} SET {limit} = '1500ms'")
    with Corpus(tmp_path / "lab") as corpus:
        recordings = write_recordings(tmp_path, "F01", SENTENCES)
        assert (
            corpus.import_paths(recordings, progress=lambda done, _: done == 1 and time.sleep(2)).imported
            == 3
        )


def test_a_server_that_is_no_replica_is_refused(external, cli, tmp_path):
    url = external.url(external.new_database())
    assert_refused(cli("-C", tmp_path, "init", "--db", url, "--replica", url), "no streaming replica")
    assert_refused(cli("-C", tmp_path, "init", "--replica", url), "needs its primary")


@pytest.fixture
def replicated(external, tmp_path):
    database = external.new_database()
    with (
        replica_of(external) as replica,
        Corpus.create(tmp_path / "lab", db=external.url(database), replica=replica.url(database)) as corpus,
    ):
        yield corpus, replica


def test_a_replica_answers_when_it_is_current_and_the_primary_when_not(
    replicated, monkeypatch, caplog, tmp_path
):
    corpus, replica = replicated
    monkeypatch.setattr(replica_module, "_CATCH_UP_SECONDS", 30)
    assert corpus.import_paths(write_recordings(tmp_path, "F01", SENTENCES)).imported == 3
    corpus.sql("SELECT 1")  # The primary answers the first, as it makes the reader role.
    assert reads_from_replica(corpus)
    with connect_reader(corpus._store)[0] as reader:
        assert reader.execute("SELECT pg_is_in_recovery()").fetchall() == [(True,)]
    spoken = corpus.say(SAID).wav_bytes()
    assert len(corpus.search("北京")) == 1
    corpus.export(tmp_path / "out", to="slib")

    def correct_and_read(version):
        corpus.edit(syllable(corpus, "行"), version=version, quality=version)
        assert corpus.sql("SELECT quality FROM syllables WHERE hanzi = '行'") == [(version,)]
        assert len(corpus.history()) == version

    for version in range(1, 6):
        correct_and_read(version)
    monkeypatch.setattr(replica_module, "_CATCH_UP_SECONDS", 0.05)
    replica.execute("SELECT pg_wal_replay_pause()")
    while replica.execute("SELECT pg_get_wal_replay_pause_state()") != [("paused",)]:
        time.sleep(0.01)
    correct_and_read(6)
    assert not reads_from_replica(corpus)
    replica.execute("SELECT pg_wal_replay_resume()")
    assert any(reads_from_replica(corpus) or time.sleep(0.05) for _ in range(600))
    assert caplog.messages == []
    replica.stop()
    correct_and_read(7)
    assert corpus.say(SAID).wav_bytes() == spoken
    assert ["reading from the primary" in message for message in caplog.messages] == [True]
    assert "p%40ss" not in (corpus.folder / "corpusdb.toml").read_text()
