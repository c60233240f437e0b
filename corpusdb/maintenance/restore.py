"""Restoring a backup into a new or an empty corpus, on any server and blob store."""

import logging
from collections.abc import Callable
from contextlib import closing, suppress
from functools import partial
from pathlib import Path

import psycopg
from sqlalchemy import Connection, text

from corpusdb.errors import ConflictError, InputError
from corpusdb.maintenance import catalogue
from corpusdb.maintenance.archive import FOLDER_FILES, Archive, open_archive
from corpusdb.maintenance.results import BackupSummary
from corpusdb.maintenance.threads import for_each, stepper
from corpusdb.store import schema
from corpusdb.store.blobs import file_digest
from corpusdb.store.database import SCHEMA, driver, first_line, statement
from corpusdb.store.durable import replacing
from corpusdb.store.settings import SETTINGS_FILE, Settings, load_settings
from corpusdb.store.store import Store

_log = logging.getLogger("corpusdb")


def restore(
    path: Path, folder: Path, settings: Settings, progress: Callable[[int, int], None] | None
) -> BackupSummary:
    with open_archive(path) as archive:
        step = stepper(progress, len(archive.manifest.checksums) + 2 * len(archive.blobs) + 1)
        fill = partial(_fill, archive, step)
        if not (folder / SETTINGS_FILE).exists():
            _into_new(folder, settings, fill)
        elif settings != Settings():
            raise ConflictError(
                f"{folder} is a corpus already, with a database and blob store of its own; "
                "leave out --db and --blobs, or name a new folder with -C"
            )
        else:
            with closing(Store(folder, load_settings(folder))) as store:
                fill(store)
                store.analyse()
        step()
        return archive.manifest.summary(path)


def _into_new(folder: Path, settings: Settings, fill: Callable[[Store], None]) -> None:
    existed = folder.exists()
    try:
        with closing(Store.create(folder, settings, fill=fill)) as store:
            store.analyse()
    finally:
        if not existed:
            with suppress(OSError):
                folder.rmdir()  # Only if it failed, and so left the folder empty.


def _fill(archive: Archive, step: Callable[[], None], store: Store) -> None:
    """The rows go in last, in one transaction, so that until then there is no corpus to be half made."""
    own_files = _own_files(archive, store.folder)
    with store.transaction() as connection:
        _refuse_unless_empty(store, connection)
    archive.check(step)
    with store.keeping_blobs():
        for_each(partial(archive.copy_blob, store.blobs), sorted(archive.blobs), step)
        present = archive.blobs if archive.manifest.blobs is not None else set(store.blobs.sizes())
        with store.transaction() as connection:
            catalogue.begin_copying(connection)
            _make_tables(store, connection, archive.manifest.revision)
            try:
                _load(archive, connection)
            except (psycopg.DataError, psycopg.IntegrityError) as error:
                raise archive.damaged(f"its rows do not fit ({first_line(error)[:200]})") from error
            _check_blobs(archive, connection, present, store.blobs.place)
            schema.upgrade(connection)
            for name in own_files:
                with replacing(store.folder / name) as file:
                    file.writelines(archive.chunks(f"folder/{name}"))


def _own_files(archive: Archive, folder: Path) -> list[str]:
    checksums = archive.manifest.checksums
    names = [name for name in FOLDER_FILES if f"folder/{name}" in checksums]
    for name in names:
        if (folder / name).exists() and file_digest(folder / name) != checksums[f"folder/{name}"]:
            raise ConflictError(f"the backup has another {name} than {folder}; move that one away first")
    return names


def _refuse_unless_empty(store: Store, connection: Connection) -> None:
    for table in catalogue.tables(connection):
        if driver(connection).execute(catalogue.on_table("SELECT FROM {table} LIMIT 1", table)).rowcount:
            place = "the database of " * bool(store.settings.db) + str(store.folder)
            raise ConflictError(
                f"{place} is not empty, and restore overwrites nothing; "
                "name a new folder with -C, and if you use --db a new database"
            )


def _make_tables(store: Store, connection: Connection, revision: str) -> None:
    """Leave the database empty, locked, and at this revision."""
    schema.prepare(connection)
    catalogue.shut_out_writers(connection)
    _refuse_unless_empty(store, connection)
    if (schema.current_revision(connection) or "") > revision:
        connection.execute(text(f"DROP SCHEMA IF EXISTS corpus, {SCHEMA} CASCADE"))
    schema.upgrade(connection, revision)


def _same_tables(archive: Archive, connection: Connection) -> dict[str, list[str]]:
    """Our tables, if the backup has each with the same columns."""
    manifest, ours = archive.manifest, catalogue.tables(connection)
    for table, columns in ours.items():
        if sorted(columns) != sorted(manifest.columns.get(table, ())):
            raise archive.damaged(f"its table {table} is not that of revision {manifest.revision}")
    for table in sorted(manifest.columns.keys() - ours.keys()):
        _log.warning("warning: the table %a is not corpusdb's, so its rows stay in the backup", table[:80])
    return ours


def _load(archive: Archive, connection: Connection) -> None:
    manifest, raw = archive.manifest, driver(connection)
    ours = _same_tables(archive, connection)
    deferred = connection.execute(statement(__package__, "deferrable_work")).all()
    for drop, _ in deferred:
        raw.execute(drop)
    for table, columns in ours.items():
        ordered = sorted(columns, key=manifest.columns[table].index)
        with raw.cursor() as cursor:
            with cursor.copy(
                catalogue.on_table("COPY {table} ({columns}) FROM STDIN", table, ordered)
            ) as copy:
                for chunk in archive.chunks(f"tables/{table}"):
                    copy.write(chunk)
            if cursor.rowcount != manifest.rows[table]:
                raise archive.damaged(f"its table {table} has the wrong number of rows")
    for _, make in deferred:
        raw.execute(make)
    for name in catalogue.sequences(connection):
        if value := manifest.sequences.get(name):
            raw.execute("SELECT setval(quote_ident(%s), CAST(%s AS bigint))", (name, value))


def _check_blobs(archive: Archive, connection: Connection, present: set[str], place: str) -> None:
    """This also keeps a row from naming a path in place of a blob."""
    skipped = set(archive.manifest.skipped)
    for name, uses in catalogue.named_blobs(connection).items():
        if name in present or name in skipped:
            continue
        if archive.manifest.blobs is not None:
            raise archive.damaged(f"it lacks {uses[0]}")
        raise InputError(
            f"holds no blobs, and {uses[0]} is not in {place}; name the corpus's blob store with --blobs",
            archive.path,
        )
