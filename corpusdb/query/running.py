"""A user's SQL, run as one read-only statement on a connection of its own, within limits."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Any, NamedTuple

import psycopg
from psycopg import generators
from psycopg.abc import Buffer
from psycopg.adapt import Loader
from psycopg.pq.abc import PGresult

from corpusdb.errors import QueryError, StoreError
from corpusdb.query.deadline import Deadline, server_timeout, time_limit
from corpusdb.query.meter import Meter
from corpusdb.query.results import SqlRow, SqlStream, row_type
from corpusdb.query.scanning import mark
from corpusdb.query.screening import screen, screen_for_owner
from corpusdb.store.database import connect, first_line, statement
from corpusdb.store.reader import NoReaderError, connect_reader
from corpusdb.store.store import Store

Parameters = Sequence[Any] | Mapping[str, Any] | None

_BYTES_A_ROW, _LEAST_BYTES, _MOST_BYTES = 2**10, 2**24, 2**30
_CHUNK_ROWS = 200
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
        if rows is None:
            rows = 10_000 if untrusted else 2_000_000
        if rows < 0:
            raise QueryError(f"cannot give at most {rows} rows; give a limit above 0, or 0 for none")
        return cls(time_limit(seconds, untrusted=untrusted), rows or None)

    @property
    def size(self) -> int | None:
        """In bytes."""
        return self.rows and min(max(self.rows * _BYTES_A_ROW, _LEAST_BYTES), _MOST_BYTES)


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
    with closing(_Reading(connection, query, parameters, limits)) as reading:
        # The server's clock also runs while our caller works on the rows, which may take any time.
        reading.begin(server_timeout(limits.seconds if untrusted else None))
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
    """Owns the connection. It is closed without a commit, which undoes whatever a query did to it."""

    def __init__(
        self, connection: psycopg.Connection[Any], query: str, parameters: Parameters, limits: Limits
    ) -> None:
        connection.read_only = True
        connection.adapters.register_loader("numeric", _NumberLoader)
        self.columns: tuple[str, ...] = ()
        self._connection, self._query, self._parameters, self._limits = connection, query, parameters, limits
        self._meter = Meter(connection, limits.size)
        self._deadline = Deadline(connection, limits.seconds)
        self._cursor = connection.cursor()
        # This uses the extended protocol, in which the server refuses a second statement.
        chunk = _CHUNK_ROWS if psycopg.capabilities.has_stream_chunked() else 1
        self._stream = self._cursor.stream(query.encode(), parameters, size=chunk)
        self._rows = 0
        self._closed = False

    def begin(self, statement_timeout: int) -> None:
        with self._explained(), self._deadline.running():
            session = statement(__package__, "session").text.encode()
            self._connection.execute(session, {"timeout": str(statement_timeout)})

    def batch(self) -> list[SqlRow]:
        """Empty at the end."""
        if self._closed:
            raise QueryError("the rows are no longer there; read them inside the `with` block")
        with self._explained(), self._deadline.running():
            rows = list(itertools.islice(self._stream, _CHUNK_ROWS))
            if not self._rows:
                self.columns = _names(self._cursor.pgresult if rows else self._described())
        self._rows += len(rows)
        if self._limits.rows and self._rows > self._limits.rows:
            raise _too_large(f"{self._limits.rows:,} rows")
        return list(map(row_type(self.columns), rows))

    def _described(self) -> PGresult:
        """A stream without rows has no columns. The blocking call would keep the meter from the GIL."""
        pgconn = self._connection.pgconn
        pgconn.send_describe_prepared(b"")
        results: list[PGresult] = self._connection.wait(generators.execute(pgconn))
        return results[0]

    def close(self) -> None:
        self._closed = True
        self._deadline.close()
        if self._connection.pgconn.transaction_status == psycopg.pq.TransactionStatus.ACTIVE:
            with suppress(psycopg.Error):
                self._connection.cancel_safe(timeout=2)
        # The connection goes first: an open one would have the stream wait for the rest of its rows.
        self._connection.close()
        self._stream.close()  # type: ignore[attr-defined]
        self._meter.close()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except psycopg.Error as error:
            if self._meter.tripped:
                raise _too_large(f"{(self._limits.size or 0) >> 20:,} MiB") from None
            if isinstance(error, psycopg.OperationalError) and (error.sqlstate or "08").startswith(
                ("08", "57P")
            ):
                raise StoreError(f"the database failed ({first_line(error)}); run the query again") from error
            raise QueryError(_message(error, self._query, placed=not self._parameters)) from error
        except (TypeError, UnicodeError) as error:
            remedy = "give a list for %s, or a dict for %(name)s"
            raise QueryError(f"cannot use the parameters ({error}); {remedy}") from error
        except (RecursionError, ValueError) as error:
            raise QueryError("a value is too large or too deeply nested to read; cast it to text") from error


def _names(result: PGresult | None) -> tuple[str, ...]:
    assert result is not None
    names: dict[str, None] = {}
    for index in range(result.nfields):
        name = (result.fname(index) or b"").decode()
        tried = itertools.chain([name], (f"{name}_{number}" for number in itertools.count(2)))
        names[next(free for free in tried if free not in names)] = None
    return tuple(names)


def _too_large(limit: str) -> QueryError:
    return QueryError(f"the result is past its limit of {limit}; add a LIMIT, or lift the row limit")


def _message(error: psycopg.Error, query: str, *, placed: bool) -> str:
    problem = (error.diag.message_primary or first_line(error))[:_MAX_MESSAGE]
    if "multiple commands" in problem:
        return "the query holds several statements; run one at a time"
    if placed and error.diag.statement_position:
        problem += f", at {mark(query, int(error.diag.statement_position) - 1)}"
    remedy = error.diag.message_hint or _REMEDIES.get(error.sqlstate or "")
    return " ".join((f"{problem}; {remedy}" if remedy else problem).split())
