"""Writing a backup: the tables as of one moment, the blobs that they name, and the folder's own files."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Connection

from corpusdb.errors import ConflictError, InputError, StoreError
from corpusdb.maintenance import catalogue
from corpusdb.maintenance.archive import FOLDER_FILES, ArchiveWriter, Manifest, is_backup
from corpusdb.maintenance.results import BackupSummary
from corpusdb.maintenance.threads import stepper
from corpusdb.store.blobs import CHUNK_BYTES, Blobs, MissingBlobError, blob_key
from corpusdb.store.database import driver
from corpusdb.store.durable import replacing
from corpusdb.store.store import Store


def back_up(
    store: Store,
    path: Path,
    *,
    with_blobs: bool,
    skip_damaged: bool,
    progress: Callable[[int, int], None] | None,
) -> BackupSummary:
    with store.keeping_blobs(), _writing(path) as writer:
        # On the primary, as a replica may cancel a long snapshot, and reports sequences ahead of their use.
        with store.snapshot(primary=True) as connection:
            manifest = _add_database(writer, store, connection)
            named = catalogue.named_blobs(connection) if with_blobs else {}
        skipped, step = [], stepper(progress, len(named))
        for name, uses in named.items():
            if not _add_blob(writer, store.blobs, name):
                if not skip_damaged:
                    raise StoreError(
                        f"{uses[0]} is missing or damaged, so no backup was written; "
                        "run `corpusdb verify --deep`, or back up the rest with --skip-damaged"
                    )
                skipped.append(name)
            step()
        if with_blobs:
            manifest = replace(manifest, blobs=len(named) - len(skipped), skipped=skipped)
        writer.finish(manifest)
    return manifest.summary(path)


def back_up_database(store: Store, connection: Connection, path: Path) -> None:
    """All but the blobs, within the caller's transaction, which must keep the tables still."""
    with _writing(path) as writer:
        writer.finish(_add_database(writer, store, connection))


@contextmanager
def _writing(path: Path) -> Iterator[ArchiveWriter]:
    if path.exists() and not (path.is_file() and (is_backup(path) or not path.stat().st_size)):
        raise ConflictError(f"{path} exists and is not a backup; name a new file")
    try:
        # Private, as it holds the accounts' password hashes.
        with replacing(path.resolve(), 0o600) as file:
            writer = ArchiveWriter(file)
            with writer.zip:
                yield writer
    except OSError as error:
        raise InputError(
            f"cannot be written ({error.strerror}); check the folder, its permissions and the free space",
            path,
        ) from error


def _add_database(writer: ArchiveWriter, store: Store, connection: Connection) -> Manifest:
    catalogue.begin_copying(connection)
    revision, made_at = store.revision(connection), datetime.now(UTC).isoformat(timespec="seconds")
    columns, rows, checksums = catalogue.tables(connection), {}, {}
    for table, names in columns.items():
        query = catalogue.on_table("COPY (SELECT {columns} FROM {table}) TO STDOUT", table, names)
        with driver(connection).cursor() as cursor:
            with cursor.copy(query) as copy:
                checksums[f"tables/{table}"] = writer.add(f"tables/{table}", _gathered(iter(copy)))
            rows[table] = cursor.rowcount
    for name in FOLDER_FILES:
        if (store.folder / name).is_file():
            checksums[f"folder/{name}"] = writer.add(f"folder/{name}", [(store.folder / name).read_bytes()])
    return Manifest(revision, made_at, columns, rows, catalogue.sequences(connection), checksums, None, [])


def _gathered(rows: Iterator[bytes | bytearray | memoryview]) -> Iterator[bytes]:
    chunk = bytearray()
    for row in rows:
        chunk += row
        if len(chunk) >= CHUNK_BYTES:
            yield bytes(chunk)
            chunk.clear()
    yield bytes(chunk)


def _add_blob(writer: ArchiveWriter, blobs: Blobs, name: str) -> bool:
    """False if it is missing or damaged. Audio hardly deflates, so it is stored as it is."""
    try:
        return writer.add(f"blobs/{name}", blobs.stream_key(blob_key(name)), compress=False) == name
    except MissingBlobError:
        return False
