"""Reading from a streaming replica, but only when it has replayed every commit made so far."""

import logging
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from sqlalchemy import Connection, text

from corpusdb.errors import StoreError
from corpusdb.store.database import SNAPSHOT, Database, identity

_CATCH_UP_SECONDS = 0.05
_REST_SECONDS = 30

_POSITION = text("SELECT CAST(pg_current_wal_flush_lsn() AS text)")
_HAS_REPLAYED = text("SELECT pg_last_wal_replay_lsn() >= CAST(:position AS pg_lsn) WHERE pg_is_in_recovery()")

_log = logging.getLogger("corpusdb")


class Replica:
    def __init__(self, primary: Database, conninfo: str) -> None:
        self._primary, self._own = primary, Database(lambda: conninfo)
        self._rests_until = 0.0
        self._behind = False

    @contextmanager
    def snapshot(self) -> Iterator[Connection]:
        """On the replica if it is up and up to date, else on the primary."""
        with ExitStack() as stack:
            yield self._enter(stack) or stack.enter_context(self._primary.transaction(**SNAPSHOT))

    def check(self) -> None:
        """Raise StoreError unless it answers, as a replica of the primary."""
        with self._own.connection() as connection:
            self._has_replayed(connection.execution_options(**SNAPSHOT), "0/0")

    def close(self) -> None:
        self._own.close()

    def _enter(self, stack: ExitStack) -> Connection | None:
        if time.monotonic() < self._rests_until:
            return None
        with self._primary.transaction(isolation_level="AUTOCOMMIT") as primary:
            position = primary.execute(_POSITION).scalar_one()
        try:
            with ExitStack() as attempt:
                connection = attempt.enter_context(self._own.connection()).execution_options(**SNAPSHOT)
                if not self._catches_up(connection, position):
                    return None
                # Only now, and in a transaction of its own: a snapshot taken sooner could be from before.
                attempt.enter_context(connection.begin())
                stack.push(attempt.pop_all())
                return connection
        except StoreError as error:
            self._rests_until = time.monotonic() + _REST_SECONDS
            _log.warning("warning: reading from the primary, as the replica cannot be used: %s", error)
            return None

    def _catches_up(self, connection: Connection, position: str) -> bool:
        """One that was behind last time is not waited for."""
        deadline = time.monotonic() + (0 if self._behind else _CATCH_UP_SECONDS)
        while not (replayed := self._has_replayed(connection, position)) and time.monotonic() < deadline:
            time.sleep(0.002)
        self._behind = not replayed
        return replayed

    def _has_replayed(self, connection: Connection, position: str) -> bool:
        with connection.begin():
            replayed = connection.scalar(_HAS_REPLAYED, {"position": position})
            if "follows" not in connection.info:
                with self._primary.transaction() as primary:
                    connection.info["follows"] = identity(primary) == identity(connection)
        if replayed is None or not connection.info["follows"]:
            raise StoreError("that server is no streaming replica of the corpus's database; check its URL")
        return bool(replayed)
