"""A user's SQL, run as one read-only statement on a connection of its own, within limits."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Any, NamedTuple

import psycopg
from psycopg.abc import Buffer
from psycopg.adapt import Loader
from psycopg.pq.abc import PGresult

from corpusdb.errors import QueryError, StoreError
from corpusdb.query.deadline import Deadline, check_timeout, server_timeout
from corpusdb.query.results import SqlRow, SqlStream, row_type
from corpusdb.query.scanning import mark
from corpusdb.query.screening import screen, screen_for_owner
from corpusdb.store.database import connect, first_line, statement
from corpusdb.store.reader import NoReaderError, connect_reader
from corpusdb.store.store import Store

Parameters = Sequence[Any] | Mapping[str, Any] | None

_BYTES_A_ROW, _LEAST_BYTES = 256, 16 * 2**20
_BATCH_ROWS, _BATCH_BYTES = 500, 2**20
_MAX_MESSAGE = 300
_LIST_THEM = "`corpusdb sql --schema` or `TABLE columns` lists the views and their columns"
_REMEDIES = {
    "25006": "SQL here is read-only, so write one SELECT",
    "42501": "SQL here is read-only, and reads only the views of schema corpus",
    "42703": f"text goes in 'single quotes', and {_LIST_THEM}",
    "42P01": _LIST_THEM,
}


class Limits(NamedTuple):
    """None is no limit."""

    seconds: float | None
    rows: int | None

    @classmethod
    def chosen(cls, seconds: float | None, rows: int | None, *, untrusted: bool) -> "Limits":
        """Here None asks for the default, and 0 for no limit."""
        usual = cls(10, 10_000) if untrusted else cls(30, 2_000_000)
        limits = cls(
            usual.seconds if seconds is None else seconds or None,
            usual.rows if rows is None else rows or None,
        )
        check_timeout(limits.seconds)
        if limits.rows is not None and limits.rows < 0:
            raise QueryError(f"cannot give at most {limits.rows} rows; give a limit above 0, or 0 for none")
        return limits

    def check(self, rows: int, size: int) -> None:
        if self.rows is None:
            return
        most_bytes = max(self.rows * _BYTES_A_ROW, _LEAST_BYTES)
        if rows > self.rows or size > most_bytes:
            passed = f"{self.rows:,} rows" if rows > self.rows else f"{most_bytes >> 20:,} MiB"
            raise QueryError(f"the result is past its limit of {passed}; add a LIMIT, or raise the row limit")


class _NumberLoader(Loader):
    """`numeric` as int or float, since pandas and numpy take a Decimal for an object."""

    def load(self, data: Buffer) -> int | float:
        digits = bytes(data)
        return int(digits) if digits.lstrip(b"-").isdigit() and len(digits) < 300 else float(digits)


@contextmanager
def run(
    store: Store, query: str, parameters: Parameters, limits: Limits, *, untrusted: bool
) -> Iterator[SqlStream]:
    with store.snapshot() as snapshot:
        screen(snapshot, query, untrusted=untrusted)
    connection, warnings = _connect(store, query, untrusted=untrusted)
    # Closing without a commit undoes whatever a query did to its session.
    with closing(connection), Deadline(connection, limits.seconds) as deadline:
        with _explained(query, parameters), deadline.running():
            connection.read_only = True
            connection.adapters.register_loader("numeric", _NumberLoader)
            # The server's own clock also runs while we hand rows on, so it is set for the impatient alone.
            timeout = server_timeout(limits.seconds if untrusted else None)
            connection.execute(statement(__package__, "session").text.encode(), {"timeout": str(timeout)})
        reading = _Reading(connection, query, parameters, deadline, limits)
        with closing(reading):
            first = reading.batch()
            rest = itertools.chain.from_iterable(iter(reading.batch, []))
            yield SqlStream(reading.columns, itertools.chain(first, rest), warnings)


def _connect(store: Store, query: str, *, untrusted: bool) -> tuple[psycopg.Connection[Any], tuple[str, ...]]:
    try:
        return connect_reader(store)[0], ()
    except NoReaderError as error:
        if untrusted:
            raise QueryError(f"SQL is not offered here, as {error}") from error
        screen_for_owner(query)
        return connect(store.database.conninfo()), (owner_warning(error),)


def owner_warning(error: NoReaderError) -> str:
    return f"SQL runs as the corpus's owner in a read-only transaction, and web users get none, as {error}"


class _Reading:
    """Rows come from the server one at a time, so that no more than one is held before it is counted."""

    def __init__(
        self,
        connection: psycopg.Connection[Any],
        query: str,
        parameters: Parameters,
        deadline: Deadline,
        limits: Limits,
    ) -> None:
        self.columns: tuple[str, ...] = ()
        self._query, self._parameters, self._deadline, self._limits = query, parameters, deadline, limits
        self._cursor = connection.cursor()
        # This uses the extended protocol, in which the server refuses a second statement.
        self._stream = self._cursor.stream(query.encode(), parameters)
        self._rows = self._size = 0
        self._unbounded: list[int] = []

    def batch(self) -> list[SqlRow]:
        """Empty at the end."""
        if self._cursor.closed:
            raise QueryError("the rows are no longer there; read them inside the `with` block")
        rows, full = [], self._size + _BATCH_BYTES
        with _explained(self._query, self._parameters), self._deadline.running():
            for row in itertools.islice(self._stream, _BATCH_ROWS):
                result = self._cursor.pgresult
                assert result is not None
                if not self.columns:
                    self._describe(result)
                self._size += sum(len(result.get_value(0, index) or b"") for index in self._unbounded)
                rows.append(row)
                if self._size > full:
                    break
            if not rows and not self._rows:
                self._describe(self._cursor.connection.pgconn.describe_prepared(b""))
        self._rows += len(rows)
        self._size += len(rows) * (len(self.columns) - len(self._unbounded)) * 4
        self._limits.check(self._rows, self._size)
        return list(map(row_type(self.columns), rows))

    def _describe(self, result: PGresult) -> None:
        names: dict[str, None] = {}
        for index in range(result.nfields):
            name = (result.fname(index) or b"").decode()
            tried = itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2)))
            names[next(free for free in tried if free not in names)] = None
        self.columns = tuple(names)
        self._unbounded = [index for index in range(result.nfields) if result.fsize(index) < 0]

    def close(self) -> None:
        # The connection goes first: an open one would have the stream wait for the rest of its rows.
        connection = self._cursor.connection
        if connection.pgconn.transaction_status == psycopg.pq.TransactionStatus.ACTIVE:
            with suppress(psycopg.Error):
                connection.cancel_safe(timeout=2)
        connection.close()
        self._stream.close()  # type: ignore[attr-defined]
        self._cursor.close()


@contextmanager
def _explained(query: str, parameters: Parameters) -> Iterator[None]:
    try:
        yield
    except psycopg.Error as error:
        if isinstance(error, psycopg.OperationalError) and (error.sqlstate or "08").startswith(("08", "57P")):
            raise StoreError(f"the database failed ({first_line(error)}); run the query again") from error
        raise QueryError(_message(error, query, placed=not parameters)) from error
    except (TypeError, UnicodeError) as error:
        raise QueryError(
            f"cannot use the parameters ({error}); give a list for %s, a dict for %(name)s"
        ) from error
    except (RecursionError, ValueError) as error:
        raise QueryError("a value is too large or too deeply nested to read; cast it to text") from error


def _message(error: psycopg.Error, query: str, *, placed: bool) -> str:
    problem = (error.diag.message_primary or first_line(error))[:_MAX_MESSAGE]
    if "multiple commands" in problem:
        return "the query holds several statements; run one at a time"
    if placed and error.diag.statement_position:
        problem += f", at {mark(query, int(error.diag.statement_position) - 1)}"
    remedy = error.diag.message_hint or _REMEDIES.get(error.sqlstate or "")
    return " ".join((f"{problem}; {remedy}" if remedy else problem).split())
