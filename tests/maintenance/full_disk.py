"""Run by the crash tests in a mount namespace, with a small disk and a folder on a roomy one as arguments."""

import io
import os
import shutil
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest

from corpusdb import Corpus, StoreError
from corpusdb_cli.main import run
from tests.maintenance.victims import FIRST, recordings
from tests.support import select

LONG = " | ".join([FIRST["a"]] * 20)


def succeeds(*words):
    with redirect_stderr(io.StringIO()) as errors, redirect_stdout(io.StringIO()):
        code = run(list(map(str, words)))
    assert code == 0 or (code, errors.getvalue().count("\n")) == (1, 1), errors.getvalue()
    if code:
        print(words[2], errors.getvalue(), end="")
    return code == 0


def fill(disk, leaving):
    status = os.statvfs(disk)
    with (disk / "ballast").open("wb") as file:
        os.posix_fallocate(file.fileno(), 0, status.f_bavail * status.f_frsize - leaving)


def trial(disk, roomy, folder, number, leaving):
    """Gives the commands that failed."""
    source = recordings(roomy / f"S{number}", dict.fromkeys("abcd", LONG), 8000 + number)
    with Corpus(folder) as corpus:
        ((syllable, version),) = select(corpus, "SELECT id, version FROM syllables ORDER BY id LIMIT 1")
        fill(disk, leaving)
        commands = [
            ["import", source],
            ["edit", syllable, "--version", version, "--quality", 1 + number],
            ["backup", disk / "backup.zip"],
        ]
        failed = [words[0] for words in commands if not succeeds("-C", folder, *words)]
        (disk / "ballast").unlink()
        assert sorted(disk.iterdir()) == [folder]
        edited = select(corpus, "SELECT version FROM syllables WHERE id = :id", id=syllable)
        assert edited == [(version + ("edit" not in failed),)]
        assert corpus.verify(deep=True).damage == []
        report = corpus.import_paths(source)
        assert report.imported + report.unchanged == 4
        counts = "SELECT count(*) FROM corpus.syllables WHERE speaker = :name GROUP BY file"
        assert select(corpus, counts, name=source.name) == [(80,)] * 4
    return failed


def main(disk, roomy):
    folder = disk / "corpus"
    with Corpus.create(folder) as corpus:
        corpus.import_paths(recordings(roomy / "F01", FIRST, 8000))
    assert "import" in trial(disk, roomy, folder, 0, 100_000)
    # With the audio elsewhere, it is the database that runs out of room.
    shutil.move(folder / "blobs", roomy / "blobs")
    (folder / "blobs").symlink_to(roomy / "blobs")
    for number, leaving in enumerate([0, 60_000], 1):
        assert "import" in trial(disk, roomy, folder, number, leaving)
    out_of_log(disk, folder)


def out_of_log(disk, folder):
    """With no room for its write-ahead log, PostgreSQL stops altogether."""
    with Corpus(folder) as corpus:
        ((syllable, version),) = select(corpus, "SELECT id, version FROM syllables ORDER BY id LIMIT 1")
        fill(disk, 0)
        with pytest.raises(StoreError):
            for turn in range(20):
                version = corpus.edit(syllable, version=version, quality=5 + turn % 2).version
                select(corpus, "SELECT pg_switch_wal()")
    assert not succeeds("-C", folder, "edit", syllable, "--version", version, "--quality", 9)
    (disk / "ballast").unlink()
    with Corpus(folder) as corpus:
        assert select(corpus, "SELECT version FROM syllables WHERE id = :id", id=syllable) == [(version,)]
        assert corpus.verify(deep=True).damage == []


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
