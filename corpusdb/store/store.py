"""An open corpus folder: its database and its blobs."""

import fcntl
import logging
import os
import shutil
import threading
import weakref
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import Connection, text

from corpusdb.errors import ConflictError, StoreError
from corpusdb.store import schema
from corpusdb.store.blobs import Blobs, FolderBlobs, MissingBlobError
from corpusdb.store.bucket import is_remote, parse_bucket
from corpusdb.store.database import SNAPSHOT, Database, identity
from corpusdb.store.embedded import EmbeddedServer
from corpusdb.store.locks import Lock, LongLock, hold
from corpusdb.store.replica import Replica
from corpusdb.store.s3 import S3Blobs
from corpusdb.store.settings import SETTINGS_FILE, Settings, load_settings, save_settings
from corpusdb.store.sharing import Tenant

_PARTS = ("postgres", Settings.blobs, "scratch", "cache")
_BULK_TABLES = "speakers, files, syllables, words, terms, postings, tiers, intervals, findings"


class OutdatedError(StoreError):
    """The corpus has an older revision than this corpusdb."""


def embedded_server(folder: Path) -> EmbeddedServer:
    return EmbeddedServer(folder / "postgres")


def _open_blobs(folder: Path, settings: Settings) -> Blobs:
    if not is_remote(settings.blobs):
        return FolderBlobs(folder / settings.blobs)
    bucket, secrets = parse_bucket(settings.blobs)
    return S3Blobs(bucket, settings.secrets | secrets, folder)


def _release(database: Database, replica: Replica | None, server: EmbeddedServer | None, pid: int) -> None:
    if pid == os.getpid():  # A forked child leaves its parent's connections and server alone.
        database.close()
        if replica:
            replica.close()
        if server:
            server.leave()


