"""`remove` and `gc`."""

import shutil

import pytest
from sqlalchemy import text

from corpusdb import ConflictError, Corpus, Garbage, StoreError
from corpusdb.store.settings import format_url, parse_url
from tests.maintenance.lab import SENTENCES, all_rows, assert_refused, audio_of
from tests.support import select, write_recordings


def names(corpus):
    return sorted(name for (name,) in select(corpus, "SELECT name FROM files"))


def test_a_removed_file_keeps_its_history_and_its_audio_until_gc(worked, cli):
    audio, before = audio_of(worked, "c"), [record.change for record in worked.history()]
    outcome = cli(
        "-C", worked.folder, "remove", "c", "--user", "ann", "--reason", "noisy", "--format", "json"
    )
    assert outcome.json == [{"file": "c", "speaker": "F01", "duration_s": 1.15, "syllables": 3, "changes": 1}]
    assert (names(worked), worked.find("word:银行"), audio.exists()) == (["a", "b"], [], True)
    removal, *rest = worked.history()
    assert (removal.kind, removal.author, removal.reason) == ("remove", "ann", "F01/c: noisy")
    assert [one.before["pinyin"] for one in removal.differences] == ["yin2", "hang2", "hao"]
    assert [record.change for record in rest] == before
    assert select(worked, "SELECT count(*) FROM syllable_statistics WHERE pinyin = 'yin2'") == [(0,)]
    planned = worked.gc(dry_run=True)
    assert (planned.blobs, audio.exists()) == (2, True)
    assert worked.gc() == planned
    assert not audio.exists()
    assert select(worked, "SELECT FROM terms WHERE term = '银行'") == []
    assert worked.gc() == Garbage(0, 0, 0, 0)
    assert worked.verify(deep=True).damage == []


def test_remove_is_all_or_nothing_and_a_whole_speaker_needs_a_yes(worked, fill, cli):
    fill("M01", a="好/hao3")
    before = all_rows(worked._store)
    remove = ("-C", worked.folder, "remove")
    assert_refused(cli(*remove, "b", "nothing"), "there is no file 'nothing'")
    assert_refused(cli(*remove, "a"), "choose one with --speaker")
    assert cli(*remove).code == 2
    unconfirmed = cli(*remove, "--speaker", "F01")
    assert (unconfirmed.code, "3 files (11 syllables" in unconfirmed.err) == (2, True)
    assert "would remove 3 files" in cli(*remove, "--speaker", "F01", "--dry-run").err
    assert all_rows(worked._store) == before
    assert cli(*remove, "--speaker", "F01", "--yes").code == 0
    assert [(one.speaker, one.file) for one in worked.find("char:好")] == [("M01", "a")]
    assert worked.say("好").speaker == "M01"


def test_gc_leaves_shared_audio_and_what_it_did_not_write(corpus, fill):
    fill(a="好/hao3", twin="好/hao3")
    blobs = corpus.folder / "blobs"
    foreign = [blobs / "notes.txt", blobs / "scratch/notes", blobs / "ab" / ("cd" * 32), blobs / "ab/ab.wav"]
    for path in (*foreign, blobs / "scratch" / ("0" * 32)):
        path.parent.mkdir(exist_ok=True)
        path.write_text("mine")
    corpus.remove("twin")
    assert corpus.gc() == Garbage(0, 1, 4, 0)
    assert all(path.exists() for path in foreign)
    assert corpus.verify(deep=True).damage == []


def test_gc_takes_nothing_from_a_running_import(corpus, tmp_path):
    def meanwhile(done, _):
        if done == 1:  # Its blobs are stored, and no row may name them yet.
            with pytest.raises(ConflictError, match="is running"):
                corpus.gc(wait=0)

    assert corpus.import_paths(write_recordings(tmp_path, "F01", SENTENCES), progress=meanwhile).imported == 3
    assert corpus.verify(deep=True).damage == []


def test_an_import_that_lost_its_lock_to_gc_names_no_deleted_blob(corpus, tmp_path):
    def meanwhile(done, _):
        if done == 1:
            url = format_url(parse_url(corpus._store.settings.conninfo))
            with Corpus.create(tmp_path / "other", db=url, blobs=str(corpus.folder / "blobs")) as other:
                select(
                    other,
                    "SELECT pg_terminate_backend(pid) FROM pg_locks JOIN pg_database d ON d.oid = database "
                    "WHERE locktype = 'advisory' AND datname = current_database()",
                )
                other.gc(wait=30)

    recordings = write_recordings(tmp_path, "F01", SENTENCES)
    with pytest.raises(StoreError, match="broke midway"):
        corpus.import_paths(recordings, progress=meanwhile)
    assert corpus.verify(deep=True).damage == []
    corpus.import_paths(recordings)
    assert (names(corpus), corpus.verify(deep=True).damage) == (["a", "b", "c"], [])


def test_gc_leaves_the_terms_of_a_writer_in_progress(corpus):
    select(corpus, "INSERT INTO terms (kind, term) VALUES ('char', '旧') RETURNING 1")
    with corpus._store.transaction() as connection:
        connection.execute(
            text("INSERT INTO terms (kind, term) VALUES ('char', '旧') ON CONFLICT DO NOTHING")
        )
        assert corpus.gc().terms == 0
    assert corpus.gc().terms == 1


def test_gc_refuses_a_blob_store_that_another_corpus_uses(corpus, fill, empty_database, cli, tmp_path):
    fill(a="好/hao3")
    with Corpus.create(tmp_path / "other", db=empty_database, blobs=str(corpus.folder / "blobs")) as other:
        other.import_paths(write_recordings(tmp_path, "F01", SENTENCES))
        assert_refused(cli("-C", corpus.folder, "gc"), f"also used by the corpus in {other.folder}")
        assert_refused(cli("-C", other.folder, "gc"), f"also used by the corpus in {corpus.folder}")
        assert other.verify().damage == []
    assert "deleted 6 blobs" in cli("-C", corpus.folder, "gc", "--forget-others").err
    assert (corpus.gc().blobs, corpus.verify(deep=True).damage) == (0, [])


def test_a_copied_folder_that_shares_its_blob_store_is_another_corpus(embedded, tmp_path):
    (embedded / "corpusdb.toml").write_text(f'blobs = "{tmp_path}/shared"')
    (tmp_path / "shared").mkdir()
    copy = shutil.copytree(embedded, tmp_path / "copy")
    with Corpus(embedded) as original, Corpus(copy) as other:
        original.import_paths(write_recordings(tmp_path, "F01", SENTENCES))
        with pytest.raises(ConflictError, match="also used"):
            other.gc()


def test_a_folder_that_joins_a_database_without_its_blobs_is_told(worked, caplog, tmp_path):
    url = format_url(parse_url(worked._store.settings.conninfo))
    Corpus.create(tmp_path / "right", db=url, blobs=str(worked.folder / "blobs")).close()
    assert caplog.messages == []
    with Corpus.create(tmp_path / "queries", db=url) as joined:
        assert names(joined) == ["a", "b", "c"]
    assert ["audio is not in" in message for message in caplog.messages] == [True]
