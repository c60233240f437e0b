"""Finding the matches of a pattern, within a time limit."""

import time
from functools import cache
from typing import Any, NamedTuple

import psycopg
from psycopg.sql import quote
from sqlalchemy import Connection

from corpusdb.errors import QueryError
from corpusdb.query.compiling import compile_pattern
from corpusdb.query.concordance import Match, Surroundings, ranges_query
from corpusdb.query.deadline import overdue
from corpusdb.query.pattern import parse_pattern
from corpusdb.query.results import SearchHits
from corpusdb.query.scanning import mark
from corpusdb.store.database import driver
from corpusdb.store.speakers import all_speakers, find_speaker

MAX_HITS = 500_000
MAX_CONTEXT = 100

_COMPILING_S = 10
_FAULTS_OF_THE_PATTERN = ("22", "54")
"""Classes of SQLSTATE: a bad value, such as a regular expression, and a limit of the server's."""
_COST_A_ROW = 2
"""In the planner's units: about what it costs to look up one neighbour."""


class Page(NamedTuple):
    context: int
    limit: int | None
    offset: int


def search(
    connection: Connection, text: str, speaker: str | None, page: Page, timeout: float | None
) -> SearchHits:
    if not 0 <= page.context <= MAX_CONTEXT:
        raise QueryError(f"cannot show {page.context} syllables of context; give 0 to {MAX_CONTEXT}")
    if not (0 <= (page.limit or 0) <= MAX_HITS and 0 <= page.offset < 2**31):
        raise QueryError(f"give a limit of 0 to {MAX_HITS:,} hits, and an offset that is not negative")
    names = {each.id: each.name for each in all_speakers(connection)}
    session = _Session(connection, speaker, timeout)
    matches, total = _matches(session, _compile(session, text), page)
    around = Surroundings(session.rows(*ranges_query(matches, page.context)), page.context, names)
    hits = []
    for match in matches:
        session.seconds_left()
        hits.append(around.hit(match))
    return SearchHits(hits, total)


def search_sql(connection: Connection, text: str, speaker: str | None) -> str:
    return _compile(_Session(connection, speaker, _COMPILING_S), text)


class _Session:
    """Statements on the views that share one time limit. We write them, so the server can enforce it."""

    def __init__(self, connection: Connection, speaker: str | None, timeout: float | None) -> None:
        self._connection, self._timeout, self._began = driver(connection), timeout, time.monotonic()
        self.speaker_id = None if speaker is None else find_speaker(connection, speaker).id
        # From here on the names are the views'. The joins are written in the order in which to make them.
        self._connection.execute("SET LOCAL search_path = corpus; SET LOCAL join_collapse_limit = 1")

    def seconds_left(self) -> float | None:
        if self._timeout is None:
            return None
        left = self._began + self._timeout - time.monotonic()
        if left <= 0:
            raise overdue(self._timeout)
        return left

    def rows(self, query: str, parameters: dict[str, str] | None = None) -> list[Any]:
        left, connection = self.seconds_left(), self._connection
        milliseconds = 0 if left is None else min(int(left * 1000) + 1, 2**31 - 1)
        try:
            connection.execute(f"SET LOCAL statement_timeout = {milliseconds}".encode(), prepare=False)
            return connection.execute(query.encode(), parameters, prepare=False).fetchall()
        except psycopg.Error as error:
            self.seconds_left()
            if (error.sqlstate or "").startswith(_FAULTS_OF_THE_PATTERN):
                raise QueryError(error.diag.message_primary) from error
            raise


def _compile(session: _Session, text: str) -> str:
    @cache
    def is_label(label: str) -> bool:
        found = (
            f"SELECT FROM syllables WHERE hanzi = {quote(label)} OR pinyin = {quote(label)} AND tone IS NULL"
        )
        return bool(session.rows(f"SELECT count(*) FROM ({found} OFFSET 0) found")[0][0])

    @cache
    def cost(source: str) -> float:
        plan = session.rows(f"EXPLAIN (FORMAT JSON) SELECT FROM {source}")[0][0][0]["Plan"]
        return float(plan["Total Cost"] + _COST_A_ROW * plan["Plan Rows"])

    pattern = parse_pattern(text, is_label)
    for regex, at in pattern.regexes.items():
        try:
            session.rows(f"SELECT '' ~ {quote(regex)}, '' ~ {quote(f'^(?:{regex})$')}")
        except QueryError as error:
            session.seconds_left()
            raise QueryError(f"{error}, at {mark(text, at)}") from error
    return compile_pattern(pattern, session.speaker_id, cost)


def _matches(session: _Session, query: str, page: Page) -> tuple[list[Match], int]:
    limit = MAX_HITS if page.limit is None else page.limit
    columns = "file, file_id, first_position, last_position, count(*) OVER ()"
    rows = session.rows(f"SELECT {columns} FROM (\n{query}\n) found LIMIT {limit} OFFSET {page.offset}")
    if not rows:
        skipped = page.offset or not limit
        return [], session.rows(f"SELECT count(*) FROM (\n{query}\n) found")[0][0] if skipped else 0
    total = rows[0][-1]
    if page.limit is None and total > page.offset + limit:
        raise QueryError(f"{total:,} hits are more than {MAX_HITS:,}; narrow the pattern, or give a limit")
    return [Match(*row[:-1]) for row in rows], total
