"""Bringing an older corpus to this corpusdb's revision: a backup, then the migrations, in one transaction."""

import time
from contextlib import closing
from datetime import datetime
from pathlib import Path

from sqlalchemy import Connection, text

from corpusdb.errors import StoreError
from corpusdb.maintenance import catalogue
from corpusdb.maintenance.backup import back_up_database
from corpusdb.maintenance.results import Upgrade
from corpusdb.store import schema
from corpusdb.store.database import statement
from corpusdb.store.durable import make_folder
from corpusdb.store.locks import Lock, hold
from corpusdb.store.settings import load_settings
from corpusdb.store.store import Store

_LEAVING_SECONDS = 5
"""How long other programs get to leave. One that is only now opening the corpus does so at once."""


def upgrade(folder: Path, backup: Path | None, *, only_if_alone: bool) -> Upgrade:
    newest = schema.revisions()[-1]
    with closing(Store(folder, load_settings(folder))) as store, store.transaction() as connection:
        connection.execute(text("SET LOCAL application_name = 'corpusdb upgrade'"))
        catalogue.begin_copying(connection)
        hold(connection, Lock.MIGRATION)
        before = store.revision(connection)
        if before == newest:
            return Upgrade(before, newest, None)
        if only_if_alone and not _is_alone(connection):
            raise StoreError(
                f"{folder} is from an older corpusdb, which is still using it; "
                "end those programs, or run `corpusdb db upgrade` to upgrade beneath them"
            )
        # From here on nobody writes, so the backup holds exactly what is migrated.
        connection.execute(text("SET LOCAL lock_timeout = '60s'"))
        catalogue.shut_out_writers(connection)
        if backup is None:
            make_folder(store.folder / "backups")
            backup = store.folder / f"backups/revision-{before}-{datetime.now():%Y%m%d-%H%M%S}.zip"
        back_up_database(store, connection, backup)
        schema.upgrade(connection)
    return Upgrade(before, newest, backup)


def _is_alone(connection: Connection) -> bool:
    deadline = time.monotonic() + _LEAVING_SECONDS
    while connection.scalar(statement(__package__, "other_sessions")):
        if time.monotonic() > deadline:
            return False
        time.sleep(0.1)
        connection.execute(text("SELECT pg_stat_clear_snapshot()"))
    return True
