"""A corpus of the first revision, opened by this corpusdb."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from sqlalchemy import text

from corpusdb import Corpus, restore_backup
from corpusdb.maintenance import upgrade
from corpusdb.store import schema
from corpusdb.store.database import driver
from corpusdb.store.settings import load_settings, new_settings
from corpusdb.store.store import Store
from tests.maintenance.lab import SAID, all_rows, assert_refused

NEWEST = schema.revisions()[-1]
TABLES = "speakers terms changes files change_steps pitch_tracks syllables words postings findings"


def opened(folder):
    return closing(Store(folder, load_settings(folder)))


def rows_in(folder):
    with opened(folder) as store:
        return all_rows(store)


@pytest.fixture
def older(worked, empty_database, tmp_path):
    """Its tables are made by the first migration alone, and hold what `worked` does."""

    def fill(store):
        with store.transaction() as old, worked._store.snapshot() as new:
            schema.upgrade(old, "0001")
            for table in TABLES.split():
                columns = ", ".join(old.execute(text(f"TABLE {table}")).keys())
                with (
                    driver(new).cursor().copy(f"COPY {table} ({columns}) TO STDOUT") as source,
                    driver(old).cursor().copy(f"COPY {table} FROM STDIN") as target,
                ):
                    target.write(b"".join(source))

    settings = new_settings(empty_database, str(worked.folder / "blobs"))
    Store.create(tmp_path / "older", settings, fill=fill).close()
    return tmp_path / "older"


def test_opening_upgrades_once_after_a_backup_that_restores(older, worked, new_corpus, caplog):
    def history(_):
        with Corpus(older) as corpus:
            return corpus.history()

    with ThreadPoolExecutor() as pool:
        assert list(pool.map(history, range(3))) == [worked.history()] * 3
    (backup,) = (older / "backups").iterdir()
    assert [str(backup) in message for message in caplog.messages] == [True]
    with Corpus(older) as corpus:
        assert corpus.verify(deep=True).damage == []
        assert corpus.say(SAID).duration_s > 1
    with new_corpus() as copy:
        (copy.folder / "blobs").rename(copy.folder / "unused")
        (copy.folder / "blobs").symlink_to(worked.folder / "blobs")
        copy.sql("TABLE files")
        assert restore_backup(backup, copy.folder).revision == "0001"
        assert rows_in(copy.folder) == rows_in(older)
        assert copy.sql("SELECT count(*) FROM files") == [(3,)]


def test_it_waits_for_the_word_while_an_older_program_is_connected(older, cli, monkeypatch, tmp_path):
    monkeypatch.setattr(upgrade, "_LEAVING_SECONDS", 0)
    with opened(older) as running:
        before = all_rows(running)
        assert_refused(cli("-C", older, "check"), "run `corpusdb db upgrade`")
        assert all_rows(running) == before
        outcome = cli("-C", older, "db", "upgrade", "--backup", tmp_path / "before.zip")
    assert f"from revision 0001 to {NEWEST}" in outcome.err
    assert (tmp_path / "before.zip").exists()
    assert "up to date" in cli("-C", older, "db", "upgrade").err
    assert not (older / "backups").exists()


def test_a_failed_backup_or_migration_changes_nothing(older, cli, tmp_path):
    with opened(older) as store, store.transaction() as connection:
        connection.execute(text("CREATE TABLE review_steps (in_the_way integer)"))
    before = rows_in(older)
    assert_refused(cli("-C", older, "db", "upgrade", "--backup", tmp_path / "no/such"), "cannot be written")
    assert_refused(cli("-C", older, "db", "upgrade"), '"review_steps" already exists')
    assert rows_in(older) == before


def test_a_newer_corpus_is_refused_untouched(worked, cli, tmp_path):
    backup = worked.backup(tmp_path / "lab.zip").path
    with worked._store.transaction() as connection:
        connection.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    before = all_rows(worked._store), sorted(worked.folder.rglob("*"))
    for words in (["db", "upgrade"], ["gc"], ["verify", "--repair"], ["remove", "a"], ["backup", backup]):
        assert_refused(cli("-C", worked.folder, *words), "newer corpusdb")
    assert (all_rows(worked._store), sorted(worked.folder.rglob("*"))) == before
