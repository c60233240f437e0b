"""What a database of any revision holds: its tables and sequences, and the blobs that its rows name."""

from collections import defaultdict
from typing import NamedTuple

from psycopg import sql
from sqlalchemy import Connection, text

from corpusdb.audio.pcm import HEADER_BYTES
from corpusdb.store.database import SCHEMA, driver, statement


class BlobUse(NamedTuple):
    role: str
    speaker: str | None
    file: str | None
    size: int | None

    def __str__(self) -> str:
        return f"the {self.role} of {self.speaker}/{self.file}" if self.file else f"the {self.role}"


def named_blobs(connection: Connection) -> dict[str, list[BlobUse]]:
    uses = defaultdict(list)
    for name, *use in connection.execute(statement(__package__, "named_blobs"), {"header": HEADER_BYTES}):
        uses[name].append(BlobUse(*use))
    return dict(uses)


def tables(connection: Connection) -> dict[str, list[str]]:
    """The columns of each."""
    return {row[0]: row[1] for row in connection.execute(statement(__package__, "tables"))}


def sequences(connection: Connection) -> dict[str, int | None]:
    """The last value of each; None if it has given none."""
    query = text("SELECT sequencename, last_value FROM pg_sequences WHERE schemaname = :schema")
    return {row.sequencename: row.last_value for row in connection.execute(query, {"schema": SCHEMA})}


def on_table(template: str, table: str, columns: list[str] | None = None) -> sql.Composed:
    """A statement with `{table}` and `{columns}` filled in."""
    names = sql.SQL(", ").join(map(sql.Identifier, columns or ()))
    return sql.SQL(template).format(table=sql.Identifier(SCHEMA, table), columns=names)


def begin_copying(connection: Connection) -> None:
    driver(connection).execute(statement(__package__, "copying").text.encode())


def shut_out_writers(connection: Connection) -> None:
    """Until the transaction ends."""
    # Every writer begins at one of these two, so taking them first does not deadlock with it.
    for table in sorted(tables(connection), key=lambda name: (name != "speakers", name != "files")):
        driver(connection).execute(on_table("LOCK TABLE {table} IN EXCLUSIVE MODE", table))
