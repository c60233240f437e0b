"""The embedded server, through real processes."""

import os
import pwd
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from corpusdb import Corpus, StoreError, start_server, stop_server
from corpusdb.store import binaries, keeper
from tests.support import command, select, write_recordings

SENTENCES = {"a": "语音/yu3 yin1", "b": "会议/hui4 yi4"}


def is_up(folder):
    return keeper.is_held(folder / "postgres" / keeper.SERVER)


def server_pid(folder):
    return int((folder / "postgres/data/postmaster.pid").read_text().split()[0])


def files_in(folder):
    with Corpus(folder) as corpus:
        return select(corpus, "SELECT count(*) FROM files")[0][0]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.fixture(scope="module")
def at_rest(tmp_path_factory):
    root = tmp_path_factory.mktemp("rest")
    with Corpus.create(root / "corpus") as corpus:
        corpus.import_paths(write_recordings(root, "F01", SENTENCES))
    return root / "corpus"


@pytest.fixture
def folder(at_rest, tmp_path):
    yield shutil.copytree(at_rest, tmp_path / "corpus")
    if (tmp_path / "corpus").exists():
        stop_server(tmp_path / "corpus")


def test_two_first_imports_at_once_in_an_awkward_place(tmp_path):
    home = tmp_path / "私人 home"
    home.mkdir(mode=0o700)
    folder = home / ("语料 库's, 100% " + "x" * 120)
    recordings = write_recordings(home, "张 三", SENTENCES)
    users = pwd.getpwall()
    modes = [parent.stat().st_mode for parent in folder.parents]

    def run(_):
        return command("-C", folder, "import", recordings, "--format", "json", LC_ALL="C", HOME=str(home))

    with ThreadPoolExecutor() as pool:
        outcomes = list(pool.map(run, range(2)))
    assert [outcome.code for outcome in outcomes] == [0, 0], outcomes
    assert sum(outcome.json["imported"] for outcome in outcomes) == 2
    assert not is_up(folder)
    assert (pwd.getpwall(), [parent.stat().st_mode for parent in folder.parents]) == (users, modes)
    with Corpus(folder) as corpus:
        assert select(corpus, r"SELECT name, '汉' ~ '\w' FROM speakers") == [("张 三", True)]


def test_the_server_stops_with_its_last_user_and_listens_privately(folder):
    with Corpus(folder) as first:
        with Corpus(folder):
            ((listens, socket_folder),) = select(
                first,
                "SELECT current_setting('listen_addresses'), current_setting('unix_socket_directories')",
            )
            assert (listens, Path(socket_folder).stat().st_mode & 0o777) == ("", 0o700)
        assert is_up(folder)
    assert not is_up(folder)
    assert not Path(socket_folder).exists()
    with pytest.raises(StoreError, match="closed"):
        first.check()


def test_an_open_corpus_outlives_kill_9_of_the_server(folder):
    with Corpus(folder) as corpus:
        killed = server_pid(folder)
        os.kill(killed, signal.SIGKILL)
        wait_until(lambda: not is_up(folder))
        assert select(corpus, "SELECT count(*) FROM syllables") == [(4,)]
        assert server_pid(folder) != killed


def test_a_command_straight_after_kill_9_of_a_kept_server(folder):
    start_server(folder)
    os.kill(server_pid(folder), signal.SIGKILL)
    assert files_in(folder) == 2
    assert not is_up(folder)


def test_the_server_stops_when_its_last_user_is_killed(folder):
    script = "import sys, corpusdb; held = corpusdb.Corpus(sys.argv[1]); print(flush=True); input()"
    words = [sys.executable, "-c", script, folder]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as user:
        user.stdout.readline()
        assert is_up(folder)
        user.kill()
    wait_until(lambda: not is_up(folder))


def test_a_moved_folder_opens_even_without_its_modes_and_empty_folders(folder, tmp_path):
    moved = folder.rename(tmp_path / "搬 家")
    for path in sorted(moved.rglob("*"), reverse=True):
        if path.is_dir():
            path.chmod(0o755) if any(path.iterdir()) else path.rmdir()
    assert files_in(moved) == 2


def test_a_copy_of_a_running_corpus_has_a_server_of_its_own(folder, tmp_path):
    with Corpus(folder):
        copy = shutil.copytree(folder, tmp_path / "copy")
        assert files_in(copy) == 2
        assert is_up(folder)
        assert not is_up(copy)


def test_db_start_keeps_the_server_up_until_db_stop(folder, cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        refused = cli("-C", folder, "db", "start", "--port", port)
    assert (refused.code, refused.err.count("\n")) == (1, 1)
    assert cli("-C", folder, "db", "start", "--port", port).code == 0
    assert files_in(folder) == 2
    socket.create_connection(("127.0.0.1", port)).close()
    with Corpus(folder):
        assert "in use" in cli("-C", folder, "db", "stop").err
    assert not is_up(folder)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root needs another user to run the server")
def test_root_without_user_namespaces_uses_nobody_or_names_the_remedy(monkeypatch, tmp_path):
    monkeypatch.setattr(binaries, "_UNSHARE", ["false"])
    with pytest.raises(StoreError, match="ordinary user"):
        Corpus.create(tmp_path / "corpus")  # Only root may enter pytest's folders.
    if not binaries.Runner(pwd.getpwnam("nobody").pw_uid, []).succeeds([binaries.program("postgres"), "-V"]):
        pytest.skip("corpusdb is installed where nobody cannot reach it")
    with tempfile.TemporaryDirectory() as reachable:
        Path(reachable).chmod(0o755)
        Corpus.create(Path(reachable, "corpus")).close()
        assert Path(reachable, "corpus/postgres/data").owner() == "nobody"
        assert files_in(Path(reachable, "corpus")) == 0
