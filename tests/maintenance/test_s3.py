import itertools
import pickle
import random
import shutil

import pytest

from corpusdb import Corpus, StoreError
from corpusdb.ingest import importer
from corpusdb.store.blobs import MissingBlobError, blob_key
from corpusdb.store.bucket import parse_bucket
from corpusdb.store.s3 import BLOCK_BYTES, S3Blobs
from tests.maintenance.lab import SAID, SENTENCES, assert_refused
from tests.support import select, write_recordings


def blobs_in(s3, folder, options=""):
    return S3Blobs(*parse_bucket(s3.url + options), folder)


def test_import_by_workers_say_verify_and_gc(s3, corpus, empty_database, monkeypatch, tmp_path):
    recordings = write_recordings(tmp_path, "F01", SENTENCES)
    corpus.import_paths(recordings)
    monkeypatch.setattr(importer, "_workers", lambda _: 2)
    with Corpus.create(tmp_path / "lab", db=empty_database, blobs=s3.url) as remote:
        assert remote.import_paths(recordings).imported == 3
        assert remote.say(SAID).wav_bytes() == corpus.say(SAID).wav_bytes()
        s3.requests.clear()
        remote.say(SAID)
        assert s3.requests == []
        remote.remove("c")
        assert (remote.gc().blobs, remote.verify(deep=True).damage) == (2, [])
        blobs = remote._store.blobs
        (first,), (second,) = select(remote, "SELECT audio FROM files ORDER BY name")
        with blobs.scratch() as path:
            path.write_bytes(blobs.read(first)[:-1] + b"x")
            blobs.write_key(blob_key(first), path)
        blobs.delete_key(blob_key(second))
        found = [(one.code, one.file) for one in remote.verify(deep=True).damage]
        assert found == [("blob-damaged", "a"), ("blob-missing", "b")]


def test_reads_are_ranged_and_the_cache_is_bounded_and_distrusted(s3, tmp_path):
    dice = random.Random(0)
    data = dice.randbytes(24 * BLOCK_BYTES + 5)  # Enough to be sent in parts.
    blobs = pickle.loads(pickle.dumps(blobs_in(s3, tmp_path, "&cache_mb=1")))
    name = blobs.put(data)
    s3.requests.clear()
    assert blobs.read(name, BLOCK_BYTES + 10, 100) == data[BLOCK_BYTES + 10 :][:100]
    assert s3.requests == [("GET", f"bytes={BLOCK_BYTES}-{2 * BLOCK_BYTES - 1}")]
    (cached,) = (tmp_path / "cache").iterdir()
    cached.write_bytes(bytes(BLOCK_BYTES + 4))
    ranges = [(BLOCK_BYTES, 9), (BLOCK_BYTES - 1, 2), (len(data) - 7, 7), (3, 0), (1, len(data) - 1)]
    for offset, length in ranges + [(dice.randrange(len(data) - 9000), 9000) for _ in range(20)]:
        assert blobs.read(name, offset, length) == data[offset : offset + length]
        assert sum(path.stat().st_size for path in (tmp_path / "cache").iterdir()) <= 2**20
    for offset in (len(data) - 1, 2 * len(data)):
        with pytest.raises(StoreError, match="cut short"):
            blobs.read(name, offset, 2)
    with pytest.raises(MissingBlobError):
        blobs.read("0" * 64, 0, 1)


def test_a_passing_failure_is_retried(s3, tmp_path):
    turns = itertools.cycle([True, True, False])
    s3.fails = lambda _: next(turns)
    blobs = blobs_in(s3, tmp_path)
    assert blobs.read(blobs.put(b"abc"), 1, 2) == b"bc"
    assert len(s3.requests) == 6


def test_a_store_that_fails_midway_leaves_whole_files(s3, empty_database, cli, monkeypatch, tmp_path):
    monkeypatch.setattr(importer, "_BATCH_SYLLABLES", 1)
    lab, recordings = ("-C", tmp_path / "lab"), write_recordings(tmp_path, "F01", SENTENCES)
    assert cli(*lab, "init", "--db", empty_database, "--blobs", s3.url + "&retries=1").code == 0
    puts = itertools.count()
    s3.fails = lambda method: method == "PUT" and next(puts) >= 3  # Between b's audio and its annotation.
    outcome = cli(*lab, "import", recordings)
    assert_refused(outcome, "failed (SlowDown)")
    assert "dummy" not in outcome.err
    assert "checked 1 file and 2 blobs: all is well" in cli(*lab, "verify", "--deep").err
    assert "deleted 1 blob" in cli(*lab, "gc").err
    s3.fails = lambda _: False
    assert cli(*lab, "import", recordings, "--format", "json").json["imported"] == 2
    assert cli(*lab, "verify", "--deep").code == 0
    s3.stop()
    shutil.rmtree(tmp_path / "lab/cache")
    for words in (["backup", tmp_path / "lab.zip"], ["say", SAID, "-o", tmp_path / "a.wav"], ["verify"]):
        assert_refused(cli(*lab, *words), "the blob store s3://")
    assert not (tmp_path / "lab.zip").exists()
    assert cli(*lab, "find", "char:好", "--format", "json").json == [{"file": "c", "speaker": "F01"}]


def test_keys_come_from_the_url_or_a_profile_and_are_never_looked_for(
    s3, empty_database, cli, monkeypatch, tmp_path
):
    monkeypatch.delenv("AWS_SECRET_ACCESS_KEY")
    init = ("-C", tmp_path / "lab", "init", "--db", empty_database, "--blobs")
    assert_refused(cli(*init, s3.url), "there are no credentials")
    assert s3.requests == []
    assert cli(*init, s3.url.replace("s3://", "s3://dummy:dummy/se+cret@")).code == 0
    assert "dummy" not in (tmp_path / "lab/corpusdb.toml").read_text()
    assert '"dummy/se+cret"' in (tmp_path / "lab/secrets.toml").read_text()
    assert cli("-C", tmp_path / "lab", "verify").code == 0
    (tmp_path / "aws-credentials").write_text("[default]\naws_access_key_id=a\naws_secret_access_key=b\n")
    assert S3Blobs(*parse_bucket(f"s3://{s3.bucket}"), tmp_path).sizes() == {}


@pytest.mark.parametrize(
    ("url", "words"),
    [
        ("s3://dummy:s3cret@no-such-bucket/x", "NoSuchBucket"),
        ("gs://dummy:s3cret@bucket", "malformed"),
        ("s3://bucket/../x", "malformed"),
        ("s3://bucket?secret=s3cret", "unknown option"),
        ("s3://bucket?endpoint=http://ann:s3cret@127.0.0.1", "URL"),
        ("s3://bucket?endpoint=http://127.0.0.1:99999", "endpoint of s3://bucket is malformed"),
        ("s3://bad%0Akey:s3cret@bucket", "access key or token"),
        ("s3://bucket?cache_mb=lots", "cache_mb cannot be used"),
    ],
)
def test_a_bad_url_leaves_nothing_and_shows_no_secret(s3, empty_database, cli, tmp_path, url, words):
    outcome = cli("-C", tmp_path, "init", "--db", empty_database, "--blobs", url)
    assert_refused(outcome, words)
    assert "s3cret" not in outcome.err
    assert list(tmp_path.iterdir()) == []
