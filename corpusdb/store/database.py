"""Pooled connections to one PostgreSQL database, with its failures as one-line errors."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from itertools import chain
from typing import Any

import psycopg
from psycopg import sql
from sqlalchemy import Connection, create_engine, text
from sqlalchemy.exc import DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.sql.elements import TextClause

from corpusdb.errors import StoreError

SCHEMA = "corpusdb"
SNAPSHOT: dict[str, Any] = {"isolation_level": "REPEATABLE READ", "postgresql_readonly": True}

# Whatever the server's default, a commit is on disk before anybody is told of it.
_SESSION = f"""
    SET search_path = {SCHEMA}; SET jit = off;
    SELECT set_config('synchronous_commit', 'local', false)
    WHERE current_setting('synchronous_commit') = 'off'
"""


@cache
def statement(package: str, name: str) -> TextClause:
    """The statement in `sql/<name>.sql` of a package. Parameters are written `:name`."""
    return text((files(package) / "sql" / f"{name}.sql").read_text(encoding="utf-8"))


def driver(connection: Connection) -> psycopg.Connection[Any]:
    """The psycopg connection underneath, in the same transaction."""
    underneath = connection.connection.driver_connection
    assert isinstance(underneath, psycopg.Connection)
    return underneath


def copy_rows(
    connection: Connection, table: str, columns: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Bulk load with binary COPY."""
    remaining = iter(rows)
    first = next(remaining, None)
    if first is None:
        return
    name, names = sql.Identifier(table), sql.SQL(", ").join(map(sql.Identifier, columns))
    with driver(connection).cursor() as cursor:
        cursor.execute(sql.SQL("SELECT {} FROM {} LIMIT 0").format(names, name))
        types = [column.type_code for column in cursor.description or ()]
        with cursor.copy(sql.SQL("COPY {} ({}) FROM STDIN (FORMAT BINARY)").format(name, names)) as copy:
            copy.set_types(types)
            for row in chain([first], remaining):
                copy.write_row(row)


def first_line(error: BaseException) -> str:
    return " ".join(str(error).strip().split("\n")[0].split())


def connect(conninfo: str) -> psycopg.Connection[Any]:
    parameters = psycopg.conninfo.conninfo_to_dict(conninfo)
    try:
        return psycopg.connect(
            conninfo,
            client_encoding="UTF8",
            fallback_application_name="corpusdb",
            connect_timeout=parameters.get("connect_timeout", 10),
            keepalives_idle=parameters.get("keepalives_idle", 60),  # Firewalls drop quiet connections.
        )
    except psycopg.Error as error:
        cause = first_line(error).rpartition("failed: ")[2]
        place = ":".join(str(parameters[key]) for key in ("host", "port") if key in parameters)
        raise StoreError(
            f"cannot connect to PostgreSQL at {place or 'its default address'} ({cause}); "
            "check that the server is up, and the URL and password"
        ) from None


def identity(connection: Connection) -> str:
    """The same for a database and its physical replicas, and different for every other."""
    own = connection.scalar(text("SELECT oid FROM pg_database WHERE datname = current_database()"))
    if connection.scalar(text("SELECT has_function_privilege('pg_control_system()', 'EXECUTE')")):
        return f"{connection.scalar(text('SELECT system_identifier FROM pg_control_system()'))}/{own}"
    return f"{connection.scalar(text('SELECT current_database()'))}/{own}"


class Database:
    def __init__(self, conninfo: Callable[[], str]) -> None:
        """`conninfo` is asked for each new connection, which lets it restart a server that has died."""
        self.conninfo = conninfo
        self._engine = create_engine(
            "postgresql+psycopg://",
            creator=self._connect,
            pool_pre_ping=True,
            pool_size=4,
            max_overflow=28,
            hide_parameters=True,
            use_native_hstore=False,
        )

    def _connect(self) -> psycopg.Connection[Any]:
        connection = connect(self.conninfo())
        connection.execute(_SESSION)
        connection.commit()
        return connection

    @contextmanager
    def transaction(self, **options: Any) -> Iterator[Connection]:
        """Commit if the block ends well, else roll back."""
        with self.connection() as connection, connection.execution_options(**options).begin():
            yield connection

    @contextmanager
    def connection(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except PoolTimeoutError as error:
            raise StoreError("every database connection is busy; try again in a moment") from error
        except (DBAPIError, psycopg.Error) as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            if isinstance(cause, _FAULTS_OF_THE_SERVER):
                raise StoreError(
                    f"the database failed ({first_line(cause)}); mend that and run the command again"
                ) from cause
            raise

    def close(self) -> None:
        self._engine.dispose()


_FAULTS_OF_THE_SERVER = (
    psycopg.OperationalError,
    psycopg.InterfaceError,
    psycopg.errors.IdleInTransactionSessionTimeout,
    psycopg.errors.InsufficientPrivilege,
    psycopg.errors.ReadOnlySqlTransaction,
    psycopg.errors.DataCorrupted,
    psycopg.errors.IndexCorrupted,
)
