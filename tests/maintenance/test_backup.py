import hashlib
import json
import random
import threading
import zipfile

import psycopg
import pytest

from corpusdb import Corpus, InputError, restore_backup
from corpusdb.maintenance.archive import MANIFEST, open_archive
from corpusdb.store.settings import format_url, parse_url
from tests.maintenance.lab import SAID, all_rows, assert_refused, audio_of, flip_a_byte, syllable, work_on
from tests.support import select


def everything(corpus):
    spoken = [corpus.say(SAID, method=method).wav_bytes() for method in ("rules", "distance", "viterbi")]
    return all_rows(corpus._store), corpus.history(), spoken, (corpus.folder / "lexicon.txt").read_bytes()


@pytest.fixture(scope="module")
def backup(new_corpus, tmp_path_factory):
    root = tmp_path_factory.mktemp("backup")
    with new_corpus() as corpus:
        work_on(corpus, root)
        return corpus.backup(root / "lab.zip").path


def test_from_embedded_18_to_external_15_with_s3_and_back(embedded, external, s3, cli, tmp_path):
    with Corpus(embedded) as corpus:
        work_on(corpus, tmp_path)
        corpus.sql("TABLE files")  # Makes the reader role, which belongs to this server.
        expected = everything(corpus)
        assert cli("-C", embedded, "backup", tmp_path / "one.zip").code == 0
    assert (tmp_path / "one.zip").stat().st_mode & 0o777 == 0o600
    places = ("--db", external.url(external.new_database()), "--blobs", s3.url)
    assert cli("-C", tmp_path / "lab", "restore", tmp_path / "one.zip", *places).code == 0
    with Corpus(tmp_path / "lab") as corpus:
        assert select(corpus, "SELECT current_setting('is_superuser')") == [("off",)]
        assert everything(corpus) == expected
        corpus.backup(tmp_path / "two.zip")
    assert not (tmp_path / "lab/blobs").exists()
    restore_backup(tmp_path / "two.zip", tmp_path / "laptop")
    with Corpus(tmp_path / "laptop") as corpus:
        assert everything(corpus) == expected
    for folder in ("lab", "laptop"):
        with Corpus(tmp_path / folder) as corpus:
            assert corpus.verify(deep=True).damage == []
            assert corpus.sql("SELECT count(*) FROM syllables") == [(11,)]
            assert (
                corpus.edit(syllable(corpus, "北"), version=1, quality=3).change == expected[1][0].change + 1
            )


def test_into_an_empty_corpus_which_then_has_its_indexes_and_keys(corpus, backup, cli):
    shape = (
        "SELECT indexdef FROM pg_indexes WHERE schemaname = 'corpusdb' UNION ALL SELECT conname || "
        "pg_get_constraintdef(oid) FROM pg_constraint WHERE connamespace = to_regnamespace('corpusdb')"
    )
    before = sorted(select(corpus, shape))
    assert_refused(cli("-C", corpus.folder, "restore", backup, "--blobs", corpus.folder), "leave out --db")
    assert "restored 3 files and 8 blobs" in cli("-C", corpus.folder, "restore", backup).err
    assert sorted(select(corpus, shape)) == before
    assert corpus.verify(deep=True).damage == []


def test_nothing_is_overwritten(worked, backup, cli, tmp_path):
    before = all_rows(worked._store)
    assert_refused(cli("-C", worked.folder, "restore", backup), "is not empty")
    url = format_url(parse_url(worked._store.settings.conninfo))
    assert_refused(cli("-C", tmp_path / "new", "restore", backup, "--db", url), "is not empty")
    assert all_rows(worked._store) == before
    assert not (tmp_path / "new").exists()
    (tmp_path / "thesis.txt").write_text("years of work")
    assert_refused(cli("-C", worked.folder, "backup", tmp_path / "thesis.txt"), "is not a backup")
    assert_refused(cli("-C", worked.folder, "backup", tmp_path), "is not a backup")
    assert_refused(cli("-C", worked.folder, "backup", tmp_path / "no/such.zip"), "cannot be written")


def test_a_backup_taken_during_edits_is_of_one_moment(worked, new_corpus, tmp_path):
    done, edited = threading.Event(), threading.Event()

    def edit():
        for version in range(1, 10_000):
            worked.edit(syllable(worked, "北"), version=version, pinyin=f"bei{1 + version % 2}")
            edited.set()
            if done.is_set():
                break

    editor = threading.Thread(target=edit)
    editor.start()
    try:
        assert edited.wait(60)
        backups = [worked.backup(tmp_path / f"{number}.zip").path for number in range(3)]
    finally:
        done.set()
        editor.join()
    for path in backups:
        with new_corpus() as copy:
            restore_backup(path, copy.folder)
            ((id_, version),) = select(copy, "SELECT id, version FROM syllables WHERE hanzi = '北'")
            assert version == 1 + len(copy.history(syllable=id_)) > 1
            assert copy.verify().damage == []


