"""Real processes, really killed; a real disk, really full."""

import json
import os
import random
import re
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

from corpusdb import Corpus
from corpusdb.store.settings import format_url, parse_url
from tests.maintenance.victims import EDITED, FIRST, UPDATED, recordings
from tests.support import command, select, write_recordings

ROOT = Path(__file__).parents[2]
KILLS = 50


def kill_server(corpus):
    """The postmaster and all its children at once, as a power cut would but for the disk's cache."""
    postmaster = corpus._store.server.join().pid
    os.kill(postmaster, signal.SIGSTOP)
    children = subprocess.run(["ps", "-o", "pid=", "--ppid", str(postmaster)], capture_output=True).stdout
    for pid in (*map(int, children.split()), postmaster):
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)


def assert_old_or_new(corpus, finished):
    """Each file is one of its two versions, each change is whole, and what was reported done is there."""
    query = (
        "SELECT f.speaker, f.name, string_agg(hanzi, '' ORDER BY position) FROM corpus.files f "
        "LEFT JOIN corpus.syllables ON file_id = f.id GROUP BY 1, 2"
    )
    texts = {(speaker, name): hanzi for speaker, name, hanzi in select(corpus, query)}
    first, updated = (
        {name: re.sub("[ -~]", "", said) for name, said in one.items()} for one in (FIRST, UPDATED)
    )
    assert all(hanzi in (first[name], updated[name]) for (_, name), hanzi in texts.items())
    changes = {id_ for (id_,) in select(corpus, "SELECT id FROM changes WHERE kind <> 'update'")}
    assert [version for _, version, _ in select(corpus, EDITED)] == [1 + len(changes)] * 3
    for what, which in finished:
        if what == "changed":
            assert int(which) in changes
        else:
            now = {name: texts[which, name] for name in FIRST}
            assert what == "imported" or now == updated


def test_fifty_kills_each_leave_the_old_state_or_the_new(embedded, tmp_path):
    dice, finished, stopped = random.Random(11), [], 0
    words, environment = [sys.executable, "-m", "tests.maintenance.victims"], {"OPENBLAS_NUM_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with (
        subprocess.Popen(words, cwd=ROOT, env=os.environ | environment, **pipes) as victims,
        Corpus(embedded) as corpus,
    ):
        corpus.import_paths(recordings(tmp_path / "edited", FIRST, 8000))
        for number in range(KILLS):
            role = ("importer", "editor")[number % 2]
            print(json.dumps([role, str(embedded), number]), file=victims.stdin, flush=True)
            pid, began = int(victims.stdout.readline().removeprefix("pid")), time.monotonic()
            lines = [victims.stdout.readline()]
            # Somewhere within the next few pieces of work, however fast this machine is.
            time.sleep(dice.uniform(0, min(2 * (time.monotonic() - began), 1)))
            if number % 3 == 2:
                kill_server(corpus)
                time.sleep(0.1)
            os.kill(pid, signal.SIGKILL)
            lines += iter(victims.stdout.readline, "ended\n")
            assert not any(line.startswith("crashed") for line in lines), lines
            stopped += lines.count("stopped\n")
            finished += [line.split() for line in lines if line != "stopped\n"]
            assert_old_or_new(corpus, finished)
            if number % 10 == 9:
                assert corpus.verify(deep=True).damage == []
        assert stopped > 0
        assert {what for what, _ in finished} == {"imported", "updated", "changed"}
        corpus.gc(wait=30)
        assert corpus.verify(deep=True).damage == []


def test_a_full_disk_leaves_the_old_state_or_the_new(tmp_path):
    (tmp_path / "disk").mkdir()
    private = ["unshare", "--mount", *["--map-root-user"] * bool(os.geteuid())]
    mounted = [*private, "sh", "-c", 'mount -t tmpfs -o size=128m tmpfs "$0" && exec "$@"', tmp_path / "disk"]
    if sys.platform != "linux" or subprocess.run([*mounted, "true"], capture_output=True).returncode:
        pytest.skip("this system does not let us mount a small disk in a private namespace")
    script = [sys.executable, "-m", "tests.maintenance.full_disk", tmp_path / "disk", tmp_path]
    done = subprocess.run([*mounted, *script], cwd=ROOT, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    assert all("No space left on device" in line for line in done.stdout.splitlines()), done.stdout


def test_four_importers_on_overlapping_folders_give_each_file_once(corpus, tmp_path):
    dice, words = random.Random(4), " | ".join((*FIRST.values(), *UPDATED.values())).split(" | ")
    folders = [
        write_recordings(
            tmp_path, speaker, {f"{number}": " | ".join(dice.choices(words, k=3)) for number in range(12)}
        )
        for speaker in "ABCD"
    ]
    url = format_url(parse_url(corpus._store.settings.conninfo))
    for machine in range(4):
        Corpus.create(tmp_path / f"machine{machine}", db=url, blobs=str(corpus.folder / "blobs")).close()

    def run(machine):
        three = [folders[(machine + step * (-1) ** machine) % 4] for step in range(3)]
        return command("-C", tmp_path / f"machine{machine}", "import", *three, "--format", "json")

    with ThreadPoolExecutor(4) as pool:
        running = [pool.submit(run, machine) for machine in range(4)]
        while not all(one.done() for one in running):
            corpus.gc()
            time.sleep(0.2)
    outcomes = [one.result() for one in running]
    assert [outcome.code for outcome in outcomes] == [0] * 4, outcomes
    assert [outcome.json["imported"] + outcome.json["unchanged"] for outcome in outcomes] == [36] * 4
    assert sum(outcome.json["imported"] for outcome in outcomes) == 48
    assert select(corpus, "SELECT count(DISTINCT file_id), count(*) FROM words") == [(48, 144)]
    assert select(corpus, "SELECT deadlocks FROM pg_stat_database WHERE datname = current_database()") == [
        (0,)
    ]
    assert corpus.verify(deep=True).damage == []
