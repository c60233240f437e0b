"""The corpus as training material for the polyphone model."""

from collections.abc import Iterator
from itertools import groupby

from sqlalchemy import Connection

from corpusdb.mandarin.examples import Heard
from corpusdb.store.database import statement


def heard_syllables(connection: Connection) -> Iterator[list[Heard]]:
    """Each Mandarin recording's syllables, a file at a time."""
    query = statement("corpusdb.store", "heard_syllables").execution_options(yield_per=10_000)
    for _, rows in groupby(connection.execute(query), key=lambda row: row[0]):
        yield [Heard(*row[1:]) for row in rows]