def test_any_flipped_bit_or_cut_is_refused_or_harmless(backup, tmp_path):
    def contents(path):
        with open_archive(path) as archive:
            archive.check(lambda: None)
            return archive.manifest, archive.blobs

    whole, expected, dice, refused = backup.read_bytes(), contents(backup), random.Random(1), 0
    for trial in range(300):
        data = bytearray(whole)
        at = dice.randrange(-4000 if trial % 2 else -len(data), 0)  # Half fall in the list of contents.
        if trial % 10 == 0:
            del data[at:]
        else:
            data[at] ^= 1 << dice.randrange(8)
        (tmp_path / "bad.zip").write_bytes(data)
        try:
            assert contents(tmp_path / "bad.zip") == expected
        except InputError:
            refused += 1
    assert refused > 150


def altered(backup, target, change):
    """A well-formed archive, with right checksums, that says something else."""
    with zipfile.ZipFile(backup) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop(MANIFEST))
    change(manifest, members)
    manifest["checksums"] = {
        name: hashlib.sha256(data).hexdigest() for name, data in members.items() if "blobs/" not in name
    }
    with zipfile.ZipFile(target, "w") as archive:
        for name, data in (members | {MANIFEST: json.dumps(manifest)}).items():
            archive.writestr(name, data)
    return target


def name_a_path(_, members):
    audio = members["tables/files"].split(b"\t")[5]
    members["tables/files"] = members["tables/files"].replace(audio, b"../corpusdb.toml")


def swap_a_blob(_, members):
    members[next(name for name in members if name.startswith("blobs/"))] = b"other"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda manifest, _: manifest.update(format=2), "newer corpusdb"),
        (lambda manifest, _: manifest.update(revision="9999"), "newer corpusdb"),
        (lambda manifest, _: manifest.update(rows=None), "manifest cannot be read"),
        (lambda manifest, _: manifest["columns"]["files"].append("x) FROM STDIN; --"), "is not that of"),
        (lambda _, members: members.update({"tables/words": b""}), "wrong number of rows"),
        (lambda _, members: members.update({"tables/words": b"x\ty\n"}), "rows do not fit"),
        (name_a_path, "lacks the audio of F01/"),
        (swap_a_blob, "does not match its checksum"),
    ],
)
def test_a_bad_backup_leaves_nothing(backup, empty_database, cli, tmp_path, change, words):
    bad = altered(backup, tmp_path / "bad.zip", change)
    assert_refused(cli("-C", tmp_path / "new", "restore", bad, "--db", empty_database), words)
    assert not (tmp_path / "new").exists()
    with psycopg.connect(empty_database) as connection:
        assert connection.execute("SELECT to_regnamespace('corpusdb')").fetchone() == (None,)


def test_a_table_that_somebody_added_does_not_stop_a_restore(worked, new_corpus, caplog, tmp_path):
    with worked._store.transaction() as connection:
        connection.exec_driver_sql('CREATE TABLE "my notes" AS SELECT 1 AS one')
    with new_corpus() as copy:
        assert restore_backup(worked.backup(tmp_path / "lab.zip").path, copy.folder).files == 3
    assert ["my notes" in message for message in caplog.messages] == [True]


def test_names_in_a_backup_are_never_paths(backup, corpus, tmp_path):
    extra = {"folder/../stray": b"x", "folder/secrets.toml": b"x", "blobs/../../stray": b"x"}
    before = {path.name: path.is_file() and path.read_bytes() for path in corpus.folder.iterdir()}
    restore_backup(altered(backup, tmp_path / "odd.zip", lambda _, all_: all_.update(extra)), corpus.folder)
    (corpus.folder / "lexicon.txt").unlink()
    assert {path.name: path.is_file() and path.read_bytes() for path in corpus.folder.iterdir()} == before
    assert not (corpus.folder.parent / "stray").exists()


def test_a_damaged_corpus_does_not_replace_a_good_backup(worked, new_corpus, cli, tmp_path):
    path = worked.backup(tmp_path / "lab.zip").path
    good = path.read_bytes()
    flip_a_byte(audio_of(worked, "b"))
    audio_of(worked, "c").unlink()
    assert_refused(cli("-C", worked.folder, "backup", path), "the audio of F01/b is missing or damaged")
    assert ([*tmp_path.iterdir()], path.read_bytes()) == ([path], good)
    assert "lacks 2 blobs" in cli("-C", worked.folder, "backup", path, "--skip-damaged").err
    with new_corpus() as copy:
        assert len(restore_backup(path, copy.folder).skipped) == 2
        assert [(one.code, one.file) for one in copy.verify().damage] == [("blob-missing", n) for n in "bc"]


def test_a_backup_without_blobs_needs_their_store(worked, empty_database, cli, tmp_path):
    assert cli("-C", worked.folder, "backup", tmp_path / "rows.zip", "--no-blobs").code == 0
    restore = ("-C", tmp_path / "new", "restore", tmp_path / "rows.zip", "--db", empty_database)
    assert_refused(cli(*restore), "name the corpus's blob store with --blobs")
    assert cli(*restore, "--blobs", worked.folder / "blobs").code == 0
    assert cli("-C", tmp_path / "new", "verify", "--deep").code == 0
