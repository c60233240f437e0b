"""Runs the revisions on corpusdb's own connection, or on the one that the `alembic` command names."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from alembic import context
from alembic.util import CommandError
from sqlalchemy import Connection

from corpusdb.errors import CorpusError
from corpusdb.store import schema
from corpusdb.store.database import SCHEMA
from corpusdb.store.settings import load_settings, new_settings
from corpusdb.store.store import Store


@contextmanager
def _named_database() -> Iterator[Connection]:
    arguments = context.get_x_argument(as_dictionary=True)
    url = arguments.get("url") or context.config.get_main_option("sqlalchemy.url")
    folder = Path(arguments.get("corpus") or os.environ.get("CORPUSDB_CORPUS") or "corpus")
    try:
        settings = new_settings(url, None) if url else load_settings(folder)
        with closing(Store(folder, settings)) as store, store.transaction() as connection:
            yield connection
    except CorpusError as error:
        raise CommandError(str(error)) from error


def _migrate(connection: Connection) -> None:
    schema.prepare(connection)
    context.configure(connection=connection, version_table_schema=SCHEMA)
    context.run_migrations()


if context.is_offline_mode():
    raise CommandError("the revisions need a live database; leave out --sql")
if "connection" in context.config.attributes:
    _migrate(context.config.attributes["connection"])
else:
    with _named_database() as named:
        _migrate(named)
