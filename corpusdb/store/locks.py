"""Advisory locks, which order work across processes and machines."""

from enum import IntEnum
from typing import Any

import psycopg
from sqlalchemy import Connection, text

from corpusdb.errors import StoreError
from corpusdb.store.database import connect, first_line

_OURS = 0x636F7270


class Lock(IntEnum):
    MIGRATION = 1
    BLOBS = 2
    """Shared from before a blob is written until a row names it; exclusive while blobs are deleted."""
    STATISTICS = 3


def hold(connection: Connection, lock: Lock, *, shared: bool = False) -> None:
    """Wait for a lock, and keep it until the transaction ends."""
    function = "pg_advisory_xact_lock_shared" if shared else "pg_advisory_xact_lock"
    connection.execute(text(f"SELECT {function}(:ours, :lock)"), {"ours": _OURS, "lock": int(lock)})


class LongLock:
    """A lock that may be held for hours: by a connection of its own, outside any transaction."""

    def __init__(self, conninfo: str, lock: Lock) -> None:
        self._key = (_OURS, int(lock))
        self._connection = connect(conninfo)
        self._connection.autocommit = True

    def share(self) -> None:
        self._ask("SET idle_session_timeout = 0; SET statement_timeout = 0; SET lock_timeout = 0")
        self._ask("SELECT pg_advisory_lock_shared(%s, %s)", self._key)

    def try_alone(self) -> bool:
        """Never queues: sharers who came later would wait behind us, even for a lock they already share."""
        self._ask("SET idle_session_timeout = 0")
        return bool(self._ask("SELECT pg_try_advisory_lock(%s, %s)", self._key).fetchall()[0][0])

    def check(self) -> None:
        """Raise StoreError unless the lock has been held all along."""
        self._ask("SELECT")

    def close(self) -> None:
        self._connection.close()

    def _ask(self, query: str, parameters: tuple[int, int] | None = None) -> psycopg.Cursor[Any]:
        try:
            return self._connection.execute(query.encode(), parameters)
        except psycopg.Error as error:
            raise StoreError(
                f"the connection to the database broke midway ({first_line(error)}); "
                "what was finished is kept, so run the command again"
            ) from error
