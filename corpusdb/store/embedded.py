"""The embedded PostgreSQL server: it starts on demand and stops with its last user."""

import fcntl
import os
import shutil
import signal
import stat
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from psycopg import pq
from psycopg.conninfo import make_conninfo

from corpusdb.errors import StoreError
from corpusdb.store import keeper
from corpusdb.store.binaries import MAJOR_VERSION, Runner, program, runner_for, server_environment

OWNER = "corpusdb"
DATABASE = "postgres"

_WAIT_SECONDS = 300
_MAX_LOG_BYTES = 2**20
_SETTINGS = {
    "shared_buffers": "256MB",
    "work_mem": "32MB",
    "max_wal_size": "2GB",
    "random_page_cost": "1.1",
    "io_method": "sync",
    "log_checkpoints": "off",
    "log_min_error_statement": "panic",
}
# Archivers and sync tools drop empty folders, and PostgreSQL does not start without these.
_EMPTY_FOLDERS = """
    pg_commit_ts pg_dynshmem pg_logical/mappings pg_logical/snapshots pg_notify pg_replslot pg_serial
    pg_snapshots pg_stat pg_stat_tmp pg_tblspc pg_twophase pg_wal/archive_status pg_wal/summaries
"""


class Address(NamedTuple):
    socket_folder: str
    port: int
    on_loopback: bool
    pid: int

    @property
    def conninfo(self) -> str:
        return make_conninfo(host=self.socket_folder, port=self.port, user=OWNER, dbname=DATABASE)


def _answers(address: Address) -> bool:
    return pq.PGconn.ping(address.conninfo.encode()) == pq.Ping.OK


