"""Making and opening a corpus, and what goes wrong there."""

import socket

import pytest

from corpusdb import Corpus, InputError, StoreError
from corpusdb.store.blobs import FolderBlobs
from corpusdb.store.settings import format_url, parse_url
from tests.support import select


def assert_one_line(outcome, words):
    assert (outcome.code, outcome.out, outcome.err.count("\n")) == (1, "", 1)
    assert words in outcome.err


def test_a_missing_corpus(cli, tmp_path):
    assert_one_line(cli("-C", tmp_path / "none", "check"), "there is no corpus in")
    assert not (tmp_path / "none").exists()


def test_an_unreachable_server_is_named_without_the_password(cli, tmp_path):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        place = f"127.0.0.1:{unused.getsockname()[1]}"
        outcome = cli("-C", tmp_path, "init", "--db", f"postgresql://ann:s3cret@{place}/lab")
    assert_one_line(outcome, f"cannot connect to PostgreSQL at {place}")
    assert "s3cret" not in outcome.err
    assert not (tmp_path / "corpusdb.toml").exists()


@pytest.mark.parametrize(
    "login", ["mysql://ann:s3cret", "postgresql://ann:p@s3cret", "postgresql://ann:12/s3cret"]
)
def test_a_malformed_url_is_not_echoed(login):
    with pytest.raises(InputError, match="malformed") as refusal:
        parse_url(f"{login}@127.0.0.1/lab")
    assert "s3cret" not in str(refusal.value)


def test_a_driver_is_dropped_from_a_url_but_a_plus_is_not():
    assert parse_url("postgresql+psycopg://ann:a+b@127.0.0.1/lab")["password"] == "a+b"
    assert parse_url("host=127.0.0.1 password=a+b")["password"] == "a+b"


def test_a_password_is_kept_apart_from_the_settings(empty_database, tmp_path):
    parameters = {"password": "p@ss/词"} | parse_url(empty_database)
    Corpus.create(tmp_path, db=format_url(parameters)).close()
    assert "password" not in parse_url((tmp_path / "corpusdb.toml").read_text().split('"')[1])
    assert (tmp_path / "secrets.toml").stat().st_mode & 0o777 == 0o600
    with Corpus(tmp_path) as corpus:
        assert parse_url(corpus._store.settings.conninfo)["password"] == parameters["password"]


def test_a_second_folder_joins_the_same_database(corpus, fill, tmp_path):
    fill(a="好/hao3")
    url = format_url(parse_url(corpus._store.settings.conninfo))
    with Corpus.create(tmp_path, db=url, blobs=str(corpus.folder / "blobs")) as second:
        assert select(second, "SELECT name FROM files") == [("a",)]


def test_init_leaves_a_corpus_alone(cli, corpus):
    assert_one_line(cli("-C", corpus.folder, "init"), "already holds a corpus")


@pytest.mark.parametrize(
    ("settings", "words"),
    [("db = ", "not valid TOML"), ("format = 2", "newer corpusdb"), ('blob = "x"', "the setting 'blob'")],
)
def test_bad_settings(cli, tmp_path, settings, words):
    (tmp_path / "corpusdb.toml").write_text(settings)
    assert_one_line(cli("-C", tmp_path, "check"), words)


def test_blobs_are_named_by_content_and_read_by_range(tmp_path):
    blobs = FolderBlobs(tmp_path)
    name = blobs.put(b"abc")
    assert name == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"
    assert (blobs.read(name), blobs.read(name, 1, 1)) == (b"abc", b"b")
    assert not any(blobs.scratch_folder.iterdir())
    with pytest.raises(StoreError, match="cut short"):
        blobs.read(name, 2, 2)
    with pytest.raises(StoreError, match="cannot read the blob"):
        blobs.read("0" * 64)
