"""Running a sentence's statements. They are many and small, so they go straight to the driver, in binary."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

from sqlalchemy import Connection

from corpusdb.store.database import driver, statement
from corpusdb.store.store import Store


@cache
def sql_text(name: str) -> str:
    """A statement in `sql/`, in which `{samples}` stands for the query of all samples."""
    text = statement(__package__, name).text
    return text.replace("{samples}", f"(\n{sql_text('samples')})") if "{samples}" in text else text


@cache
def _for_driver(sql: str) -> bytes:
    return re.sub(r"(?<![:\w]):(\w+)", r"%(\1)s", sql.replace("%", "%%")).encode()


def _literal(value: Any) -> Any:
    """An array of numbers as text: the driver would inspect every item, and vary its type with their size."""
    if isinstance(value, list) and not (value and isinstance(value[0], str | None)):
        return "{" + ",".join(map(str, value)) + "}"
    return value


def run_sql(connection: Connection, sql: str, parameters: Mapping[str, Any]) -> list[tuple[Any, ...]]:
    values = {name: _literal(value) for name, value in parameters.items()}
    return driver(connection).execute(_for_driver(sql), values, prepare=True, binary=True).fetchall()


def run(connection: Connection, name: str, /, **parameters: Any) -> list[tuple[Any, ...]]:
    return run_sql(connection, sql_text(name), parameters)


@contextmanager
def probing(store: Store) -> Iterator[Connection]:
    """A snapshot in which to run a sentence's statements."""
    with store.snapshot() as connection:
        run(connection, "probing")
        yield connection