class EmbeddedServer:
    """One user's hold on the server whose files are in `home`."""

    def __init__(self, home: Path) -> None:
        self.home = home.absolute()
        self._data = self.home / "data"
        self._log = self.home / "server.log"
        self._hold: int | None = None

    def create(self) -> None:
        """Make the cluster, unless it is there."""
        self.home.mkdir(mode=0o700, exist_ok=True)
        with self._control():
            if self._data.exists():
                return
            unfinished = self.home / "data.new"
            shutil.rmtree(unfinished, ignore_errors=True)
            locale = ["--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"]
            # The socket's folder is private, so whoever reaches it holds the corpus folder too.
            access = ["-U", OWNER, "--auth-local=trust", "--auth-host=scram-sha-256"]
            command = [program("initdb"), "-D", str(unfinished), "-E", "UTF8", *locale, *access]
            result = runner_for(self.home).run(command)
            if result.returncode:
                cause = " ".join(result.stderr.strip().splitlines()[:1])
                raise StoreError(f"cannot create the database in {self.home} ({cause}); try another folder")
            unfinished.rename(self._data)

    def join(self) -> Address:
        """Become a user of the server, starting it if it is down or has died."""
        with self._control():
            if self._hold is None:
                self._hold = keeper.lock(self.home / keeper.USERS, fcntl.LOCK_SH)
            return self._await_ready() or self._start(None)

    def leave(self) -> None:
        if self._hold is None:
            return
        hold, self._hold = self._hold, None
        try:
            if self.home.exists():  # If the corpus was moved or deleted, the keeper stops the server.
                with self._control():
                    fcntl.flock(hold, fcntl.LOCK_UN)
                    if not keeper.is_wanted(self.home):
                        self._stop()
        finally:
            keeper.unlock(hold)

    def pin(self, port: int | None = None) -> Address:
        """Keep the server up without users, and on a loopback port as well if one is given."""
        with self._control():
            address = self._await_ready()
            if address and port and (port, True) != (address.port, address.on_loopback):
                if keeper.is_held(self.home / keeper.USERS):
                    raise StoreError("the server is in use; end the other commands before changing its port")
                self._stop()
                address = None
            address = address or self._start(port)
            (self.home / keeper.PINNED).touch()
            return address

    def unpin(self) -> bool:
        """Undo `pin`. False if the server stays up for now because it has users."""
        with self._control():
            (self.home / keeper.PINNED).unlink(missing_ok=True)
            if keeper.is_wanted(self.home):
                return False
            self._stop()
            return True

    @contextmanager
    def _control(self) -> Iterator[None]:
        try:
            descriptor = keeper.lock(self.home / keeper.CONTROL, fcntl.LOCK_EX)
        except OSError as error:
            raise StoreError(
                f"cannot use the database in {self.home} ({error.strerror}); "
                "run corpusdb as the folder's owner, on a whole and writable copy"
            ) from error
        try:
            yield
        finally:
            keeper.unlock(descriptor)

    def _address(self) -> Address | None:
        try:
            pid, _, _, port, folder, listens = (self._data / "postmaster.pid").read_text().split("\n")[:6]
            return Address(folder, int(port), bool(listens), int(pid)) if folder else None
        except (OSError, ValueError):
            return None

    def _while_alive(self) -> Iterator[Address | None]:
        """Poll for as long as any of the server's processes lives."""
        deadline = time.monotonic() + _WAIT_SECONDS
        while keeper.is_held(self.home / keeper.SERVER):
            yield self._address()
            if time.monotonic() > deadline:
                raise StoreError(f"the embedded server neither answers nor stops; see {self._log}")
            time.sleep(0.005)

    def _await_ready(self) -> Address | None:
        for address in self._while_alive():
            if address and _answers(address):
                return address
        return None

    def _stop(self) -> None:
        sent, patience = None, time.monotonic() + keeper.STOP_SECONDS
        for address in self._while_alive():
            if address and (sent is None or (sent == signal.SIGINT and time.monotonic() > patience)):
                orderly = sent is None and _answers(address)
                sent = signal.SIGINT if orderly else signal.SIGQUIT
                with suppress(ProcessLookupError):
                    os.kill(address.pid, sent)

    def _start(self, port: int | None) -> Address:
        self._mend_folder()
        runner = runner_for(self.home)
        socket_folder = self._make_socket_folder(runner)
        settings = _SETTINGS | {
            "unix_socket_directories": socket_folder,
            "listen_addresses": "127.0.0.1" if port else "",
            "port": str(port or 5432),
        }
        command = [*runner.prefix, program("postgres"), "-D", str(self._data)]
        command += [f"--{name}={value}" for name, value in settings.items()]
        server_lock = keeper.lock(self.home / keeper.SERVER, fcntl.LOCK_EX)
        assert server_lock is not None
        launcher = [sys.executable, "-I", "-S", keeper.__file__, str(server_lock), str(runner.uid)]
        try:
            with self._log.open("ab") as log:
                if log.tell() > _MAX_LOG_BYTES:
                    log.truncate(0)
                subprocess.run(
                    [*launcher, socket_folder, *command],
                    cwd=self.home,
                    env=server_environment(),
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    pass_fds=[server_lock],
                    start_new_session=True,
                    check=False,
                )
        finally:
            os.close(server_lock)
        address = self._await_ready()
        if address is None:
            lines = self._log.read_text(errors="replace").splitlines()[-40:]
            causes = [line.split(":  ", 1)[-1] for line in lines if "FATAL" in line or "PANIC" in line]
            # Our own knocking while it starts is logged as fatal too.
            causes = [cause for cause in causes if not cause.startswith("the database system is")]
            cause = f" ({causes[-1]})" if causes else ""
            raise StoreError(f"the embedded server did not start{cause}; see {self._log}")
        return address

    def _mend_folder(self) -> None:
        """Undo what a crash or a copy did. No process of this server is alive."""
        try:
            version = (self._data / "PG_VERSION").read_text().strip()
        except FileNotFoundError:
            raise StoreError(f"the database in {self._data} is missing; restore it from a backup") from None
        if version != MAJOR_VERSION:
            raise StoreError(
                f"{self._data} was made by PostgreSQL {version}, and this corpusdb has {MAJOR_VERSION}; "
                "run `corpusdb backup` with the corpusdb that made it, then `corpusdb restore` with this one"
            )
        (self._data / "postmaster.pid").unlink(missing_ok=True)
        (self.home / keeper.PINNED).unlink(missing_ok=True)
        self._data.chmod(0o700)
        for name in _EMPTY_FOLDERS.split():
            (self._data / name).mkdir(mode=0o700, parents=True, exist_ok=True)

    def _make_socket_folder(self, runner: Runner) -> str:
        """A private folder whose path is short enough for a socket, and the same from start to start."""
        parent = "/tmp" if os.access("/tmp", os.W_OK) else tempfile.gettempdir()
        identity = self.home.stat()
        folder = Path(parent, f"corpusdb-{identity.st_dev:x}-{identity.st_ino:x}")
        try:
            with suppress(FileNotFoundError):
                left = folder.lstat()
                if stat.S_ISDIR(left.st_mode) and left.st_uid == runner.uid:
                    shutil.rmtree(folder)
            folder.mkdir(mode=0o700)
        except OSError:  # Somebody else has taken the name.
            folder = Path(tempfile.mkdtemp(prefix="corpusdb-", dir=parent))
        os.chown(folder, runner.uid, -1)
        return str(folder)
