"""Which revision a database has, and bringing it to the newest."""

from importlib.resources import files
from pathlib import Path

from sqlalchemy import Connection, text
from sqlalchemy.exc import DBAPIError

from corpusdb.errors import StoreError
from corpusdb.store.database import SCHEMA, first_line
from corpusdb.store.locks import Lock, hold

MIN_SERVER_VERSION = 15


def _migrations() -> Path:
    return Path(str(files("corpusdb_migrations")))


def revisions() -> list[str]:
    """Oldest first. Read from the file names, because importing Alembic would slow every command."""
    return sorted(path.name[:4] for path in (_migrations() / "versions").glob("[0-9][0-9][0-9][0-9]_*.py"))


def current_revision(connection: Connection) -> str | None:
    """None for a database that holds no corpus. Raises StoreError if this corpusdb is too old for it."""
    if connection.scalar(text(f"SELECT to_regclass('{SCHEMA}.alembic_version')")) is None:
        return None
    revision: str | None = connection.scalar(text(f"SELECT version_num FROM {SCHEMA}.alembic_version"))
    if revision is not None and revision not in revisions():
        raise StoreError(
            f"the corpus has revision {revision}, from a newer corpusdb; upgrade corpusdb to open it"
        )
    return revision


def prepare(connection: Connection) -> None:
    """Check the server, wait for anybody else who is migrating, and make the schema."""
    version = int((connection.dialect.server_version_info or (0,))[0])
    if version < MIN_SERVER_VERSION:
        raise StoreError(f"the server is PostgreSQL {version}; use {MIN_SERVER_VERSION} or later")
    encoding = connection.scalar(text("SHOW server_encoding"))
    if encoding != "UTF8":
        raise StoreError(
            f"the database's encoding is {encoding}; create one with `createdb -E UTF8 -T template0`"
        )
    hold(connection, Lock.MIGRATION)
    if connection.scalar(text(f"SELECT to_regnamespace('{SCHEMA}')")) is None:
        connection.execute(text(f"CREATE SCHEMA {SCHEMA}"))


def upgrade(connection: Connection, revision: str = "head") -> None:
    """Migrate within the caller's transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_migrations()).replace("%", "%%"))
    try:
        command.upgrade(config, revision)
    except DBAPIError as error:
        raise StoreError(
            f"cannot make the corpus's tables and views ({first_line(error.orig or error)}); "
            "the database is unchanged, so mend that and run the command again"
        ) from error
