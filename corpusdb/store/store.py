"""An open corpus folder: its database and its blobs."""

import fcntl
import os
import weakref
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from sqlalchemy import Connection, text

from corpusdb.errors import ConflictError, StoreError
from corpusdb.store import schema
from corpusdb.store.blobs import Blobs, FolderBlobs
from corpusdb.store.database import Database
from corpusdb.store.embedded import EmbeddedServer
from corpusdb.store.locks import Lock, hold
from corpusdb.store.settings import SETTINGS_FILE, Settings, load_settings, save_settings

_BULK_TABLES = "speakers, files, syllables, words, terms, postings, tiers, intervals, findings"


def embedded_server(folder: Path) -> EmbeddedServer:
    return EmbeddedServer(folder / "postgres")


def _release(database: Database, server: EmbeddedServer | None, pid: int) -> None:
    if pid == os.getpid():  # A forked child leaves its parent's connections and server alone.
        database.close()
        if server:
            server.leave()


class Store:
    """Safe to share between threads."""

    def __init__(self, folder: Path, settings: Settings) -> None:
        """Connects on first use, whatever the database's revision. `open` and `create` check that."""
        self.folder = folder.absolute()
        self.settings = settings
        self.blobs: Blobs = FolderBlobs(self.folder / settings.blobs)
        self.server = server = None if settings.db else embedded_server(self.folder)
        self.database = Database(lambda: server.join().conninfo if server else settings.conninfo)
        self._finalizer = weakref.finalize(self, _release, self.database, server, os.getpid())

    @classmethod
    def open(cls, folder: Path) -> "Store":
        store = cls(folder, load_settings(folder))
        with store._closed_on_failure(), store.transaction() as connection:
            revision = schema.current_revision(connection)
            if revision is None:
                raise StoreError(f"the database of {folder} holds no corpus; check `db` in {SETTINGS_FILE}")
            if revision != schema.revisions()[-1]:
                raise StoreError(f"{folder} is from an older corpusdb; run `corpusdb db upgrade`")
        return store

    @classmethod
    def create(cls, folder: Path, settings: Settings, *, exist_ok: bool = False) -> "Store":
        """Make a corpus. The settings file is written last, so a folder that has one is whole."""
        with _claimed(folder):
            if (folder / SETTINGS_FILE).exists():
                if exist_ok:
                    return cls.open(folder)
                raise ConflictError(f"{folder} already holds a corpus; name another folder with -C")
            store = cls(folder, settings)
            with store._closed_on_failure():
                if store.server:
                    store.server.create()
                with store.transaction() as connection:
                    if schema.current_revision(connection) is None:
                        schema.upgrade(connection)
                (folder / settings.blobs).mkdir(parents=True, exist_ok=True)
                save_settings(folder, settings)
            return store

    def transaction(self) -> AbstractContextManager[Connection]:
        """For writing: commits if the block ends well."""
        if not self._finalizer.alive:
            raise StoreError("the corpus is closed; open it again")
        return self.database.transaction()

    def snapshot(self) -> AbstractContextManager[Connection]:
        """For reading: every statement in the block sees the same moment."""
        if not self._finalizer.alive:
            raise StoreError("the corpus is closed; open it again")
        return self.database.transaction(isolation_level="REPEATABLE READ", postgresql_readonly=True)

    @contextmanager
    def keeping_blobs(self) -> Iterator[None]:
        """No blob is deleted during the block, even one that no row names yet."""
        with self.transaction() as connection:
            hold(connection, Lock.BLOBS, shared=True)
            yield

    def analyse(self) -> None:
        """Update the planner after a bulk load: an embedded server stops before autovacuum would."""
        with self.database.transaction(isolation_level="AUTOCOMMIT") as connection:
            connection.execute(text(f"VACUUM (ANALYZE, SKIP_LOCKED, INDEX_CLEANUP OFF) {_BULK_TABLES}"))

    def close(self) -> None:
        self._finalizer()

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