class Store:
    """Safe to share between threads."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        """Connects on first use, whatever the database's revision. `open` and `create` check that."""
        self.folder = folder.absolute()
        self.settings = settings
        self.blobs = _open_blobs(self.folder, settings)
        self.server = server = None if settings.db else embedded_server(self.folder)
        self.database = Database(lambda: server.join().conninfo if server else settings.conninfo)
        self._replica = Replica(self.database, settings.replica_conninfo) if settings.replica else None
        self._keeping: dict[int, LongLock] = {}
        """The lock of each thread that is within `keeping_blobs`."""
        self._signed_in = False
        self._finalizer = weakref.finalize(self, _release, self.database, self._replica, server, os.getpid())

    @classmethod
    def open(cls, folder: Path) -> "Store":
        store = cls(folder, load_settings(folder))
        with store._closed_on_failure(), store.transaction() as connection:
            if store.revision(connection) != schema.revisions()[-1]:
                raise OutdatedError(f"{folder} is from an older corpusdb; run `corpusdb db upgrade`")
        return store

    @classmethod
    def create(
        cls,
        folder: Path,
        settings: Settings,
        *,
        exist_ok: bool = False,
        fill: Callable[["Store"], None] | None = None,
    ) -> "Store":
        """Make a corpus. The settings file is written last, so a folder that has one is whole.

        `fill` gives the database its tables, if they are not to be empty.
        """
        with _claimed(folder):
            if (folder / SETTINGS_FILE).exists():
                if exist_ok:
                    return cls.open(folder)
                raise ConflictError(f"{folder} already holds a corpus; name another folder with -C")
            store = cls(folder, settings)
            with ExitStack() as undo:
                for part in _PARTS:
                    if not (folder / part).exists():
                        undo.callback(shutil.rmtree, folder / part, ignore_errors=True)
                undo.callback(store.close)
                store._set_up(undo)
                (fill or cls._start_or_join)(store)
                undo.pop_all()
            with store._closed_on_failure():
                save_settings(folder, settings)
            return store

    def revision(self, connection: Connection) -> str:
        revision = schema.current_revision(connection)
        if revision is None:
            raise StoreError(f"the database of {self.folder} holds no corpus; check `db` in {SETTINGS_FILE}")
        return revision

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        """For writing: commits if the block ends well."""
        self._check_open()
        with self.database.transaction() as connection:
            if kept := self._keeping.get(threading.get_ident()):
                # If that lock lapsed for a moment, the blobs that this transaction names may be gone.
                hold(connection, Lock.BLOBS, shared=True)
                kept.check()
            yield connection

    def snapshot(self, *, primary: bool = False) -> AbstractContextManager[Connection]:
        """For reading: every statement in the block sees the same moment, with all commits before it."""
        self._check_open()
        if self._replica and not primary:
            return self._replica.snapshot()
        return self.database.transaction(**SNAPSHOT)

    def blob_lock(self) -> "closing[LongLock]":
        """Not yet taken."""
        self._check_open()
        return closing(LongLock(self.database.conninfo(), Lock.BLOBS))

    @contextmanager
    def keeping_blobs(self) -> Iterator[None]:
        """No blob is deleted during the block, even one that no row names yet.

        Should a restart of the server break that promise, this thread's next transaction raises StoreError.
        """
        thread = threading.get_ident()
        if thread in self._keeping:
            yield
            return
        with self.blob_lock() as lock:
            lock.share()
            if not self._signed_in:
                with suppress(StoreError):  # Reading a store needs no right to write to it.
                    self.tenant().sign_in()
                self._signed_in = True
            self._keeping[thread] = lock
            try:
                yield
            finally:
                del self._keeping[thread]

    def tenant(self) -> Tenant:
        """This corpus, as its blob store knows it."""
        with self.database.transaction() as connection:
            known_by = identity(connection)
        place = self.settings.blobs
        if self.server and (is_remote(place) or Path(place).is_absolute() or ".." in Path(place).parts):
            # A copy of the folder has an equal database, and the very same blob store.
            known_by += str(self.folder.resolve())
        return Tenant(self.blobs, known_by, f"the corpus in {self.folder}")

    def analyse(self) -> None:
        """Update the planner after a bulk load: an embedded server stops before autovacuum would."""
        with self.database.transaction(isolation_level="AUTOCOMMIT") as connection:
            connection.execute(text(f"VACUUM (ANALYZE, SKIP_LOCKED, INDEX_CLEANUP OFF) {_BULK_TABLES}"))

    def close(self) -> None:
        self._finalizer()

    def _check_open(self) -> None:
        if not self._finalizer.alive:
            raise StoreError("the corpus is closed; open it again")

    def _set_up(self, undo: ExitStack) -> None:
        """Reach each part before anything is written to the database."""
        if self.server:
            self.server.create()
        tenant = self.tenant()
        if self._replica:
            self._replica.check()
        if isinstance(self.blobs, FolderBlobs):
            self.blobs.folder.mkdir(parents=True, exist_ok=True)
        if tenant.sign_in():
            undo.callback(tenant.sign_out)
        self._signed_in = True

    def _start_or_join(self) -> None:
        with self.transaction() as connection:
            hold(connection, Lock.MIGRATION)
            revision = schema.current_revision(connection)
            if revision is None:
                schema.upgrade(connection)
                return
            if revision != schema.revisions()[-1]:
                raise OutdatedError(
                    "that database holds a corpus from an older corpusdb; "
                    "run `corpusdb db upgrade` in a folder that already uses it"
                )
            newest = connection.scalar(text("SELECT audio FROM files ORDER BY id DESC LIMIT 1"))
        try:
            if newest:
                self.blobs.read(newest, 0, 1)
        except MissingBlobError:
            logging.getLogger("corpusdb").warning(
                "warning: that database holds a corpus whose audio is not in %s; queries will work, but "
                "before anything else set `blobs` in %s to the corpus's blob store",
                self.blobs.place,
                SETTINGS_FILE,
            )

    @contextmanager
    def _closed_on_failure(self) -> Iterator[None]:
        try:
            yield
        except BaseException:
            self.close()
            raise


@contextmanager
def _claimed(folder: Path) -> Iterator[None]:
    """Make the folder, and keep others from making a corpus in it meanwhile."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(folder, os.O_RDONLY)
    except OSError as error:
        raise StoreError(
            f"cannot make a corpus in {folder} ({error.strerror}); name another folder"
        ) from error
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)
